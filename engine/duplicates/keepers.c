#include "engine/duplicates/keepers.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* Each round can put a better version first. */
enum { MOST_ROUNDS = 4 };

/* A version that stays is compared with at most this many others that do, or a series would be quadratic. */
enum { MOST_SIDE_PAIRS = 8 };

typedef struct {
    const Version *first; /* of its picture */
    bool has_been_first;
    bool is_unsettled; /* it has yet to be compared with the first */
    int side_pairs;
    int covered;   /* how many of those that it was compared with after the election are surplus to it */
    int followers; /* ... and of those, how many it keeps */
} State;

typedef struct {
    EvidenceCache *cache;
    const Versions *versions;
    State *states;
    const Version **leaders; /* NULL while a version is surplus to none, and leads none */
    CandidatePairs pairs;
} Election;

static size_t place_of(const Election *election, const Version *version) {
    return (size_t)(version - election->versions->items);
}

static bool cannot_keep(const Version *version) {
    return version->files[0].standing.is_in_bin || version->files[0].standing.has_no_file;
}

static bool covers(const Election *election, const Version *keeper, const Version *other) {
    int side;
    PairEvidence evidence = evidence_cache_get(election->cache, other, keeper, &side);
    return !cannot_keep(keeper) && verdict_is_surplus(surplus_judge(&evidence, side, &SURPLUS_LIMITS));
}

/* 0 if it has no claim to be first. One that makes the first surplus has the strongest. */
static int strength_of_claim(const Election *election, const Version *challenger, const Version *first) {
    if (cannot_keep(challenger) || cannot_keep(first)) {
        return !cannot_keep(challenger);
    }
    if (covers(election, challenger, first)) {
        bool are_equals = covers(election, first, challenger);
        return are_equals ? standing_compare(&challenger->files[0].standing, &first->files[0].standing) < 0
                          : 2;
    }
    int side;
    PairEvidence evidence = evidence_cache_get(election->cache, challenger, first, &side);
    return surplus_prefers(&evidence, side, &SURPLUS_LIMITS);
}

static void put_first(Election *election, size_t start, size_t end, const Version *first) {
    for (size_t i = start; i < end; i++) {
        election->states[i].first = first;
        election->states[i].is_unsettled = &election->versions->items[i] != first;
    }
    election->states[place_of(election, first)].has_been_first = true;
}

static bool goes_before(const Version *one, const Version *other) {
    int64_t pixels = (int64_t)one->record->width * one->record->height;
    int64_t other_pixels = (int64_t)other->record->width * other->record->height;
    return pixels != other_pixels ? pixels > other_pixels
                                  : standing_compare(&one->files[0].standing, &other->files[0].standing) < 0;
}

static void challenge_first(Election *election, size_t start, size_t end) {
    const Version *first = election->states[start].first;
    const Version *best = NULL;
    int strongest = 1;
    for (size_t i = start; i < end; i++) {
        const Version *version = &election->versions->items[i];
        int strength = election->states[i].has_been_first ? 0 : strength_of_claim(election, version, first);
        if (strength > strongest || (strength == strongest && (best == NULL || goes_before(version, best)))) {
            best = version;
            strongest = strength;
        }
    }
    if (best != NULL) {
        put_first(election, start, end, best);
    }
}

static GyreStatus compare_with_firsts(Election *election, GyreError *error) {
    GyreStatus status = GYRE_OK;
    election->pairs.count = 0;
    for (size_t i = 0; status == GYRE_OK && i < election->versions->count; i++) {
        State *state = &election->states[i];
        if (state->is_unsettled) {
            status = candidates_append(&election->pairs, election->versions->items[i].image,
                                       state->first->image, 0, error);
        }
        state->is_unsettled = false;
    }
    return status == GYRE_OK ? evidence_cache_confirm(election->cache, &election->pairs, error) : status;
}

