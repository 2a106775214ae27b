#include "engine/search/search.h"

#include <math.h>

/* The matches of an unrelated pair are worth up to about this much, and less with fewer features than these.
 */
static const float CHANCE_WORTH = 3;
enum { AMPLE_FEATURES = 1000 };

static const float SPREADS_A_WORTH = 1.7F;

/* A pasted mark is likelier to be a watermark than the subject, so it counts for only this share. */
static const float MARK_SHARE = 0.5F;

static const float CHANCE_SCORE = 6;
static const float HALF_SURE_EXCESS = 12;

GyreStatus search_load_view(const Collection *collection, ImageId image, View *view, GyreError *error) {
    *view = (View){0};
    Features oriented;
    Features upright = {0};
    GyreStatus status = catalog_features(collection->catalog, image, FEATURES_ORIENTED, &oriented, error);
    if (status == GYRE_OK) {
        status = catalog_features(collection->catalog, image, FEATURES_UPRIGHT, &upright, error);
    }
    if (status != GYRE_OK) {
        features_free(&oriented);
        return status;
    }
    return view_of_kinds(collection->index->engine->level, &oriented, &upright, view, error);
}

bool search_is_copy(const Search *search, const Comparison *comparison) {
    return 2 * comparison->worth > view_features(&search->view, FEATURES_ORIENTED).count;
}

float search_geometry_score(const View *view, const Comparison *comparison) {
    float fullness = powf(fminf((float)(view->features.count + 1) / AMPLE_FEATURES, 1), 0.25F);
    float score = SPREADS_A_WORTH * fmaxf((float)comparison->worth / fullness - CHANCE_WORTH, 0);
    return comparison->is_pasted_mark ? MARK_SHARE * score : score;
}

float search_confidence(float score) {
    float excess = fmaxf(score - CHANCE_SCORE, 0);
    return excess / (excess + HALF_SURE_EXCESS);
}
