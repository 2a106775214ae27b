#include "engine/collection/sweep.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"

#include <stdlib.h>
#include <string.h>

/* A round's work is saved together, so this is about what a stop can cost. */
enum { IMAGES_A_ROUND = 256 };

/* Raise it when findings change their meaning or their form: stored ones are then found again. */
enum { FINDINGS_VERSION = 1 };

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

int64_t sweep_settings(const Sweep *sweep, size_t number) {
    const Settings *settings = &sweep->index->engine->settings;
    const double numbers[] = {FINDINGS_VERSION,         (double)number,         settings->search.words_each,
                              settings->search.mirrors, settings->verify.ratio, settings->verify.min_inliers,
                              settings->cost.power};
    return checksum(numbers, sizeof numbers, 0);
}

GyreStatus sweep_view(const Sweep *sweep, ImageId image, View *view, GyreError *error) {
    *view = (View){0};
    Features features;
    GyreStatus status = catalog_features(sweep->catalog, image, &features, error);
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

typedef struct {
    const Sweep *sweep;
    const Neighbourhood *wanted;
    ImageId images[IMAGES_A_ROUND];
    Candidates *candidates;
} Round;

typedef struct {
    GyreStatus status;
    GyreError error;
    Ranked *ranking;
    size_t count;
} Neighbours;

static void find_neighbours(void *context, size_t item, void *result) {
    const Round *round = context;
    Neighbours *found = result;
    Catalog *catalog = round->sweep->catalog;
    size_t wanted = min_size(round->wanted->count + 1, catalog_limit(catalog));
    Features features;
    Probe probe = {0};
    found->status = catalog_features(catalog, round->images[item], &features, &found->error);
    if (found->status == GYRE_OK) {
        found->status = probe_new(round->sweep->index->engine, catalog, &features, round->wanted->effort,
                                  round->wanted->mirrors, &probe, &found->error);
    }
    if (found->status == GYRE_OK) {
        found->ranking = array_new(probe_ranking_room(wanted), sizeof(Ranked));
        found->status = found->ranking != NULL ? GYRE_OK : FAIL_MEMORY(&found->error);
    }
    if (found->status == GYRE_OK && probe.view.features.count > 0) {
        found->count = probe_rank(&probe, wanted, found->ranking);
    }
    probe_free(&probe);
}

static GyreStatus take_neighbours(void *context, size_t item, void *result, GyreError *error) {
    const Round *round = context;
    const Neighbours *found = result;
    ImageId image = round->images[item];
    GyreStatus status =
        found->status == GYRE_OK ? GYRE_OK : FAIL(error, found->status, "%s", found->error.message);
    for (size_t i = 0; status == GYRE_OK && i < found->count; i++) {
        if (found->ranking[i].item != image && found->ranking[i].score >= round->wanted->least_score) {
            status = candidates_append(round->candidates, image, found->ranking[i].item,
                                       found->ranking[i].score, error);
        }
    }
    return status == GYRE_OK ? observer_progress(&round->sweep->index->engine->observer, "searching", image,
                                                 catalog_limit(round->sweep->catalog) - 1, error)
                             : status;
}

static void release_neighbours(void *result) {
    free(((Neighbours *)result)->ranking);
}

GyreStatus sweep_neighbours(const Sweep *sweep, const Neighbourhood *wanted, ImageId *last_image,
                            Candidates *candidates, GyreError *error) {
    Round round = {.sweep = sweep, .wanted = wanted, .candidates = candidates};
    size_t count = 0;
    while (count < IMAGES_A_ROUND && *last_image + 1 < catalog_limit(sweep->catalog)) {
        if (catalog_has(sweep->catalog, ++*last_image)) {
            round.images[count++] = *last_image;
        }
    }
    Pipeline pipeline = {count,           sizeof(Neighbours), &round,
                         find_neighbours, take_neighbours,    release_neighbours};
    return pipeline_run(&pipeline, sweep->index->engine->threads, error);
}

typedef struct {
    const Sweep *sweep;
    Examiner examine;
    Links *links;
    LinkEnds *open;
    size_t count;
} Examination;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool keep;
    _Alignas(double) char finding[LARGEST_FINDING];
} Examined;

static void examine_pair(void *context, size_t item, void *result) {
    const Examination *examination = context;
    Examined *examined = result;
    examined->status = examination->examine(examination->sweep, examination->open[item], examined->finding,
                                            &examined->keep, &examined->error);
}

static GyreStatus take_finding(void *context, size_t item, void *result, GyreError *error) {
    const Examination *examination = context;
    const Examined *examined = result;
    if (examined->status != GYRE_OK) {
        return FAIL(error, examined->status, "%s", examined->error.message);
    }
    GyreStatus status = examined->keep
                            ? links_add(examination->links, examination->open[item], examined->finding, error)
                            : GYRE_OK;
    return status == GYRE_OK ? observer_progress(&examination->sweep->index->engine->observer, "comparing",
                                                 item + 1, examination->count, error)
                             : status;
}

GyreStatus sweep_examine(const Sweep *sweep, const Candidates *candidates, Examiner examine, Links *links,
                         GyreError *error) {
    Examination examination = {sweep, examine, links, array_new(candidates->count, sizeof(LinkEnds)), 0};
    if (examination.open == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < candidates->count; i++) {
        if (links_find(links, candidates->items[i].ends) == NULL) {
            examination.open[examination.count++] = candidates->items[i].ends;
        }
    }
    Pipeline pipeline = {examination.count, sizeof(Examined), &examination, examine_pair, take_finding, NULL};
    GyreStatus status = pipeline_run(&pipeline, sweep->index->engine->threads, error);
    free(examination.open);
    return status;
}

GyreStatus sweep_save(const Sweep *sweep, Links *links, GyreStatus status, GyreError *error) {
    if (status == GYRE_ERROR_CANCELLED) {
        links_save(sweep->index->store, links, NULL);
    }
    return status == GYRE_OK ? links_save(sweep->index->store, links, error) : status;
}
