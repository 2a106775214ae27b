/* SIFT with the passes over whole images in our vector kernels. VLFeat locates each keypoint on a small tile
 * around it, and orients it from the sums of its gradients. */
#include "base/numbers.h"
#include "extract/sift/shape.h"
#include "extract/sift/smooth.h"
#include "extract/sift/stages.h"
#include "extract/sift/vlfeat.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* A tile gives VLFeat the four levels around an extremum, and room to move it by a pixel. */
    TILE_RADIUS = 2,
    TILE_SIDE = 2 * TILE_RADIUS + 1,
    TILE_LEVELS = 4
};

/* A descriptor's cell is this many sigmas wide. */
static const float CELL_SIGMAS = 3;

/* The Gaussian under which orientations are found, in the keypoint's sigmas, and how far it reaches in its
 * own. */
static const float WINDOW_SIGMAS = 1.5F;
static const float WINDOW_REACH = 3;

/* VLFeat's window takes in pixels whose squared distance is this much over its radius's. */
static const float WINDOW_RIM = 0.6F;

/* VLFeat looks closer at any extremum that reaches this share of the threshold. */
static const float CANDIDATE_SHARE = 0.8F;

static inline float difference(const float *pixel, ptrdiff_t plane) {
    return pixel[plane] - pixel[0];
}

/* Drops, cheaply, most of what VLFeat would refuse: ridges, and points that a diagonal neighbour beats. */
static bool is_worth_locating(const Octave *octave, int level, int x, int y) {
    ptrdiff_t stride = octave->stride;
    ptrdiff_t plane = stride * octave->height;
    const float *pixel = octave_row(octave, level, y) + x;
    float value = difference(pixel, plane);
    float xx = difference(pixel - 1, plane) + difference(pixel + 1, plane) - 2 * value;
    float yy = difference(pixel - stride, plane) + difference(pixel + stride, plane) - 2 * value;
    float xy = 0.25F * (difference(pixel + stride + 1, plane) + difference(pixel - stride - 1, plane) -
                        difference(pixel + stride - 1, plane) - difference(pixel - stride + 1, plane));
    /* VLFeat's own bound is 12.1; the point may yet move by a pixel. */
    if ((xx + yy) * (xx + yy) >= 16 * (xx * yy - xy * xy)) {
        return false;
    }

    float sign = value > 0 ? 1 : -1;
    int not_below = 0;
    for (int step = -1; step <= 1; step++) {
        for (int dy = -1; dy <= 1; dy++) {
            for (int dx = -1; dx <= 1; dx++) {
                not_below +=
                    sign * difference(pixel + step * plane + dy * stride + dx, plane) >= sign * value;
            }
        }
    }
    return not_below == 1;
}

static bool locate(VlSiftFilt *tile, const ScaleSpace *space, int index, int level, int x, int y,
                   OctaveKeypoints *keypoints) {
    const Octave *octave = &space->octaves[index];
    for (int step = 0; step < TILE_LEVELS; step++) {
        for (int row = 0; row < TILE_SIDE; row++) {
            memcpy(tile->octave + (step * TILE_SIDE + row) * TILE_SIDE,
                   octave_row(octave, level - 1 + step, y - TILE_RADIUS + row) + x - TILE_RADIUS,
                   TILE_SIDE * sizeof(float));
        }
    }
    tile->s_min = level - 1;
    tile->s_max = level + 2;
    vl_sift_detect(tile);
    if (tile->nkeys == 0) {
        return true;
    }

    OctaveKeypoint keypoint = keypoint_from_vlfeat(tile, &tile->keys[0], index);
    keypoint.x += ldexpf((float)(x - TILE_RADIUS), octave->exponent);
    keypoint.y += ldexpf((float)(y - TILE_RADIUS), octave->exponent);
    return keypoints_append(keypoints, keypoint);
}

