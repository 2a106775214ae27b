#include "engine/matching/verdict.h"

#include <math.h>

MatchLimits match_limits(int least_inliers, double least_significance) {
    return (MatchLimits){.least_inliers = least_inliers,
                         .least_significance = least_significance,
                         .alike_cost = 520,
                         .unlike_cost = 800,
                         .alike_reach = 0.45,
                         .unlike_reach = 0.25,
                         .weak_reach = 0.45,
                         .alike_recall = 0.09,
                         .unlike_recall = 0.008,
                         .aligned_within = 0.017,
                         .aligned_share = 0.13,
                         .aligned_recall = 0.45,
                         .typeface_cost = 620,
                         .least_precision = 0.55,
                         .repeated_recall = 0.3,
                         .row_share = 0.65,
                         .row_recall = 0.07,
                         .row_significance = 60,
                         .unlike_different = 0.5,
                         .sibling_same = 0.1,
                         .sibling_different = 0.18};
}

bool match_beats_chance(const MatchEvidence *evidence, const MatchLimits *limits) {
    return evidence->inliers >= limits->least_inliers && evidence->spread > 0 &&
           evidence->significance >= limits->least_significance;
}

static bool is_weak(const MatchEvidence *evidence, const MatchLimits *limits) {
    return evidence->significance < 2 * limits->least_significance;
}

static bool is_confined(const MatchEvidence *evidence, const MatchLimits *limits) {
    double likeness = (limits->unlike_cost - evidence->cost) / (limits->unlike_cost - limits->alike_cost);
    likeness = fmin(fmax(likeness, 0), 1);
    double least_reach = limits->unlike_reach + sqrt(likeness) * (limits->alike_reach - limits->unlike_reach);
    double least_recall = limits->unlike_recall * pow(limits->alike_recall / limits->unlike_recall, likeness);
    if (is_weak(evidence, limits)) {
        least_reach = fmax(least_reach, limits->weak_reach);
    }
    return evidence->coverage.reach < least_reach || evidence->coverage.recall < least_recall;
}

static bool is_overlay(const MatchEvidence *evidence, const MatchLimits *limits) {
    Coverage coverage = evidence->coverage;
    return evidence->misalignment < limits->aligned_within && coverage.share < limits->aligned_share &&
           coverage.recall < limits->aligned_recall;
}

static bool is_typeface(const MatchEvidence *evidence, const MatchLimits *limits) {
    return evidence->cost < limits->typeface_cost && evidence->precision < limits->least_precision &&
           evidence->coverage.recall < limits->repeated_recall;
}

static bool is_row_of_print(const MatchEvidence *evidence, const MatchLimits *limits) {
    return evidence->coverage.in_line >= limits->row_share &&
           evidence->coverage.recall < limits->row_recall &&
           evidence->significance < limits->row_significance;
}

static bool is_sibling(const MatchEvidence *evidence, const MatchLimits *limits) {
    Congruence congruence = evidence->congruence;
    return (congruence.same > limits->sibling_same && congruence.different > limits->sibling_different) ||
           (is_weak(evidence, limits) && congruence.different > limits->unlike_different);
}

MatchVerdict match_judge(const MatchEvidence *evidence, const MatchLimits *limits) {
    if (!match_beats_chance(evidence, limits)) {
        return MATCH_CHANCE;
    }
    bool is_mark = is_confined(evidence, limits) || is_overlay(evidence, limits) ||
                   is_typeface(evidence, limits) || is_row_of_print(evidence, limits) ||
                   is_sibling(evidence, limits);
    return is_mark ? MATCH_SHARED_MARK : MATCH_VERIFIED;
}
