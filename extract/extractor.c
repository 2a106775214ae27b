#include "extract/extractor.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include "extract/sift/budget.h"
#include "extract/sift/hessian.h"
#include "extract/sift/shape.h"

#include <math.h>
#include <stdlib.h>

/* A descriptor is the mean of SIFT over patches this many levels larger than the keypoint's own (domain-size
 * pooling: Dong and Soatto, CVPR 2015). Stored descriptors depend on these, so they belong to the index
 * format. */
static const int POOLED_STEPS[] = {-1, 1, 3};

/* SIFT's usual scaling of a unit descriptor to bytes. */
static const float BYTE_SCALE = 512;

struct Extractor {
    SiftWorkspace workspace;
};

Extractor *extractor_new(CpuLevel level) {
    Extractor *extractor = calloc(1, sizeof *extractor);
    if (extractor != NULL) {
        extractor->workspace.kernels = sift_kernels(level);
    }
    return extractor;
}

void extractor_delete(Extractor *extractor) {
    if (extractor != NULL) {
        sift_workspace_free(&extractor->workspace);
        free(extractor);
    }
}

/* A keypoint may have several orientations, and each takes a place in the budget. */
static bool orient_keypoints(const SiftStages *stages, SiftWorkspace *workspace, OctaveKeypoints *keypoints,
                             size_t budget) {
    OctaveKeypoints oriented = {0};
    bool done = true;
    for (size_t i = 0; done && i < keypoints->count && oriented.count < budget; i++) {
        OctaveKeypoint keypoint = keypoints->items[i];
        double angles[MAX_ORIENTATIONS];
        int count = stages->orient(workspace, &keypoint, angles);
        for (int k = 0; done && k < count && oriented.count < budget; k++) {
            keypoint.angle = (float)(angles[k] < 0 ? angles[k] + 2 * M_PI : angles[k]);
            done = keypoints_append(&oriented, keypoint);
        }
    }
    free(keypoints->items);
    *keypoints = oriented;
    return done;
}

static void store_descriptor(const float sum[SIFT_SIZE], uint8_t *restrict bytes) {
    float squares[SIFT_BINS] = {0};
    for (int i = 0; i < SIFT_SIZE; i += SIFT_BINS) {
        for (int bin = 0; bin < SIFT_BINS; bin++) {
            squares[bin] += sum[i + bin] * sum[i + bin];
        }
    }
    float total = 1e-12F;
    for (int bin = 0; bin < SIFT_BINS; bin++) {
        total += squares[bin];
    }

    float factor = BYTE_SCALE / sqrtf(total);
    for (int i = 0; i < SIFT_SIZE; i++) {
        bytes[i] = (uint8_t)(int)min_float(sum[i] * factor + 0.5F, UINT8_MAX);
    }
}

static const SiftStages *stages_for(const ExtractSettings *settings) {
    return settings->plain_vlfeat ? &sift_stages_plain : &sift_stages_tuned;
}

static void describe_keypoint(SiftWorkspace *workspace, const ExtractSettings *settings, FeatureKind kind,
                              OctaveKeypoint keypoint, uint8_t *bytes) {
    /* VLFeat's SIFT describes only round patches. */
    const SiftStages *stages = kind == FEATURES_ORIENTED ? stages_for(settings) : &sift_stages_tuned;
    if (kind == FEATURES_UPRIGHT && !settings->round_patches) {
        keypoint_adapt_shape(workspace, &keypoint);
    }
    float sum[SIFT_SIZE] = {0};
    for (size_t size = 0; size < (settings->single_size ? 1 : COUNT_OF(POOLED_STEPS)); size++) {
        OctaveKeypoint resized =
            keypoint_resize(&workspace->space, keypoint, settings->single_size ? 0 : POOLED_STEPS[size]);
        float descriptor[SIFT_SIZE];
        stages->describe(workspace, &resized, descriptor);
        for (int i = 0; i < SIFT_SIZE; i++) {
            sum[i] += descriptor[i];
        }
    }
    store_descriptor(sum, bytes);
}

/* Both kinds together, level by level and from the top down, so that patches find their pixels in the cache.
 */
