#include "engine/geometry/significance.h"

#include "base/numbers.h"

#include <math.h>

/* More inliers than this would only add to a certainty. */
enum { MOST_WEIGHED = 128 };

/* False matches land where the features are, so their density is measured, in cells of this grid. */
enum { GRID_SIDE = 8 };

/* A patch reaches about this many times its keypoint's scale. */
static const float PATCH_SCALES = 10;

/* An epipolar match may slide about this far along its line and still move as its neighbours do. */
static const double EPIPOLAR_SLIDE = 0.1;

/* So many matches fit a model whatever they are. Keypoints' scales and angles leave less freedom than points
 * alone would. */
static const double FREE_MATCHES[] = {[MODEL_HOMOGRAPHY] = 3, [MODEL_EPIPOLAR] = 5};

/* About so many are fitted to a pair, and each is a chance for a coincidence. */
static const double MODELS_TRIED = 1000;

/* In frame units, around the matches. It gives the grid an area also when they lie on one line. */
static const float GRID_MARGIN = 0.01F;

typedef struct {
    float left, top, cell_width, cell_height;
    int counts[GRID_SIDE][GRID_SIDE];
} Density;

static int *cell_of(Density *density, const Tentative *match) {
    return &density->counts[clamp_int((int)((match->b_y - density->top) / density->cell_height), 0,
                                      GRID_SIDE - 1)]
                           [clamp_int((int)((match->b_x - density->left) / density->cell_width), 0,
                                      GRID_SIDE - 1)];
}

static void measure_density(const Tentatives *matches, Density *density) {
    float right = -INFINITY;
    float bottom = -INFINITY;
    *density = (Density){.left = INFINITY, .top = INFINITY};
    for (const Tentative *match = matches->items; match < matches->items + matches->count; match++) {
        density->left = min_float(density->left, match->b_x - GRID_MARGIN);
        density->top = min_float(density->top, match->b_y - GRID_MARGIN);
        right = max_float(right, match->b_x + GRID_MARGIN);
        bottom = max_float(bottom, match->b_y + GRID_MARGIN);
    }
    density->cell_width = (right - density->left) / GRID_SIDE;
    density->cell_height = (bottom - density->top) / GRID_SIDE;
    for (int i = 0; i < matches->count; i++) {
        ++*cell_of(density, &matches->items[i]);
    }
}

/* Patches that overlap see the same pixels, and share one vote. */
static double independence(const Tentative *items, Subset inliers, const Tentative *match) {
    float sharing = 0;
    for (int i = 0; i < inliers.count; i++) {
        const Tentative *other = &items[inliers.items[i]];
        float x = other->b_x - match->b_x;
        float y = other->b_y - match->b_y;
        float small = min_float(match->b_scale, other->b_scale);
        float large = max_float(match->b_scale, other->b_scale);
        sharing += max_float(1 - sqrtf(x * x + y * y) / (PATCH_SCALES * large), 0) * small / large;
    }
    return 1 / sharing;
}

/* Of n false matches, k fall where a model wants them with a probability of at most (n p e / k)^k. Here each
 * inlier has its own p, and its own n: its rank by distinctiveness. */
double significance_of(const Tentatives *matches, Subset inliers, Model model) {
    if (inliers.count == 0) {
        return -INFINITY;
    }
    Density density;
    measure_density(matches, &density);
    Subset weighed = {inliers.items, min_int(inliers.count, MOST_WEIGHED)};
    double votes = 0;
    double surprise = 0;
    for (int i = 0; i < weighed.count; i++) {
        const Tentative *match = &matches->items[weighed.items[i]];
        double area = match->slack * (model == MODEL_HOMOGRAPHY ? M_PI * match->slack : EPIPOLAR_SLIDE);
        double chance = area * *cell_of(&density, match) /
                        (matches->count * (double)density.cell_width * density.cell_height);
        double vote = independence(matches->items, weighed, match);
        surprise += vote * fmax(-log10(chance * M_E * (weighed.items[i] + 1) / (i + 1)), 0);
        votes += vote;
    }
    return surprise * (1 - FREE_MATCHES[model] / votes) - log10(MODELS_TRIED);
}
