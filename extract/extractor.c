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

/* A site may have several orientations, and each takes a place in the budget. */
static bool orient_sites(const SiftStages *stages, SiftWorkspace *workspace, Sites *sites, size_t budget) {
    Sites oriented = {0};
    bool done = true;
    for (size_t i = 0; done && i < sites->count && oriented.count < budget; i++) {
        Site site = sites->items[i];
        double angles[MAX_ORIENTATIONS];
        int count = stages->orient(workspace, &site, angles);
        for (int k = 0; done && k < count && oriented.count < budget; k++) {
            site.angle = (float)(angles[k] < 0 ? angles[k] + 2 * M_PI : angles[k]);
            done = sites_append(&oriented, site);
        }
    }
    free(sites->items);
    *sites = oriented;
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

static void describe_group(const SiftStages *stages, SiftWorkspace *workspace, const Sites *sites,
                           const Ranked *group, int count, bool single_size, Features *features) {
    float sums[PATCH_LANES][SIFT_SIZE] = {0};
    for (int size = 0; size < (single_size ? 1 : (int)COUNT_OF(POOLED_STEPS)); size++) {
        Site resized[PATCH_LANES];
        for (int i = 0; i < count; i++) {
            resized[i] = site_resize(&workspace->space, sites->items[group[i].item],
                                     single_size ? 0 : POOLED_STEPS[size]);
        }
        float descriptors[PATCH_LANES][SIFT_SIZE];
        stages->describe(workspace, resized, count, descriptors);
        for (int i = 0; i < count; i++) {
            for (int k = 0; k < SIFT_SIZE; k++) {
                sums[i][k] += descriptors[i][k];
            }
        }
    }
    for (int i = 0; i < count; i++) {
        store_descriptor(sums[i], features_descriptor(features, (int)group[i].item));
    }
}

static bool describe_sites(const SiftStages *stages, SiftWorkspace *workspace, const Sites *sites, int height,
                           bool single_size, Features *features) {
    /* Level by level and from the top down, so that patches find their pixels in the cache. */
    Ranked *order = array_new(sites->count, sizeof *order);
    if (order == NULL) {
        return false;
    }
    for (size_t i = 0; i < sites->count; i++) {
        const Site *site = &sites->items[i];
        order[i] = (Ranked){-(float)(site->octave * OCTAVE_STEPS + site->level) - site->y / (float)height,
                            (uint32_t)i};
    }
    ranking_sort(order, sites->count, sites->count);

    for (size_t first = 0; first < sites->count; first += PATCH_LANES) {
        describe_group(stages, workspace, sites, order + first,
                       (int)min_size(PATCH_LANES, sites->count - first), single_size, features);
    }
    free(order);
    return true;
}

static void place_keypoints(const Sites *sites, const Picture *picture, Keypoint *keypoints) {
    float scale_x = (float)picture->full_width / (float)picture->width;
    float scale_y = (float)picture->full_height / (float)picture->height;
    for (size_t i = 0; i < sites->count; i++) {
        const Site *site = &sites->items[i];
        keypoints[i] = (Keypoint){(site->x + 0.5F) * scale_x - 0.5F, (site->y + 0.5F) * scale_y - 0.5F,
                                  site->sigma * scale_x, site->angle};
    }
}

static const SiftStages *stages_for(const ExtractSettings *settings) {
    return settings->plain_vlfeat ? &sift_stages_plain : &sift_stages_tuned;
}

static bool make_features(SiftWorkspace *workspace, const Sites *found, const Picture *picture,
                          const ExtractSettings *settings, FeatureKind kind, Features *features) {
    /* VLFeat's SIFT describes only round patches. */
    const SiftStages *stages = kind == FEATURES_ORIENTED ? stages_for(settings) : &sift_stages_tuned;
    size_t budget = (size_t)settings->max_features;
    Sites sites = {0};
    bool done = budget_choose(found, picture->width, picture->height, kind, budget, &sites) &&
                (kind != FEATURES_ORIENTED || orient_sites(stages, workspace, &sites, budget));
    for (size_t i = 0; kind == FEATURES_UPRIGHT && !settings->round_patches && i < sites.count; i++) {
        site_adapt_shape(workspace, &sites.items[i]);
    }
    done = done &&
           features_new(picture->full_width, picture->full_height, (int)sites.count, features, NULL) ==
               GYRE_OK &&
           describe_sites(stages, workspace, &sites, picture->height, settings->single_size, features);
    if (done) {
        place_keypoints(&sites, picture, features->keypoints);
    }
    free(sites.items);
    return done;
}

GyreStatus extractor_run(Extractor *extractor, const Picture *picture, const ExtractSettings *settings,
                         Features *oriented, Features *upright, GyreError *error) {
    Features *wanted[FEATURE_KINDS] = {[FEATURES_ORIENTED] = oriented, [FEATURES_UPRIGHT] = upright};
    Features made[FEATURE_KINDS] = {0};
    SiftWorkspace *workspace = &extractor->workspace;
    int first_exponent = picture->width * picture->height < settings->double_below ? -1 : 0;
    Sites found = {0};
    bool done = stages_for(settings)->detect(workspace, picture, first_exponent,
                                             (float)settings->min_contrast, &found);
    if (done && settings->hessian) {
        found.count = 0;
        done = hessian_detect(&workspace->space, (float)settings->min_contrast, &found);
    }
    for (FeatureKind kind = 0; done && kind < FEATURE_KINDS; kind++) {
        done = wanted[kind] == NULL || make_features(workspace, &found, picture, settings, kind, &made[kind]);
    }
    free(found.items);

    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        if (!done) {
            features_free(&made[kind]);
        }
        if (wanted[kind] != NULL) {
            *wanted[kind] = made[kind];
        }
    }
    return done ? GYRE_OK : FAIL_MEMORY(error);
}
