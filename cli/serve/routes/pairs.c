/* Pairs, their sets, and projects for Hugin. */
#include "base/packet.h"
#include "cli/exports/hugin_project.h"
#include "cli/output/fields.h"
#include "cli/pair_sets.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/job.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TOP = 100 };

/* The sets are listed under their kinds, in the place of their numbers. */
enum { LISTING_PAIRS, LISTING_SETS };

typedef struct {
    Listing *pairs;
    PairSets sets;
} Gathering;

static bool take_pair(void *user, const GyrePair *pair) {
    Gathering *gathering = user;
    gathering->pairs->is_short |= !pair_sets_add(&gathering->sets, pair);
    Records *records = listing_add(gathering->pairs, pair->set);
    if (records != NULL) {
        record_pair(records, pair);
        record_end(records);
    }
    return records != NULL;
}

static GyreStatus find_pairs(GyreIndex *index, const Options *options, size_t top, Listing *listings,
                             GyreError *error) {
    (void)options;
    Gathering gathering = {.pairs = &listings[LISTING_PAIRS]};
    const PairSets *sets = &gathering.sets;
    GyreStatus status = gyre_pairs(index, top, 0, take_pair, &gathering, error);
    pair_sets_sort(&gathering.sets);
    for (size_t start = 0; status == GYRE_OK && start < sets->count; start = pair_sets_end(sets, start)) {
        Records *records = listing_add(&listings[LISTING_SETS], sets->members[start].kind);
        if (records != NULL) {
            record_set(records, sets, start);
            record_end(records);
        }
    }
    pair_sets_free(&gathering.sets);
    return status;
}

static bool take_seam(void *user, const GyrePair *pair) {
    return mosaics_add(user, pair);
}

/* The server writes no files, so an image that would need a converted copy is left out. */
static GyreStatus record_project(GyreIndex *index, Mosaic *mosaic, size_t number, Records *records,
                                 GyreError *error) {
    record_integer(records, "set", (int64_t)mosaic->set);
    record_integer(records, "mosaic", (int64_t)number);
    record_open(records, "left_out", '[');
    GyreStatus status = GYRE_OK;
    for (Tile *tile = mosaic->tiles; status == GYRE_OK && tile < mosaic->tiles + mosaic->tile_count; tile++) {
        const GyreCapture *capture = NULL;
        status = gyre_index_capture(index, tile->file.path, &capture, error);
        tile->is_left_out = status == GYRE_OK && (hugin_objection(&tile->file, capture) != NULL ||
                                                  !hugin_can_name(tile->file.path));
        if (tile->is_left_out) {
            record_path(records, NULL, tile->file.path);
        }
    }
    record_close(records, ']');
    Packet text = {0};
    FILE *out = packet_stream(&text);
    if (out != NULL) {
        hugin_write_project(out, mosaic);
        fputc('\0', out);
    }
    if (out == NULL || fclose(out) != 0 || text.is_short) {
        status = FAIL_MEMORY(error);
    } else {
        record_text(records, "text", text.bytes);
    }
    free(text.bytes);
    record_end(records);
    return status;
}

static GyreStatus make_projects(GyreIndex *index, const Options *options, size_t top, Listing *listings,
                                GyreError *error) {
    (void)options;
    Mosaics mosaics = {0};
    GyreStatus status = gyre_pairs(index, top, GYRE_PAIRS_INLIERS, take_seam, &mosaics, error);
    for (size_t i = 0; status == GYRE_OK && i < mosaics.count; i++) {
        Records *records = listing_add(listings, mosaics.items[i].set);
        status = records != NULL ? record_project(index, &mosaics.items[i], i + 1, records, error)
                                 : FAIL_MEMORY(error);
    }
    mosaics_free(&mosaics);
    return status;
}

static GyreStatus answer_with_top(Request *request, LongJob *job, JobOrder order, GyreError *error) {
    order.variant = DEFAULT_TOP;
    GyreStatus status = request_whole(request, "top", 1, MOST_TOP, &order.variant, error);
    return status == GYRE_OK ? answer_job(request, job, order, error) : status;
}

GyreStatus answer_pairs(Request *request, GyreError *error) {
    JobOrder order = {.work = find_pairs, .listing = LISTING_PAIRS, .key = "pairs"};
    return answer_with_top(request, &request->service->pairs, order, error);
}

GyreStatus answer_sets(Request *request, GyreError *error) {
    JobOrder order = {.work = find_pairs, .listing = LISTING_SETS, .key = "sets"};
    const char *kind = request_parameter(request, "kind").text;
    for (size_t i = 1; kind != NULL && KIND_NAMES[i] != NULL; i++) {
        order.window.set = strcmp(kind, KIND_NAMES[i]) == 0 ? i : order.window.set;
    }
    if (kind != NULL && order.window.set == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "kind cannot be '%.100s'; use panorama, flat, scene or burst",
                    kind);
    }
    return answer_with_top(request, &request->service->pairs, order, error);
}

GyreStatus answer_projects(Request *request, GyreError *error) {
    return answer_with_top(request, &request->service->projects,
                           (JobOrder){.work = make_projects, .key = "projects"}, error);
}
