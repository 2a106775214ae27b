/* The second stage: transport matches the features, geometry says which matches count, and the solver prices
 * those. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/matching/pricing.h"
#include "engine/search/stages.h"
#include "engine/task_table.h"

#include <stdlib.h>

/* Below this many images the word scores say too little about which reading to try. */
enum { FEW_IMAGES = 16 };

/* A task's input. */
typedef struct {
    ImageId image;
    ViewReading suggested;
} Trial;

static bool is_worth_trying(const Catalog *catalog, const Trial *trial, ViewReading reading,
                            const Comparison *so_far) {
    /* The plain reading is the likeliest, so only a verified negative does without it. */
    return catalog_part_of(catalog, trial->image)->image_count < FEW_IMAGES || reading == trial->suggested ||
           (reading == READ_PLAIN && !(so_far->verified && so_far->reading == READ_NEGATIVE));
}

static GyreStatus compare_candidate(const Collection *collection, const void *common, const void *input,
                                    void *result, GyreError *error) {
    const Readings *query = common;
    const Trial *trial = input;
    const View *view;
    GyreStatus status = view_cache_take(collection->index->views, trial->image, &view, error);
    for (int reading = READINGS - 1; status == GYRE_OK && reading >= READ_PLAIN; reading--) {
        if (readings_have(query, reading) && is_worth_trying(collection->catalog, trial, reading, result)) {
            Comparison comparison;
            status = compare_unpriced(collection->index->engine, SEARCH_SCREENED, &query->views[reading],
                                      view, &comparison, error);
            comparison_keep_better(result, &comparison);
        }
    }
    view_cache_give_back(collection->index->views, view);
    return status;
}

static void pack_query(const void *value, Packet *packet) {
    readings_pack(value, FOR_BOTH, packet);
}

static bool unpack_query(const GyreEngine *engine, Bytes *bytes, void *value) {
    return readings_unpack(engine->level, bytes, value);
}

static void release_query(void *value) {
    readings_free(value);
}

static void pack_result(const void *value, Packet *packet) {
    comparison_pack(value, packet);
}

static bool unpack_result(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    return comparison_unpack(bytes, value);
}

static void release_result(void *value) {
    comparison_free(value);
}

const Task TASK_VERIFY = {.run = compare_candidate,
                          .common = {sizeof(Readings), pack_query, unpack_query, release_query},
                          .result = {sizeof(Comparison), pack_result, unpack_result, release_result}};

typedef struct {
    const Catalog *catalog;
    Trial *trials;
    Comparison **comparisons;
} Trials;

static Bytes trial_input(void *context, size_t item) {
    return (Bytes){&((const Trials *)context)->trials[item], sizeof(Trial)};
}

static size_t trial_rank(void *context, size_t item) {
    const Trials *trials = context;
    return catalog_part_of(trials->catalog, trials->trials[item].image)->rank;
}

static GyreStatus take_comparison(void *context, size_t item, void *result, GyreError *error) {
    (void)error;
    *((Trials *)context)->comparisons[item] = *(Comparison *)result;
    *(Comparison *)result = (Comparison){0};
    return GYRE_OK;
}

GyreStatus verify_candidates(const Search *search, Candidate *const *candidates, size_t count,
                             GyreError *error) {
    Trials trials = {search->catalog, array_new(count, sizeof(Trial)),
                     array_new(count, sizeof(Comparison *))};
    GyreStatus status = trials.trials != NULL && trials.comparisons != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        trials.trials[i] = (Trial){candidates[i]->image, candidates[i]->reading};
        trials.comparisons[i] = &candidates[i]->comparison;
    }
    Batch batch = {&TASK_VERIFY,   &search->readings, count,
                   &trials,        trial_input,       catalog_is_spread(search->catalog) ? trial_rank : NULL,
                   take_comparison};
    status = status == GYRE_OK ? batch_run(search->collection, &batch, error) : status;
    status = status == GYRE_OK ? price_comparisons(search->engine, trials.comparisons, count, error) : status;
    free(trials.trials);
    free((void *)trials.comparisons);
    return status;
}
