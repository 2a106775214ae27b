/* gyre_pairs: ranks the verified pairs, and sorts them into connected sets. */
#include "base/error.h"
#include "base/pipeline.h"
#include "base/sets.h"
#include "engine/collection/overlaps.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double worth;
    LinkEnds ends;
    const FileRecord *a, *b; /* by path, which may be the other way round */
    const Overlap *overlap;
} Entry;

typedef struct {
    Sweep sweep;
    unsigned flags;
    GyrePairCallback callback;
    void *user;
    FileList files;
    const FileRecord **first_files; /* by image */
    Entry *entries;
    size_t count;
    uint32_t *parents;
    uint32_t *tallies; /* by image: its pairs so far, then a root's images, then a root's set */
} Ranking;

static int compare_entries(const void *first, const void *second) {
    const Entry *a = first;
    const Entry *b = second;
    return a->worth != b->worth ? ORDER(b->worth, a->worth)
           : a->a != b->a       ? ORDER(a->a, b->a)
                                : ORDER(a->b, b->b);
}

static void choose_entries(Ranking *ranking, const Links *links, size_t top) {
    for (size_t i = ranking->files.count; i-- > 0;) {
        ranking->first_files[ranking->files.items[i].image] = &ranking->files.items[i];
    }
    size_t count = 0;
    for (size_t i = 0; i < links->count; i++) {
        const Overlap *overlap = links_finding(links, i);
        const FileRecord *a = ranking->first_files[links->ends[i].a];
        const FileRecord *b = ranking->first_files[links->ends[i].b];
        if (a != NULL && b != NULL && overlap->worth > 0) {
            ranking->entries[count++] =
                (Entry){overlap->worth, links->ends[i], a < b ? a : b, a < b ? b : a, overlap};
        }
    }
    array_sort(ranking->entries, count, sizeof(Entry), compare_entries);

    for (size_t i = 0; i < count; i++) {
        LinkEnds ends = ranking->entries[i].ends;
        bool is_wanted = ranking->tallies[ends.a] < top || ranking->tallies[ends.b] < top;
        ranking->tallies[ends.a]++;
        ranking->tallies[ends.b]++;
        if (is_wanted) {
            ranking->entries[ranking->count++] = ranking->entries[i];
            sets_join(ranking->parents, ends.a, ends.b);
        }
    }
}

/* The largest first; among equals, by their first file. */
static GyreStatus number_sets(Ranking *ranking, size_t limit, GyreError *error) {
    Ranked *sets = array_new(limit, sizeof *sets);
    if (sets == NULL) {
        return FAIL_MEMORY(error);
    }
    memset(ranking->tallies, 0, limit * sizeof *ranking->tallies);
    for (uint32_t image = 0; image < limit; image++) {
        ranking->tallies[sets_root(ranking->parents, image)]++;
    }
    size_t count = 0;
    for (size_t i = 0; i < ranking->files.count; i++) {
        uint32_t *size = &ranking->tallies[sets_root(ranking->parents, ranking->files.items[i].image)];
        if (*size > 1) {
            sets[count++] = (Ranked){(float)*size, (uint32_t)i};
            *size = 0;
        }
    }
    ranking_sort(sets, count, count);
    for (size_t i = 0; i < count; i++) {
        ranking->tallies[sets_root(ranking->parents, ranking->files.items[sets[i].item].image)] =
            (uint32_t)i + 1;
    }
    free(sets);
    return GYRE_OK;
}

typedef struct {
    GyreStatus status;
    GyreError error;
    Comparison comparison;
} Recalled;

/* Inliers are not stored: they would outweigh the rest, and comparing again gives the same ones. */
static void recall(void *context, size_t item, void *result) {
    const Ranking *ranking = context;
    const Entry *entry = &ranking->entries[item];
    const Overlap *overlap = entry->overlap;
    Recalled *recalled = result;
    if ((ranking->flags & GYRE_PAIRS_INLIERS) != 0) {
        recalled->status =
            overlaps_compare(&ranking->sweep, entry->ends, &recalled->comparison, &recalled->error);
    } else {
        recalled->comparison = (Comparison){.verified = true,
                                            .planar_count = overlap->planar_count,
                                            .homography = overlap->homography,
                                            .overlap = overlap->overlap,
                                            .distance = overlap->distance};
    }
    bool is_reversed = false;
    if (recalled->status == GYRE_OK) {
        recalled->status = sweep_is_reversed(&ranking->sweep, (LinkEnds){entry->a->image, entry->b->image},
                                             &is_reversed, &recalled->error);
    }
    if (is_reversed) {
        comparison_reverse(&recalled->comparison);
    }
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    const Ranking *ranking = context;
    const Entry *entry = &ranking->entries[item];
    const Recalled *recalled = result;
    GyreFile a;
    GyreFile b;
    GyreStatus status = recalled->status == GYRE_OK
                            ? index_describe_file(ranking->sweep.catalog, entry->a, &a, error)
                            : FAIL(error, recalled->status, "%s", recalled->error.message);
    if (status == GYRE_OK) {
        status = index_describe_file(ranking->sweep.catalog, entry->b, &b, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    GyreMatch match = comparison_to_match(&recalled->comparison);
    if ((ranking->flags & GYRE_PAIRS_INLIERS) == 0) {
        match.inlier_count = (size_t)entry->overlap->inlier_count;
    }
    GyrePair pair = {&a, &b, 1 + entry->worth, ranking->tallies[sets_root(ranking->parents, entry->ends.a)],
                     &match};
    return ranking->callback(ranking->user, &pair) ? GYRE_OK : FAIL_CANCELLED(error);
}

static void release(void *result) {
    comparison_free(&((Recalled *)result)->comparison);
}

static GyreStatus rank_and_report(Ranking *ranking, const Links *links, size_t top, GyreError *error) {
    size_t limit = catalog_limit(ranking->sweep.catalog);
    ranking->first_files = array_new_zeroed(limit, sizeof(FileRecord *));
    ranking->entries = array_new(links->count, sizeof(Entry));
    ranking->parents = sets_new(limit);
    ranking->tallies = array_new_zeroed(limit, sizeof(uint32_t));
    GyreStatus status = ranking->first_files != NULL && ranking->entries != NULL &&
                                ranking->parents != NULL && ranking->tallies != NULL
                            ? catalog_all_files(ranking->sweep.catalog, &ranking->files, error)
                            : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        choose_entries(ranking, links, top);
        status = number_sets(ranking, limit, error);
    }
    if (status == GYRE_OK) {
        Pipeline pipeline = {ranking->count, sizeof(Recalled), ranking, recall, report, release};
        status = pipeline_run(&pipeline, ranking->sweep.index->engine->threads, error);
    }
    file_list_free(&ranking->files);
    free((void *)ranking->first_files);
    free(ranking->entries);
    free(ranking->parents);
    free(ranking->tallies);
    return status;
}

GyreStatus gyre_pairs(GyreIndex *index, size_t top, unsigned flags, GyrePairCallback callback, void *user,
                      GyreError *error) {
    Ranking ranking = {.sweep.index = index, .flags = flags, .callback = callback, .user = user};
    Links links = {0};
    GyreStatus status = index_begin_job(index, &ranking.sweep.catalog, error);
    if (status == GYRE_OK) {
        status = overlaps_load(&ranking.sweep, top, &links, error);
    }
    if (status == GYRE_OK) {
        status = overlaps_complete(&ranking.sweep, top, &links, error);
    }
    if (status == GYRE_OK) {
        status = rank_and_report(&ranking, &links, top, error);
    }
    links_free(&links);
    return index_end_job(index, status);
}