static GyreStatus elect_firsts(Election *election, GyreError *error) {
    const Versions *versions = election->versions;
    for (size_t start = 0; start < versions->count; start = versions_end(versions, start)) {
        put_first(election, start, versions_end(versions, start),
                  versions->by_image[versions->items[start].representative]);
    }
    GyreStatus status = compare_with_firsts(election, error);
    for (int round = 0; status == GYRE_OK && election->pairs.count > 0 && round < MOST_ROUNDS; round++) {
        for (size_t start = 0; start < versions->count; start = versions_end(versions, start)) {
            challenge_first(election, start, versions_end(versions, start));
        }
        status = compare_with_firsts(election, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < versions->count; i++) {
        const Version *first = election->states[i].first;
        election->leaders[i] =
            first == &versions->items[i] || covers(election, first, &versions->items[i]) ? first : NULL;
    }
    /* One that is alone may yet turn out to be a copy. */
    for (size_t start = 0; status == GYRE_OK && start < versions->count;
         start = versions_end(versions, start)) {
        election->leaders[start] =
            versions_end(versions, start) > start + 1 ? election->leaders[start] : NULL;
    }
    return status;
}

/* Frames of a burst and screenshots of one app are saved alike. Of two such files one can be surplus only if
 * they look just the same, which spares comparing each with each. */
static bool could_be_copies(const Version *one, const Version *other) {
    const ImageRecord *a = one->record;
    const ImageRecord *b = other->record;
    bool are_saved_alike =
        a->width == b->width && a->height == b->height && a->origin.quality == b->origin.quality &&
        strcmp(one->facts.codec, other->facts.codec) == 0 && one->facts.is_damaged == other->facts.is_damaged;
    return !are_saved_alike || memcmp(&a->colour, &b->colour, sizeof(Colour)) == 0;
}

/* The kinds of edit that set it apart from the first of its set. */
static unsigned edits_of(const Election *election, const Version *version) {
    const Version *first = election->states[place_of(election, version)].first;
    const Resemblance *resemblance =
        grouping_resemblance(election->cache->grouping, version->image, first->image);
    return resemblance == NULL
               ? 0
               : (resemblance->relations & (GYRE_RECOLOURED | GYRE_EMBEDDED | GYRE_DISTORTED)) |
                     (resemblance->is_axis_aligned ? 0 : GYRE_ROTATED);
}

/* A copy of an edit has the same edits. */
static bool have_same_edits(const Election *election, const Version *one, const Version *other) {
    return one->representative != other->representative ||
           edits_of(election, one) == edits_of(election, other);
}

static bool may_lead(const Election *election, const Version *version) {
    const Version *leader = election->leaders[place_of(election, version)];
    return leader == NULL || leader == version;
}

/* It is not surplus to its first, and has tries left. */
static bool seeks_keeper(const Election *election, const Version *version) {
    const State *state = &election->states[place_of(election, version)];
    return election->leaders[place_of(election, version)] == NULL && state->first != version &&
           state->side_pairs < MOST_SIDE_PAIRS;
}

/* Also across sets: in thumbnails, a copy of one month's bill may have joined another month's. */
static GyreStatus list_side_pairs(Election *election, const CandidatePairs *candidates, GyreError *error) {
    GyreStatus status = GYRE_OK;
    election->pairs.count = 0;
    for (size_t i = 0; status == GYRE_OK && i < candidates->count; i++) {
        const Version *one = election->versions->by_image[candidates->items[i].ends.a];
        const Version *other = election->versions->by_image[candidates->items[i].ends.b];
        if (one != NULL && other != NULL && may_lead(election, one) && may_lead(election, other) &&
            (seeks_keeper(election, one) || seeks_keeper(election, other)) && could_be_copies(one, other) &&
            have_same_edits(election, one, other)) {
            election->states[place_of(election, one)].side_pairs++;
            election->states[place_of(election, other)].side_pairs++;
            status = candidates_append(&election->pairs, one->image, other->image, 0, error);
        }
    }
    return status;
}

/* Among those that stay, only pairs whose thumbnails show no edit are worth reading. */
static void drop_edited_pairs(Election *election) {
    CandidatePairs *pairs = &election->pairs;
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        LinkEnds ends = pairs->items[i].ends;
        const Resemblance *resemblance = grouping_resemblance(election->cache->grouping, ends.a, ends.b);
        pairs->items[kept] = pairs->items[i];
        kept += (resemblance->relations & (GYRE_RECOLOURED | GYRE_MARKED | GYRE_BLURRED)) == 0;
    }
    pairs->count = kept;
}

typedef struct {
    const Version *keeper, *other;
    int covered; /* by the keeper in all */
} Cover;

