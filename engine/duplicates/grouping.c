#include "engine/duplicates/grouping.h"

#include "base/error.h"
#include "base/sets.h"

#include <stdlib.h>
#include <string.h>

/* Images that a new representative does not take get this many chances to form groups of their own. */
enum { REGROUPINGS = 3 };

GyreStatus grouping_new(const Collection *collection, const bool *is_present, Grouping *grouping,
                        GyreError *error) {
    *grouping = (Grouping){collection,
                           is_present,
                           {.job = "copies",
                            .settings = collection_settings(collection, EVIDENCE_VERSION),
                            .finding_size = sizeof(Resemblance)},
                           {.finding_size = 1},
                           sets_new(catalog_limit(collection->catalog))};
    return grouping->representatives != NULL ? links_load(collection->catalog, &grouping->resemblances, error)
                                             : FAIL_MEMORY(error);
}

void grouping_free(Grouping *grouping) {
    links_free(&grouping->resemblances);
    links_free(&grouping->refusals);
    free(grouping->representatives);
}

const Resemblance *grouping_resemblance(const Grouping *grouping, ImageId one, ImageId other) {
    return links_find(&grouping->resemblances, ends_of(one, other));
}

static bool is_copy_of(const Grouping *grouping, ImageId copy, ImageId representative) {
    const Resemblance *resemblance = grouping_resemblance(grouping, copy, representative);
    return resemblance != NULL && resemblance_is_same_picture(resemblance) &&
           (resemblance->first_is_better != 0) == (representative < copy);
}

GyreStatus grouping_compare(Grouping *grouping, CandidatePairs *pairs, GyreError *error) {
    candidates_sort(pairs);
    GyreStatus status = collection_examine(grouping->collection, pairs, &TASK_RESEMBLANCE, NULL,
                                           &grouping->resemblances, error);
    return collection_save(grouping->collection, &grouping->resemblances, status, error);
}

/* Each group chooses one pair a round. So n copies of a photo take O(log n) rounds and O(n) comparisons. */
static GyreStatus choose_pairs(Grouping *grouping, const CandidatePairs *candidates, bool *has_pair,
                               CandidatePairs *pairs, GyreError *error) {
    memset(has_pair, 0, catalog_limit(grouping->collection->catalog) * sizeof *has_pair);
    pairs->count = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < candidates->count; i++) {
        ImageId a = sets_root(grouping->representatives, candidates->items[i].ends.a);
        ImageId b = sets_root(grouping->representatives, candidates->items[i].ends.b);
        if (a == b || (has_pair[a] && has_pair[b]) || !grouping->is_present[a] || !grouping->is_present[b]) {
            continue;
        }
        if (links_find(&grouping->refusals, ends_of(a, b)) == NULL) {
            has_pair[has_pair[a] ? b : a] = true;
            status = candidates_append(pairs, a, b, 0, error);
        }
    }
    return status;
}

static GyreStatus join_copies(Grouping *grouping, const CandidatePairs *pairs, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < pairs->count; i++) {
        LinkEnds ends = pairs->items[i].ends;
        ImageId copy = is_copy_of(grouping, ends.b, ends.a) ? ends.b : ends.a;
        ImageId representative = copy == ends.a ? ends.b : ends.a;
        if (!is_copy_of(grouping, copy, representative)) {
            status = links_add(&grouping->refusals, ends, &(char){0}, error);
        } else if (grouping->representatives[copy] == copy) {
            sets_join(grouping->representatives, representative, copy);
        }
    }
    return status;
}

/* A copy of a copy may be none of the representative's. Those go back to being on their own. */
static GyreStatus confirm_members(Grouping *grouping, CandidatePairs *pairs, size_t *released,
                                  GyreError *error) {
    size_t limit = catalog_limit(grouping->collection->catalog);
    GyreStatus status = GYRE_OK;
    pairs->count = 0;
    for (ImageId image = 1; status == GYRE_OK && image < limit; image++) {
        grouping->representatives[image] = sets_root(grouping->representatives, image);
        status = grouping->representatives[image] != image
                     ? candidates_append(pairs, image, grouping->representatives[image], 0, error)
                     : GYRE_OK;
    }
    if (status == GYRE_OK) {
        status = grouping_compare(grouping, pairs, error);
    }
    *released = 0;
    for (ImageId image = 1; status == GYRE_OK && image < limit; image++) {
        if (grouping->representatives[image] != image &&
            !is_copy_of(grouping, image, grouping->representatives[image])) {
            grouping->representatives[image] = image;
            ++*released;
        }
    }
    return status;
}

static GyreStatus join_until_settled(Grouping *grouping, const CandidatePairs *candidates, bool *has_pair,
                                     CandidatePairs *pairs, GyreError *error) {
    GyreStatus status = choose_pairs(grouping, candidates, has_pair, pairs, error);
    while (status == GYRE_OK && pairs->count > 0) {
        status = grouping_compare(grouping, pairs, error);
        status = status == GYRE_OK ? join_copies(grouping, pairs, error) : status;
        status = status == GYRE_OK ? choose_pairs(grouping, candidates, has_pair, pairs, error) : status;
    }
    return status;
}

GyreStatus grouping_join(Grouping *grouping, const CandidatePairs *candidates, GyreError *error) {
    bool *has_pair = array_new(catalog_limit(grouping->collection->catalog), sizeof *has_pair);
    CandidatePairs pairs = {0};
    GyreStatus status = has_pair != NULL ? GYRE_OK : FAIL_MEMORY(error);
    size_t released = 1;
    for (int round = 0; status == GYRE_OK && released > 0 && round < REGROUPINGS; round++) {
        status = join_until_settled(grouping, candidates, has_pair, &pairs, error);
        status = status == GYRE_OK ? confirm_members(grouping, &pairs, &released, error) : status;
    }
    free(pairs.items);
    free(has_pair);
    return status;
}
