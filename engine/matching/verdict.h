/* Whether two images match: a pure function of what was measured. */
#ifndef GYRE_ENGINE_MATCHING_VERDICT_H
#define GYRE_ENGINE_MATCHING_VERDICT_H

#include "engine/matching/congruence.h"
#include "engine/matching/coverage.h"

typedef struct {
    int inliers;
    double significance, spread; /* as in Consensus */
    double misalignment;         /* as from misalignment_of */
    double cost;                 /* the inliers' mean, as in Tentative */
    double precision;            /* the share of inliers among all matches that cost less than that */
    Coverage coverage;
    Congruence congruence; /* zeros, unless the pixels were compared */
} MatchEvidence;

typedef struct {
    int least_inliers;
    double least_significance;

    /* Matches as cheap as `alike_cost` come from two renderings of one thing, so nearly all of that thing
     * should match. At `unlike_cost` light or viewpoint differ, and most features find no partner. The limits
     * run from one case to the other. */
    double alike_cost, unlike_cost;
    double alike_reach, unlike_reach;
    double weak_reach; /* the least at any cost, where chance is only just ruled out */
    double alike_recall, unlike_recall;

    /* No two cameras are aligned this well, but two copies of a watermark are. Then more must match. */
    double aligned_within;
    double aligned_share;
    double aligned_recall; /* or this, where the two overlap only a little */

    /* Letters of one typeface match each other all over a page, and only a few of them in order. */
    double typeface_cost; /* from which on the wrong matches of any pair are as cheap as the right ones */
    double least_precision;
    double repeated_recall; /* from which on it is one pattern that repeats */

    /* Two labels of one design are the same in this share, and yet different in that one. */
    double sibling_same, sibling_different;
    double unlike_different; /* with this much, a weak match is refused even if no part is the same */

    /* A banner or a name: most inliers lie in one row, and little else matches. */
    double row_share, row_recall;
    double row_significance; /* a few words do not reach this, but a skyline does */
} MatchLimits;

/* With the first two from a preset. */
MatchLimits match_limits(int least_inliers, double least_significance);

typedef enum { MATCH_CHANCE, MATCH_SHARED_MARK, MATCH_VERIFIED } MatchVerdict;

/* The rest does not matter where this fails. */
bool match_beats_chance(const MatchEvidence *evidence, const MatchLimits *limits);

MatchVerdict match_judge(const MatchEvidence *evidence, const MatchLimits *limits);

#endif
