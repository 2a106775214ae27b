#include "engine/copies/grouping.h"

#include "base/error.h"
#include "base/sets.h"

#include <stdlib.h>
#include <string.h>

/* Images that a new keeper does not take get this many chances to form groups of their own. */
enum { REGROUPINGS = 3 };

GyreStatus grouping_new(const Sweep *sweep, const bool *is_present, Grouping *grouping, GyreError *error) {
    *grouping =
        (Grouping){sweep,
                   is_present,
                   {.job = "copies", .settings = sweep_settings(sweep, 0), .finding_size = sizeof(Likeness)},
                   {.finding_size = 1},
                   sets_new(catalog_limit(sweep->catalog))};
    return grouping->keepers != NULL ? links_load(sweep->catalog, &grouping->verdicts, error)
                                     : FAIL_MEMORY(error);
}

void grouping_free(Grouping *grouping) {
    links_free(&grouping->verdicts);
    links_free(&grouping->refusals);
    free(grouping->keepers);
}

const Likeness *grouping_verdict(const Grouping *grouping, ImageId one, ImageId other) {
    return links_find(&grouping->verdicts, ends_of(one, other));
}

static bool is_copy_of(const Grouping *grouping, ImageId copy, ImageId keeper) {
    const Likeness *likeness = grouping_verdict(grouping, copy, keeper);
    return likeness != NULL && likeness_is_copy(likeness) &&
           (likeness->first_is_better != 0) == (keeper < copy);
}

GyreStatus task_likeness(const Sweep *sweep, const void *common, const void *input, Packet *output,
                         GyreError *error) {
    (void)common;
    LinkEnds ends = *(const LinkEnds *)input;
    Likeness likeness = {0};
    Specimen first;
    Specimen second = {0};
    GyreStatus status = specimen_load(sweep, ends.a, &first, error);
    if (status == GYRE_OK) {
        status = specimen_load(sweep, ends.b, &second, error);
    }
    if (status == GYRE_OK) {
        status = likeness_judge(sweep->index->engine, &first, &second, &likeness, error);
    }
    packet_put(output, &likeness, sizeof likeness);
    specimen_free(&first);
    specimen_free(&second);
    return status;
}

static GyreStatus judge_all(Grouping *grouping, Candidates *pairs, GyreError *error) {
    candidates_sort(pairs);
    GyreStatus status = sweep_examine(grouping->sweep, pairs, task_likeness, &grouping->verdicts, error);
    return sweep_save(grouping->sweep, &grouping->verdicts, status, error);
}

/* Each group asks one question a round. So n copies of a photo take O(log n) rounds and O(n) comparisons. */
static GyreStatus choose_questions(Grouping *grouping, const Candidates *candidates, bool *has_asked,
                                   Candidates *pairs, GyreError *error) {
    memset(has_asked, 0, catalog_limit(grouping->sweep->catalog) * sizeof *has_asked);
    pairs->count = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < candidates->count; i++) {
        ImageId a = sets_root(grouping->keepers, candidates->items[i].ends.a);
        ImageId b = sets_root(grouping->keepers, candidates->items[i].ends.b);
        if (a == b || (has_asked[a] && has_asked[b]) || !grouping->is_present[a] ||
            !grouping->is_present[b]) {
            continue;
        }
        if (links_find(&grouping->refusals, ends_of(a, b)) == NULL) {
            has_asked[has_asked[a] ? b : a] = true;
            status = candidates_append(pairs, a, b, 0, error);
        }
    }
    return status;
}

static GyreStatus apply_answers(Grouping *grouping, const Candidates *pairs, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < pairs->count; i++) {
        LinkEnds ends = pairs->items[i].ends;
        ImageId copy = is_copy_of(grouping, ends.b, ends.a) ? ends.b : ends.a;
        ImageId keeper = copy == ends.a ? ends.b : ends.a;
        if (!is_copy_of(grouping, copy, keeper)) {
            status = links_add(&grouping->refusals, ends, &(char){0}, error);
        } else if (grouping->keepers[copy] == copy) {
            sets_join(grouping->keepers, keeper, copy);
        }
    }
    return status;
}

/* A copy of a copy may be none of the keeper's. Those go back to being on their own. */
static GyreStatus confirm_members(Grouping *grouping, Candidates *pairs, size_t *released, GyreError *error) {
    size_t limit = catalog_limit(grouping->sweep->catalog);
    GyreStatus status = GYRE_OK;
    pairs->count = 0;
    for (ImageId image = 1; status == GYRE_OK && image < limit; image++) {
        grouping->keepers[image] = sets_root(grouping->keepers, image);
        status = grouping->keepers[image] != image
                     ? candidates_append(pairs, image, grouping->keepers[image], 0, error)
                     : GYRE_OK;
    }
    if (status == GYRE_OK) {
        status = judge_all(grouping, pairs, error);
    }
    *released = 0;
    for (ImageId image = 1; status == GYRE_OK && image < limit; image++) {
        if (grouping->keepers[image] != image && !is_copy_of(grouping, image, grouping->keepers[image])) {
            grouping->keepers[image] = image;
            ++*released;
        }
    }
    return status;
}

static GyreStatus join_until_settled(Grouping *grouping, const Candidates *candidates, bool *has_asked,
                                     Candidates *pairs, GyreError *error) {
    GyreStatus status = choose_questions(grouping, candidates, has_asked, pairs, error);
    while (status == GYRE_OK && pairs->count > 0) {
        status = judge_all(grouping, pairs, error);
        status = status == GYRE_OK ? apply_answers(grouping, pairs, error) : status;
        status = status == GYRE_OK ? choose_questions(grouping, candidates, has_asked, pairs, error) : status;
    }
    return status;
}

GyreStatus grouping_join(Grouping *grouping, const Candidates *candidates, GyreError *error) {
    bool *has_asked = array_new(catalog_limit(grouping->sweep->catalog), sizeof *has_asked);
    Candidates pairs = {0};
    GyreStatus status = has_asked != NULL ? GYRE_OK : FAIL_MEMORY(error);
    size_t released = 1;
    for (int round = 0; status == GYRE_OK && released > 0 && round < REGROUPINGS; round++) {
        status = join_until_settled(grouping, candidates, has_asked, &pairs, error);
        status = status == GYRE_OK ? confirm_members(grouping, &pairs, &released, error) : status;
    }
    free(pairs.items);
    free(has_asked);
    return status;
}
