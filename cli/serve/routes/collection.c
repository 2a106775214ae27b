/* Duplicates, pairs and their sets. */
#include "cli/output/fields.h"
#include "cli/pair_sets.h"
#include "cli/serve/routes.h"

enum { DEFAULT_WAIT = 20, MOST_WAIT = 3600, MOST_TOP = 100, MOST_SET = 2000000000 };
enum { LISTING_PAIRS, LISTING_SETS };

static bool take_group(void *user, const GyreGroup *group) {
    Records *records = listing_add(user, 0);
    if (records != NULL) {
        record_group(records, group);
        record_end(records);
    }
    return records != NULL;
}

static GyreStatus find_groups(GyreIndex *index, const Options *options, size_t flags, GyreGroupCallback take,
                              Listing *listings, GyreError *error) {
    GyreDuplicatesOptions wanted;
    gyre_options_init(&wanted, sizeof wanted);
    wanted.flags = (unsigned)flags;
    wanted.scope.keep = options->keep;
    return gyre_duplicates_with(index, &wanted, take, listings, error);
}

/* Clients of /api/duplicates count on every file's having an id. */
static bool take_group_of_images(void *user, const GyreGroup *group) {
    return group->members[0]->file->image == 0 || take_group(user, group);
}

static GyreStatus find_duplicates(GyreIndex *index, const Options *options, size_t flags, Listing *listings,
                                  GyreError *error) {
    return find_groups(index, options, flags, take_group_of_images, listings, error);
}

static GyreStatus find_all_copies(GyreIndex *index, const Options *options, size_t flags, Listing *listings,
                                  GyreError *error) {
    return find_groups(index, options, flags, take_group, listings, error);
}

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
        Records *records = listing_add(&listings[LISTING_SETS], sets->members[start].set);
        if (records != NULL) {
            record_set(records, sets, start);
            record_end(records);
        }
    }
    pair_sets_free(&gathering.sets);
    return status;
}

static GyreStatus answer_job(Request *request, LongJob *job, JobOrder order, GyreError *error) {
    size_t wait = DEFAULT_WAIT;
    GyreStatus status = request_window(request, &order.window, error);
    if (status == GYRE_OK) {
        status = request_whole(request, "set", 1, MOST_SET, &order.window.set, error);
    }
    if (status == GYRE_OK) {
        status = request_whole(request, "wait", 0, MOST_WAIT, &wait, error);
    }
    if (status == GYRE_OK) {
        status = request_truth(request, "cached", &order.takes_last_run, error);
    }
    bool is_ready = true;
    if (status == GYRE_OK) {
        order.wait = (double)wait;
        status = long_job_answer(job, request->service->desks[DESK_JOBS], &order, &request->records,
                                 &is_ready, error);
    }
    request->code = is_ready ? 0 : MHD_HTTP_ACCEPTED;
    return status;
}

GyreStatus answer_duplicates(Request *request, GyreError *error) {
    bool with_similar = false;
    GyreStatus status = request_truth(request, "similar", &with_similar, error);
    JobOrder order = {
        .work = find_duplicates, .variant = with_similar ? GYRE_DUPLICATES_SIMILAR : 0, .key = "groups"};
    return status == GYRE_OK ? answer_job(request, &request->service->duplicates, order, error) : status;
}

GyreStatus answer_review(Request *request, GyreError *error) {
    JobOrder order = {.work = find_all_copies, .variant = GYRE_DUPLICATES_REVIEW, .key = "groups"};
    return answer_job(request, &request->service->review, order, error);
}

GyreStatus answer_surplus(Request *request, GyreError *error) {
    return answer_job(request, &request->service->review,
                      (JobOrder){.work = find_all_copies, .key = "groups"}, error);
}

static GyreStatus answer_overlaps(Request *request, int listing, const char *key, GyreError *error) {
    JobOrder order = {.work = find_pairs, .variant = DEFAULT_TOP, .listing = listing, .key = key};
    GyreStatus status = request_whole(request, "top", 1, MOST_TOP, &order.variant, error);
    return status == GYRE_OK ? answer_job(request, &request->service->pairs, order, error) : status;
}

GyreStatus answer_pairs(Request *request, GyreError *error) {
    return answer_overlaps(request, LISTING_PAIRS, "pairs", error);
}

GyreStatus answer_sets(Request *request, GyreError *error) {
    return answer_overlaps(request, LISTING_SETS, "sets", error);
}
