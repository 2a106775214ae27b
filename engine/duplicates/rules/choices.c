#include "engine/duplicates/rules/choices.h"

static GyreChoice choice_of(const Member *member) {
    return member->decision != NULL ? member->decision->choice : GYRE_UNDECIDED;
}

static bool has_content(const Member *member, const ContentHash *hash) {
    return content_hashes_are_equal(&member->record->hash, hash);
}

static bool is_set_apart(const Member *member, const Member *members, size_t count) {
    for (size_t i = 0; choice_of(member) == GYRE_CHOSEN_APART && i < count; i++) {
        if (has_content(&members[i], &member->decision->other)) {
            return !has_content(member, &member->decision->other);
        }
    }
    return false;
}

/* Those that leave end up behind the others, where they still count as part of the group. */
static size_t remove_strangers(Member *members, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_set_apart(&members[i], members, count)) {
            Member member = members[i];
            members[i] = members[kept];
            members[kept++] = member;
        }
    }
    return kept;
}

static void put_chosen_first(Member *members, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (choice_of(&members[i]) == GYRE_CHOSEN_FIRST) {
            Member chosen = members[i];
            memmove(members + 1, members, i * sizeof *members);
            members[0] = chosen;
            return;
        }
    }
}

/* All that was proven is about the file that Gyre had put first. */
static void forget_proofs(Member *members, size_t count) {
    for (size_t i = 1; i < count; i++) {
        bool is_twin = has_content(&members[i], &members[0].record->hash);
        members[i].verdict = (Verdict){.reason = is_twin ? SURPLUS_SAME_BYTES : KEPT_OTHER_IS_CHOSEN};
        members[i].relations = is_twin                                    ? GYRE_SAME_BYTES
                               : members[i].relations <= GYRE_SAME_PIXELS ? members[0].relations
                                                                          : members[i].relations;
    }
}

static Verdict obey(const Member *member, const Member *first) {
    bool is_twin = has_content(member, &first->record->hash);
    switch (choice_of(member)) {
    case GYRE_CHOSEN_FIRST:
    case GYRE_CHOSEN_KEEP:
        return (Verdict){.reason = KEPT_CHOSEN};
    case GYRE_CHOSEN_APART:
        return is_twin ? member->verdict : (Verdict){.reason = KEPT_CHOSEN};
    case GYRE_CHOSEN_DROP:
        return !verdict_is_surplus(member->verdict) && has_content(first, &member->decision->other) &&
                       !member->is_raw && !first->is_raw
                   ? (Verdict){.reason = SURPLUS_CHOSEN}
                   : member->verdict;
    default:
        return member->verdict;
    }
}

size_t choices_obey(Member *members, size_t count) {
    ContentHash proven_for = members[0].record->hash;
    count = remove_strangers(members, count);
    put_chosen_first(members, count);
    if (!has_content(&members[0], &proven_for)) {
        forget_proofs(members, count);
    }
    for (size_t i = 1; i < count; i++) {
        members[i].verdict = obey(&members[i], &members[0]);
    }
    return count;
}
