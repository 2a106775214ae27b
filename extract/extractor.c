#include "extract/extractor.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include "extract/sift/budget.h"
#include "extract/sift/stages.h"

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

static bool orient_sites(const SiftStages *stages, SiftWorkspace *workspace, const Sites *sites,
                         const ExtractSettings *settings, Sites *oriented) {
    size_t budget = (size_t)settings->max_features;
    for (size_t i = 0; i < sites->count && oriented->count < budget; i++) {
        Site site = sites->items[i];
        double angles[MAX_ORIENTATIONS] = {0};
        int count = settings->upright ? 1 : stages->orient(workspace, &site, angles);
        for (int k = 0; k < count && oriented->count < budget; k++) {
            site.angle = (float)(angles[k] < 0 ? angles[k] + 2 * M_PI : angles[k]);
            if (!sites_append(oriented, site)) {
                return false;
            }
        }
    }
    return true;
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

GyreStatus extractor_run(Extractor *extractor, const Picture *picture, const ExtractSettings *settings,
                         Features *features, GyreError *error) {
    const SiftStages *stages = settings->plain_vlfeat ? &sift_stages_plain : &sift_stages_tuned;
    SiftWorkspace *workspace = &extractor->workspace;
    int first_exponent = picture->width * picture->height < settings->double_below ? -1 : 0;
    Sites found = {0};
    Sites oriented = {0};
    *features = (Features){0};

    bool done =
        stages->detect(workspace, picture, first_exponent, (float)settings->min_contrast, &found) &&
        budget_choose(&found, picture->width, picture->height, settings->max_features) &&
        orient_sites(stages, workspace, &found, settings, &oriented) &&
        features_new(picture->full_width, picture->full_height, (int)oriented.count, features, error) ==
            GYRE_OK &&
        describe_sites(stages, workspace, &oriented, picture->height, settings->single_size, features);
    if (done) {
        place_keypoints(&oriented, picture, features->keypoints);
    } else {
        features_free(features);
    }
    free(found.items);
    free(oriented.items);
    return done ? GYRE_OK : FAIL_MEMORY(error);
}