static bool describe_keypoints(SiftWorkspace *workspace, const ExtractSettings *settings,
                               const OctaveKeypoints keypoints[FEATURE_KINDS], int height,
                               Features features[FEATURE_KINDS]) {
    Ranked *order =
        array_new(keypoints[FEATURES_ORIENTED].count + keypoints[FEATURES_UPRIGHT].count, sizeof *order);
    if (order == NULL) {
        return false;
    }
    size_t count = 0;
    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        for (size_t i = 0; i < keypoints[kind].count; i++) {
            const OctaveKeypoint *keypoint = &keypoints[kind].items[i];
            order[count++] = (Ranked){-(float)(keypoint->octave * OCTAVE_STEPS + keypoint->level) -
                                          keypoint->y / (float)height,
                                      (uint32_t)(i * FEATURE_KINDS + kind)};
        }
    }
    ranking_sort(order, count, count);

    for (size_t i = 0; i < count; i++) {
        FeatureKind kind = order[i].item % FEATURE_KINDS;
        int feature = (int)(order[i].item / FEATURE_KINDS);
        describe_keypoint(workspace, settings, kind, keypoints[kind].items[feature],
                          features_descriptor(&features[kind], feature));
    }
    free(order);
    return true;
}

static void place_keypoints(const OctaveKeypoints *keypoints, const Picture *picture, Keypoint *placed) {
    float scale_x = (float)picture->full_width / (float)picture->width;
    float scale_y = (float)picture->full_height / (float)picture->height;
    for (size_t i = 0; i < keypoints->count; i++) {
        const OctaveKeypoint *keypoint = &keypoints->items[i];
        placed[i] = (Keypoint){(keypoint->x + 0.5F) * scale_x - 0.5F, (keypoint->y + 0.5F) * scale_y - 0.5F,
                               keypoint->sigma * scale_x, keypoint->angle};
    }
}

/* Chooses the keypoints of one kind, and makes its features but for their descriptors. */
static bool choose_features(SiftWorkspace *workspace, const OctaveKeypoints *found, const Picture *picture,
                            const ExtractSettings *settings, FeatureKind kind, OctaveKeypoints *keypoints,
                            Features *features) {
    double ratio = kind == FEATURES_UPRIGHT ? settings->upright_ratio : 1;
    size_t budget = min_size((size_t)lround(ratio * settings->max_features), MAX_FEATURES);
    bool done =
        budget_choose(found, picture->width, picture->height, kind, budget, keypoints) &&
        (kind != FEATURES_ORIENTED || orient_keypoints(stages_for(settings), workspace, keypoints, budget)) &&
        features_new(picture->full_width, picture->full_height, (int)keypoints->count, features, NULL) ==
            GYRE_OK;
    if (done) {
        place_keypoints(keypoints, picture, features->keypoints);
    }
    return done;
}

GyreStatus extractor_run(Extractor *extractor, const Picture *picture, const ExtractSettings *settings,
                         Features *oriented, Features *upright, GyreError *error) {
    Features *wanted[FEATURE_KINDS] = {[FEATURES_ORIENTED] = oriented, [FEATURES_UPRIGHT] = upright};
    Features made[FEATURE_KINDS] = {0};
    SiftWorkspace *workspace = &extractor->workspace;
    int first_exponent = picture->width * picture->height < settings->double_below ? -1 : 0;
    OctaveKeypoints found = {0};
    bool done = stages_for(settings)->detect(workspace, picture, first_exponent,
                                             (float)settings->min_contrast, &found);
    if (done && settings->hessian) {
        found.count = 0;
        done = hessian_detect(&workspace->space, (float)settings->min_contrast, &found);
    }
    OctaveKeypoints chosen[FEATURE_KINDS] = {0};
    for (FeatureKind kind = 0; done && kind < FEATURE_KINDS; kind++) {
        done = wanted[kind] == NULL ||
               choose_features(workspace, &found, picture, settings, kind, &chosen[kind], &made[kind]);
    }
    free(found.items);
    done = done && describe_keypoints(workspace, settings, chosen, picture->height, made);

    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        free(chosen[kind].items);
        if (!done) {
            features_free(&made[kind]);
        }
        if (wanted[kind] != NULL) {
            *wanted[kind] = made[kind];
        }
    }
    return done ? GYRE_OK : FAIL_MEMORY(error);
}