static bool search_octave(SiftWorkspace *workspace, int index, float min_contrast,
                          OctaveKeypoints *keypoints) {
    const Octave *octave = &workspace->space.octaves[index];
    float levels[TILE_LEVELS * TILE_SIDE * TILE_SIDE];
    float differences[TILE_LEVELS * TILE_SIDE * TILE_SIDE];
    VlSiftKeypoint found[TILE_SIDE * TILE_SIDE];
    VlSiftFilt tile = vlfeat_view(octave->exponent, TILE_SIDE, TILE_SIDE);
    tile.octave = levels;
    tile.dog = differences;
    tile.keys = found;
    tile.keys_res = TILE_SIDE * TILE_SIDE;
    tile.peak_thresh = min_contrast;

    uint8_t *marks = (uint8_t *)workspace->scratch;
    for (int y = TILE_RADIUS; y < octave->height - TILE_RADIUS; y++) {
        workspace->kernels->mark_extrema(octave, y, CANDIDATE_SHARE * min_contrast, marks);
        for (int start = 0; start < octave->width; start += 8) {
            uint64_t bits;
            memcpy(&bits, marks + start, sizeof bits);
            for (; bits != 0; bits &= bits - 1) {
                int x = start + __builtin_ctzll(bits) / 8;
                int level = __builtin_ctzll(bits) % 8;
                if (x >= TILE_RADIUS && x < octave->width - TILE_RADIUS &&
                    is_worth_locating(octave, level, x, y) &&
                    !locate(&tile, &workspace->space, index, level, x, y, keypoints)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool detect(SiftWorkspace *workspace, const Picture *picture, int first_exponent, float min_contrast,
                   OctaveKeypoints *keypoints) {
    if (!scale_space_lay_out(&workspace->space, picture->width, picture->height, first_exponent, true)) {
        return false;
    }
    for (int i = 0; i < workspace->space.octave_count; i++) {
        if (!sift_workspace_reserve(workspace, smooth_scratch_size(workspace->space.octaves[i].width))) {
            return false;
        }
        smooth_octave(workspace, picture, i);
        if (!search_octave(workspace, i, min_contrast, keypoints)) {
            return false;
        }
    }
    return true;
}

/* Each weight is the one before times a ratio that changes by a constant factor. */
static void fill_gaussian(float middle, float sigma, int count, float *weights) {
    float rate = -0.5F / (sigma * sigma);
    float weight = expf(rate * middle * middle);
    float ratio = expf(rate * (1 - 2 * middle));
    float factor = expf(2 * rate);
    for (int i = 0; i < count; i++) {
        weights[i] = weight;
        weight *= ratio;
        ratio *= factor;
    }
}

static void place_window(const ScaleSpace *space, const OctaveKeypoint *keypoint, OrientationWindow *window) {
    const Octave *octave = &space->octaves[keypoint->octave];
    float shrink = ldexpf(1, -octave->exponent);
    float sigma = WINDOW_SIGMAS * keypoint->sigma * shrink;
    int radius = min_int((int)(WINDOW_REACH * sigma), WINDOW_RADIUS);
    int x = (int)(keypoint->x * shrink + 0.5F);
    int y = (int)(keypoint->y * shrink + 0.5F);
    int left = max_int(x - radius, 1);
    int top = max_int(y - radius, 1);
    *window = (OrientationWindow){.corner = octave_row(octave, keypoint->level, top) + left,
                                  .width = min_int(x + radius, octave->width - 2) - left + 1,
                                  .height = min_int(y + radius, octave->height - 2) - top + 1,
                                  .stride = octave->stride,
                                  .x = keypoint->x * shrink - (float)left,
                                  .y = keypoint->y * shrink - (float)top,
                                  .squared_radius = (float)(radius * radius) + WINDOW_RIM};
    fill_gaussian(window->x, sigma, window->width, window->column_weights);
    fill_gaussian(window->y, sigma, window->height, window->row_weights);
}

/* VLFeat shares a gradient between the two bins beside it, linearly. So one gradient can stand for all of a
 * sector, and VLFeat gets a row of those, under a window so wide that it weighs them alike. */
static int orient(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, double angles[MAX_ORIENTATIONS]) {
    OrientationWindow window;
    Sector sectors[ORIENTATION_BINS];
    place_window(&workspace->space, keypoint, &window);
    workspace->kernels->sum_sectors(&window, sectors);

    float gradients[ORIENTATION_BINS][2];
    for (int i = 0; i < ORIENTATION_BINS; i++) {
        float place = (float)i - 0.5F + sectors[i].moment / max_float(sectors[i].length, FLT_MIN);
        gradients[i][0] = sectors[i].length;
        gradients[i][1] =
            (place < 0 ? place + ORIENTATION_BINS : place) * (float)(2 * M_PI / ORIENTATION_BINS);
    }
    VlSiftFilt row = vlfeat_view(0, ORIENTATION_BINS, 1);
    row.grad = (float *)gradients;
    row.grad_o = row.o_cur;
    VlSiftKeypoint theirs =
        keypoint_to_vlfeat(&(OctaveKeypoint){.sigma = ORIENTATION_BINS * ORIENTATION_BINS}, 0);
    return vl_sift_calc_keypoint_orientations(&row, angles, &theirs);
}

static CellWeights cell_weights;

/* Linear sharing between neighbouring cells, under a Gaussian window whose sigma is two cells. */
__attribute__((constructor)) static void fill_cell_weights(void) {
    for (int sample = 0; sample < PATCH_SIDE; sample++) {
        float window = expf(-sample_position(sample) * sample_position(sample) / 8);
        for (int cell = 0; cell < SIFT_SIDE; cell++) {
            cell_weights.of[cell][sample] = window * max_float(1 - sample_offset(sample, cell), 0);
        }
    }
}

static void describe(SiftWorkspace *workspace, const OctaveKeypoint *keypoint, float descriptor[SIFT_SIZE]) {
    Patch patch =
        keypoint_patch(&workspace->space, keypoint, CELL_SIGMAS * (sample_position(1) - sample_position(0)));
    PatchGradients gradients;
    workspace->kernels->sample_patch(&patch, &gradients);
    workspace->kernels->bin_patch(&gradients, &cell_weights, descriptor);
}

const SiftStages sift_stages_tuned = {detect, orient, describe};
