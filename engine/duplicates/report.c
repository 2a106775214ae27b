#include "engine/duplicates/report.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/duplicates/presence.h"
#include "engine/duplicates/review.h"

#include <stdlib.h>

static bool has_surplus(const Member *members, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (verdict_is_surplus(
                standing_judge(members[i].verdict, members[i].standing, members[0].standing))) {
            return true;
        }
    }
    return false;
}

static GyreStatus check_member(const Reporter *reporter, const Member *member, bool *is_sound,
                               GyreError *error) {
    GyreStatus status = observer_progress(reporter->observer, "checking", 0, 0, error);
    *is_sound = true;
    return status == GYRE_OK && !reporter->scope->request.trusts_stamps
               ? presence_check_content(member->file, &member->record->hash, reporter->observer, is_sound,
                                        error)
               : status;
}

/* A keeper that has changed gives way to a file with the bytes that it had. With none, no member is left,
 * because all that is known of the others is how they compare with those bytes. */
static GyreStatus find_sound_keeper(const Reporter *reporter, Member **members, size_t *count,
                                    GyreError *error) {
    bool is_sound = false;
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && !is_sound && has_surplus(*members, *count)) {
        status = check_member(reporter, &(*members)[0], &is_sound, error);
        if (status == GYRE_OK && !is_sound) {
            *count = (*members)[1].relations == GYRE_SAME_BYTES ? *count - 1 : 0;
            ++*members;
        }
    }
    return status;
}

static GyreStatus check_others(const Reporter *reporter, Member *members, size_t *count, GyreError *error) {
    GyreStatus status = GYRE_OK;
    size_t kept = 1;
    for (size_t i = 1; status == GYRE_OK && i < *count; i++) {
        Member member = members[i];
        member.verdict = standing_judge(member.verdict, member.standing, members[0].standing);
        if (member.verdict.reason == SURPLUS_SAME_BYTES &&
            presence_may_be_one_file(member.file->path, members[0].file->path)) {
            member.verdict.reason = KEPT_MAY_BE_ONE_FILE;
        }
        bool is_sound = true;
        status =
            verdict_is_surplus(member.verdict) ? check_member(reporter, &member, &is_sound, error) : GYRE_OK;
        members[kept] = member;
        kept += is_sound;
    }
    *count = kept;
    return status;
}

/* The keeper's equals, then the rest by path. */
static int compare_members(const void *first, const void *second) {
    const Member *a = first;
    const Member *b = second;
    unsigned a_rank = a->relations <= GYRE_SAME_PIXELS ? a->relations : GYRE_SIMILAR;
    unsigned b_rank = b->relations <= GYRE_SAME_PIXELS ? b->relations : GYRE_SIMILAR;
    return a_rank != b_rank ? ORDER(a_rank, b_rank) : strcmp(a->file->path, b->file->path);
}

typedef struct {
    GyreMember member;
    GyreFile file;
    Phrase reason;
    ShownReview review;
} Shown;

static GyreStatus hand_over(const Reporter *reporter, const Member *members, size_t count, GyreError *error) {
    Shown *shown = array_new(count, sizeof *shown);
    const GyreMember **pointers = array_new(count, sizeof(GyreMember *));
    GyreStatus status = shown != NULL && pointers != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        const Member *member = &members[i];
        Verdict verdict = i > 0 || count == 1 ? member->verdict : (Verdict){.reason = KEPT_FIRST};
        status = describe_file(reporter->catalog, member->file, member->record, &shown[i].file, error);
        shown[i].reason = verdict_phrase(verdict);
        shown[i].member = (GyreMember){&shown[i].file, i > 0 ? member->relations : 0,
                                       verdict_is_surplus(verdict), shown[i].reason.text, NULL};
        shown[i].member.reason += count == 1 ? strlen("kept: ") : 0;
        if (status == GYRE_OK && reporter->scope->request.with_reviews) {
            status = review_describe(reporter->catalog, member, &shown[i].review, error);
            shown[i].member.review = &shown[i].review.review;
        }
        pointers[i] = &shown[i].member;
    }
    if (status == GYRE_OK && !reporter->callback(reporter->user, &(GyreGroup){count, pointers})) {
        status = FAIL_CANCELLED(error);
    }
    free(shown);
    free((void *)pointers);
    return status;
}

GyreStatus report_alone(const Reporter *reporter, const Member *member, GyreError *error) {
    return hand_over(reporter, member, 1, error);
}

static bool is_in_scope(const Scope *scope, const Member *members, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (folders_admit(&scope->under, members[i].file->path)) {
            return true;
        }
    }
    return false;
}

GyreStatus report_group(const Reporter *reporter, Member *members, size_t count, GyreError *error) {
    if (!is_in_scope(reporter->scope, members, count)) {
        return GYRE_OK;
    }
    GyreStatus status = find_sound_keeper(reporter, &members, &count, error);
    if (status == GYRE_OK && count > 1) {
        status = check_others(reporter, members, &count, error);
    }
    if (status != GYRE_OK || count < 2) {
        return status;
    }
    array_sort(members + 1, count - 1, sizeof *members, compare_members);
    return hand_over(reporter, members, count, error);
}
