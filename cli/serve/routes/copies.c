/* Groups of copies. */
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/job.h"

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