static int compare_covers(const void *first, const void *second) {
    const Cover *a = first;
    const Cover *b = second;
    return a->covered != b->covered ? ORDER(b->covered, a->covered)
           : a->keeper != b->keeper ? (goes_before(a->keeper, b->keeper) ? -1 : 1)
                                    : ORDER(a->other, b->other);
}

/* The one that covers most goes first, so that a middling copy does not keep a smaller one for itself. */
static GyreStatus form_side_groups(Election *election, GyreError *error) {
    Cover *found = array_new(2 * election->pairs.count, sizeof *found);
    if (found == NULL) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t i = 0; i < 2 * election->pairs.count; i++) {
        LinkEnds ends = election->pairs.items[i / 2].ends;
        const Version *keeper = election->versions->by_image[i % 2 == 0 ? ends.a : ends.b];
        const Version *other = election->versions->by_image[i % 2 == 0 ? ends.b : ends.a];
        if (covers(election, keeper, other)) {
            found[count++] = (Cover){keeper, other, 0};
            election->states[place_of(election, keeper)].covered++;
        }
    }
    for (size_t i = 0; i < count; i++) {
        found[i].covered = election->states[place_of(election, found[i].keeper)].covered;
    }
    array_sort(found, count, sizeof *found, compare_covers);
    for (size_t i = 0; i < count; i++) {
        const Version **keeper_leader = &election->leaders[place_of(election, found[i].keeper)];
        const Version **other_leader = &election->leaders[place_of(election, found[i].other)];
        if (*other_leader == NULL && (*keeper_leader == NULL || *keeper_leader == found[i].keeper)) {
            *keeper_leader = *other_leader = found[i].keeper;
            election->states[place_of(election, found[i].keeper)].followers++;
        }
    }
    free(found);
    return GYRE_OK;
}

/* A first that keeps nothing gives way to a version that does, so that the picture stays one group. */
static void yield_idle_first(Election *election, size_t start, size_t end) {
    const Version *first = election->states[start].first;
    const Version *best = NULL;
    int most = 0;
    if (first->file_count > 1 || election->states[place_of(election, first)].followers > 0) {
        return;
    }
    for (size_t i = start; i < end; i++) {
        const Version *version = &election->versions->items[i];
        int followers = election->states[i].followers;
        if (election->leaders[i] == first && version != first) {
            return;
        }
        best = followers > most ? version : best;
        most = max_int(most, followers);
    }
    if (best != NULL) {
        election->leaders[place_of(election, first)] = NULL;
        put_first(election, start, end, best);
    }
}

static GyreStatus settle_the_rest(Election *election, const CandidatePairs *candidates, GyreError *error) {
    const Versions *versions = election->versions;
    GyreStatus status = list_side_pairs(election, candidates, error);
    status =
        status == GYRE_OK ? grouping_compare(election->cache->grouping, &election->pairs, error) : status;
    if (status == GYRE_OK) {
        drop_edited_pairs(election);
        status = evidence_cache_confirm(election->cache, &election->pairs, error);
    }
    status = status == GYRE_OK ? form_side_groups(election, error) : status;
    for (size_t start = 0; status == GYRE_OK && start < versions->count;
         start = versions_end(versions, start)) {
        yield_idle_first(election, start, versions_end(versions, start));
    }
    status = status == GYRE_OK ? compare_with_firsts(election, error) : status;

    for (size_t i = 0; status == GYRE_OK && i < versions->count; i++) {
        const Version *version = &versions->items[i];
        const Version *first = election->states[i].first;
        if (election->leaders[i] == NULL) {
            bool has_twins = version != first && version->file_count > 1 && !cannot_keep(version) &&
                             !covers(election, first, version);
            election->leaders[i] = has_twins ? version : first;
        }
    }
    return status;
}

GyreStatus keepers_choose(EvidenceCache *cache, const CandidatePairs *candidates, const Version **leaders,
                          GyreError *error) {
    Election election = {
        cache, cache->versions, array_new_zeroed(cache->versions->count, sizeof(State)), leaders, {0}};
    GyreStatus status = election.states != NULL ? elect_firsts(&election, error) : FAIL_MEMORY(error);
    status = status == GYRE_OK ? settle_the_rest(&election, candidates, error) : status;
    free(election.states);
    free(election.pairs.items);
    return status;
}
