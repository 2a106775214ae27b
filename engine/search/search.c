#include "engine/search/search.h"

#include <math.h>

/* The matches of an unrelated pair score up to about this much, and less with fewer features than these.
 */
static const float CHANCE_MATCH_SCORE = 3;
enum { AMPLE_FEATURES = 1000 };

static const float SPREADS_A_MATCH = 1.7F;

/* A pasted mark is likelier to be a watermark than the subject, so it counts for only this share. */
static const float MARK_SHARE = 0.5F;

static const float CHANCE_SCORE = 6;
static const float HALF_SURE_EXCESS = 12;

bool search_is_copy(const Search *search, const Comparison *comparison) {
    return 2 * comparison->score > view_most_matches(&search->view);
}

float search_geometry_score(const View *view, const Comparison *comparison) {
    float fullness = powf(fminf((float)(view->features.count + 1) / AMPLE_FEATURES, 1), 0.25F);
    float score = SPREADS_A_MATCH * fmaxf((float)comparison->score / fullness - CHANCE_MATCH_SCORE, 0);
    return comparison->is_pasted_mark ? MARK_SHARE * score : score;
}

float search_confidence(float score) {
    float excess = fmaxf(score - CHANCE_SCORE, 0);
    return excess / (excess + HALF_SURE_EXCESS);
}
