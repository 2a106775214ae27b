#include "engine/collection/sweep.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/team/team.h"

#include <stdlib.h>
#include <string.h>

/* A round's work is saved together, so this is about what a stop can cost. */
enum { IMAGES_A_ROUND = 256 };

/* Raise it when findings change their meaning or their form: stored ones are then found again. */
enum { FINDINGS_VERSION = 3 };

GyreStatus candidates_append(Candidates *candidates, ImageId one, ImageId other, float score,
                             GyreError *error) {
    if (!array_reserve(&candidates->items, &candidates->capacity, candidates->count + 1, sizeof(Candidate))) {
        return FAIL_MEMORY(error);
    }
    candidates->items[candidates->count++] = (Candidate){ends_of(one, other), score};
    return GYRE_OK;
}

static int compare_ends(LinkEnds first, LinkEnds second) {
    return first.a != second.a ? ORDER(first.a, second.a) : ORDER(first.b, second.b);
}

static int compare_candidates(const void *first, const void *second) {
    const Candidate *a = first;
    const Candidate *b = second;
    int order = compare_ends(a->ends, b->ends);
    return order != 0 ? order : ORDER(b->score, a->score);
}

void candidates_sort(Candidates *candidates) {
    array_sort(candidates->items, candidates->count, sizeof(Candidate), compare_candidates);
    size_t kept = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        if (kept == 0 || compare_ends(candidates->items[kept - 1].ends, candidates->items[i].ends) != 0) {
            candidates->items[kept++] = candidates->items[i];
        }
    }
    candidates->count = kept;
}

static int compare_scores(const void *first, const void *second) {
    const Candidate *a = first;
    const Candidate *b = second;
    return a->score != b->score     ? ORDER(b->score, a->score)
           : a->ends.a != b->ends.a ? ORDER(a->ends.a, b->ends.a)
                                    : ORDER(a->ends.b, b->ends.b);
}

void candidates_sort_by_score(Candidates *candidates) {
    array_sort(candidates->items, candidates->count, sizeof(Candidate), compare_scores);
}

int64_t sweep_settings(const Sweep *sweep, size_t number) {
    const Settings *settings = &sweep->index->engine->settings;
    const double numbers[] = {FINDINGS_VERSION,
                              (double)number,
                              settings->search.words_each,
                              settings->search.mirrors,
                              settings->verify.ratio,
                              settings->verify.min_inliers,
                              settings->verify.significance,
                              settings->cost.power,
                              settings->pairs.guided};
    return checksum(numbers, sizeof numbers, 0);
}

GyreStatus sweep_view(const Sweep *sweep, ImageId image, int most, View *view, GyreError *error) {
    *view = (View){0};
    Features features = {0};
    GyreStatus status = catalog_features(sweep->catalog, image, FEATURES_ORIENTED, &features, error);
    features.count = min_int(features.count, most);
    return status == GYRE_OK ? view_new(sweep->index->engine->level, &features, view, error) : status;
}

GyreStatus sweep_is_reversed(const Sweep *sweep, LinkEnds ends, bool *is_reversed, GyreError *error) {
    const ImageRecord *a = NULL;
    const ImageRecord *b = NULL;
    GyreStatus status = catalog_record(sweep->catalog, ends.a, &a, error);
    if (status == GYRE_OK) {
        status = catalog_record(sweep->catalog, ends.b, &b, error);
    }
    *is_reversed = status == GYRE_OK && memcmp(&a->hash, &b->hash, sizeof a->hash) > 0;
    return status;
}

GyreStatus task_neighbours(const Sweep *sweep, const void *common, const void *input, Packet *output,
                           GyreError *error) {
    const Neighbourhood *wanted = common;
    size_t count = min_size(wanted->count + 1, catalog_limit(sweep->catalog));
    Ranked *ranking = array_new(word_search_ranking_room(count), sizeof *ranking);
    View view = {0};
    WordSearch search = {0};
    GyreStatus status = ranking != NULL ? sweep_view(sweep, *(const ImageId *)input,
                                                     wanted->effort.most_features, &view, error)
                                        : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        status = word_search_run(sweep->index->engine->level, sweep->catalog, &view, wanted->effort,
                                 wanted->mirrors ? WITH_MIRRORED : 0, &search, error);
    }
    if (status == GYRE_OK && view.features.count > 0) {
        count = word_search_rank(&search, count, ranking);
        for (size_t i = 0; i < count; i++) {
            ranking[i].score = word_search_agreement(&search, ranking[i].item);
        }
        packet_put(output, ranking, count * sizeof *ranking);
    }
    word_search_free(&search);
    view_free(&view);
    free(ranking);
    return status;
}

