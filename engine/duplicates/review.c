#include "engine/duplicates/review.h"

#include <stdio.h>

static const int64_t A_SECOND = 1000000000;

/* In any order. With more than are listed, it is like no other file's. */
static uint64_t sum_companions(const Standing *standing) {
    uint64_t sum = standing->companion_count > MOST_COMPANIONS
                       ? (uint64_t)checksum(standing->path, strlen(standing->path), 0)
                       : 0;
    for (int i = 0; i < standing->companion_count && i < MOST_COMPANIONS; i++) {
        sum += standing->companions[i];
    }
    return sum;
}

GyreStatus review_describe(Catalog *catalog, const Member *member, ShownReview *shown, GyreError *error) {
    Facts facts = {0};
    GyreStatus status =
        member->file->image != 0 ? catalog_facts(catalog, member->file->image, &facts, error) : GYRE_OK;
    const char *taken = facts_capture_time(&facts);
    const Decision *decision = member->decision;
    const Standing *standing = member->standing != NULL ? member->standing : &(const Standing){0};
    GyreChoice choice = decision != NULL ? decision->choice : GYRE_UNDECIDED;
    Reason tie =
        member->verdict.reason == KEPT_MAY_BE_ONE_FILE ? KEPT_MAY_BE_ONE_FILE : standing_tie(standing);

    snprintf(shown->taken, sizeof shown->taken, "%s", taken != NULL ? taken : "");
    shown->content = content_hash_name(&member->record->hash);
    shown->other = choice >= GYRE_CHOSEN_DROP ? content_hash_name(&decision->other) : (ContentName){""};
    shown->tie = verdict_phrase((Verdict){.reason = tie});
    shown->review = (GyreReview){.content = shown->content.text,
                                 .choice = choice,
                                 .other = shown->other.text,
                                 .tie = tie != KEPT_FIRST ? shown->tie.text : NULL,
                                 .can_be_first = !standing->is_in_bin,
                                 .is_raw = facts.is_raw != 0,
                                 .companions = sum_companions(standing),
                                 .modified = member->file->stamp.modified / A_SECOND,
                                 .taken = taken != NULL ? shown->taken : NULL,
                                 .to_first = member->is_aligned ? member->to_first.m : NULL};
    facts_free(&facts);
    return status;
}
