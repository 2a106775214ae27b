/* The public calls about duplicates. */
#include "base/error.h"
#include "engine/duplicates/duplicates.h"
#include "engine/duplicates/presence.h"
#include "engine/options.h"
#include "index/shards.h"

GyreStatus gyre_duplicates(GyreIndex *index, unsigned flags, GyreGroupCallback callback, void *user,
                           GyreError *error) {
    Request request = {.with_similar = (flags & GYRE_DUPLICATES_SIMILAR) != 0};
    return duplicates_within(index, &request, callback, user, error);
}

GyreStatus gyre_duplicates_against(GyreIndex *index, const char *const *paths, size_t count,
                                   GyreGroupCallback callback, void *user, GyreError *error) {
    return duplicates_against(index, &(Request){0}, (GyreTexts){paths, count}, callback, user, error);
}

GyreStatus gyre_duplicates_with(GyreIndex *index, const GyreDuplicatesOptions *options,
                                GyreGroupCallback callback, void *user, GyreError *error) {
    GyreDuplicatesOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    if (status != GYRE_OK) {
        return status;
    }
    bool is_review = (own.flags & GYRE_DUPLICATES_REVIEW) != 0;
    Request request = {.scope = own.scope,
                       .with_similar =
                           (own.flags & GYRE_DUPLICATES_SIMILAR) || (own.scope.only & GYRE_SIMILAR),
                       .with_opaque = true,
                       .with_reviews = is_review,
                       .ignores_choices = is_review,
                       .trusts_stamps = is_review,
                       .wants_new = (own.flags & GYRE_DUPLICATES_NEW) != 0,
                       .sources = own.sources,
                       .source_count = own.source_count};
    bool looks_up = own.against.count > 0 || own.source_count > 0;
    if (request.wants_new && !looks_up) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "nothing is given to look for new files in; set `against`");
    }
    return looks_up ? duplicates_against(index, &request, own.against, callback, user, error)
                    : duplicates_within(index, &request, callback, user, error);
}

static bool parse_decision(const GyreDecision *given, Decision *decision) {
    bool needs_other = given->choice == GYRE_CHOSEN_DROP || given->choice == GYRE_CHOSEN_APART;
    *decision = (Decision){.choice = given->choice};
    return (unsigned)given->choice <= GYRE_CHOSEN_APART && given->content != NULL &&
           content_hash_parse(given->content, &decision->hash) &&
           (!needs_other || (given->other != NULL && content_hash_parse(given->other, &decision->other)));
}

static GyreStatus record_decision(const StoreSet *stores, const GyreDecision *given, GyreError *error) {
    Decision decision;
    if (!parse_decision(given, &decision)) {
        return FAIL(
            error, GYRE_ERROR_ARGUMENT,
            "the decision about '%s' makes no sense; give a GyreChoice, and contents from a GyreReview",
            given->path);
    }
    FileList found = {0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < stores->count; i++) {
        status =
            decisions_find_subject(stores->items[i]->database, given->path, &decision.hash, &found, error);
    }
    if (status == GYRE_OK &&
        (found.count == 0 || (!presence_confirm(&found.items[0]) && decision.choice == GYRE_CHOSEN_FIRST))) {
        status = FAIL(error, GYRE_ERROR_ARGUMENT,
                      "'%s' has been moved or changed, so nothing was recorded; look for duplicates again",
                      given->path);
    }
    if (status == GYRE_OK) {
        decision.path = found.items[0].path;
        decision.modified = found.items[0].stamp.modified;
        decision.inode = found.items[0].stamp.inode;
        status = decisions_put(stores->items[0]->database, &decision, error);
    }
    file_list_free(&found);
    return status;
}

GyreStatus gyre_index_decide(GyreIndex *index, const GyreDecision *decisions, size_t count,
                             GyreError *error) {
    StoreSet stores = {0};
    GyreStatus status = index_begin_change(index, error);
    status = status == GYRE_OK ? store_set_open(index->store, &stores, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = record_decision(&stores, &decisions[i], error);
    }
    store_set_close(&stores);
    return store_end(index->store, status, error);
}