typedef struct {
    const Sweep *sweep;
    const Neighbourhood *wanted;
    ImageId *images;
    Candidates *candidates;
} Round;

static Bytes round_image(void *context, size_t item) {
    return (Bytes){&((const Round *)context)->images[item], sizeof(ImageId)};
}

static GyreStatus take_neighbours(void *context, size_t item, Bytes output, GyreError *error) {
    const Round *round = context;
    Bytes found = bytes_take(&output);
    const Ranked *ranking = found.start;
    ImageId image = round->images[item];
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < found.size / sizeof *ranking; i++) {
        if (ranking[i].item != image && ranking[i].score >= round->wanted->least_agreement) {
            status = candidates_append(round->candidates, image, ranking[i].item, ranking[i].score, error);
        }
    }
    return status == GYRE_OK ? observer_progress(&round->sweep->index->engine->observer, "searching", image,
                                                 catalog_limit(round->sweep->catalog) - 1, error)
                             : status;
}

GyreStatus sweep_neighbours(const Sweep *sweep, const Neighbourhood *wanted, ImageId *last_image,
                            Candidates *candidates, GyreError *error) {
    const Team *team = sweep->index->engine->team;
    size_t most = (size_t)IMAGES_A_ROUND * (team != NULL ? team->size : 1);
    Round round = {sweep, wanted, array_new(most, sizeof(ImageId)), candidates};
    if (round.images == NULL) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    while (count < most && *last_image + 1 < catalog_limit(sweep->catalog)) {
        if (catalog_has(sweep->catalog, ++*last_image)) {
            round.images[count++] = *last_image;
        }
    }
    Errands errands = {task_neighbours, {wanted, sizeof *wanted}, count, &round,
                       round_image,     take_neighbours};
    GyreStatus status = errands_run(sweep, &errands, error);
    free(round.images);
    return status;
}

typedef struct {
    const Sweep *sweep;
    Links *links;
    LinkEnds *open;
    size_t count;
} Examination;

static Bytes open_pair(void *context, size_t item) {
    return (Bytes){&((const Examination *)context)->open[item], sizeof(LinkEnds)};
}

static GyreStatus take_finding(void *context, size_t item, Bytes output, GyreError *error) {
    const Examination *examination = context;
    GyreStatus status = output.size > 0 ? links_add(examination->links, examination->open[item],
                                                    bytes_take(&output).start, error)
                                        : GYRE_OK;
    return status == GYRE_OK ? observer_progress(&examination->sweep->index->engine->observer, "comparing",
                                                 item + 1, examination->count, error)
                             : status;
}

GyreStatus sweep_examine(const Sweep *sweep, const Candidates *candidates, Task *task, Links *links,
                         GyreError *error) {
    Examination examination = {sweep, links, array_new(candidates->count, sizeof(LinkEnds)), 0};
    if (examination.open == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < candidates->count; i++) {
        if (links_find(links, candidates->items[i].ends) == NULL) {
            examination.open[examination.count++] = candidates->items[i].ends;
        }
    }
    GyreStatus status = errands_run(
        sweep, &(Errands){task, {NULL, 0}, examination.count, &examination, open_pair, take_finding}, error);
    free(examination.open);
    return status;
}

GyreStatus sweep_save(const Sweep *sweep, Links *links, GyreStatus status, GyreError *error) {
    if (status == GYRE_ERROR_CANCELLED) {
        links_save(sweep->index->store, links, NULL);
    }
    return status == GYRE_OK ? links_save(sweep->index->store, links, error) : status;
}
