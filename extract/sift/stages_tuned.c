/* SIFT with the passes over whole images in our vector kernels. VLFeat locates and orients each keypoint, on
 * a small tile around it. */
#include "base/numbers.h"
#include "extract/sift/shape.h"
#include "extract/sift/smooth.h"
#include "extract/sift/stages.h"
#include "extract/sift/vlfeat.h"

#include <math.h>
#include <string.h>

enum {
    /* A tile gives VLFeat the four levels around an extremum, and room to move it by a pixel. */
    TILE_RADIUS = 2,
    TILE_SIDE = 2 * TILE_RADIUS + 1,
    TILE_LEVELS = 4,
    /* Orientations look 4.5 sigma far, and a keypoint's sigma is under 4.6 of its octave's pixels. */
    WINDOW_RADIUS = 21,
    WINDOW_SIDE = 2 * WINDOW_RADIUS + 1
};

/* A descriptor's cell is this many sigmas wide. */
static const float CELL_SIGMAS = 3;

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
                   Sites *sites) {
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

    Site site = vlfeat_site(tile, &tile->keys[0], index);
    site.x += ldexpf((float)(x - TILE_RADIUS), octave->exponent);
    site.y += ldexpf((float)(y - TILE_RADIUS), octave->exponent);
    return sites_append(sites, site);
}

static bool search_octave(SiftWorkspace *workspace, int index, float min_contrast, Sites *sites) {
    const Octave *octave = &workspace->space.octaves[index];
    float levels[TILE_LEVELS * TILE_SIDE * TILE_SIDE];
    float differences[TILE_LEVELS * TILE_SIDE * TILE_SIDE];
    VlSiftKeypoint keypoints[TILE_SIDE * TILE_SIDE];
    VlSiftFilt tile = vlfeat_view(octave->exponent, TILE_SIDE, TILE_SIDE);
    tile.octave = levels;
    tile.dog = differences;
    tile.keys = keypoints;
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
                    !locate(&tile, &workspace->space, index, level, x, y, sites)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool detect(SiftWorkspace *workspace, const Picture *picture, int first_exponent, float min_contrast,
                   Sites *sites) {
    if (!scale_space_lay_out(&workspace->space, picture->width, picture->height, first_exponent, true)) {
        return false;
    }
    for (int i = 0; i < workspace->space.octave_count; i++) {
        if (!sift_workspace_reserve(workspace, smooth_scratch_size(workspace->space.octaves[i].width))) {
            return false;
        }
        smooth_octave(workspace, picture, i);
        if (!search_octave(workspace, i, min_contrast, sites)) {
            return false;
        }
    }
    return true;
}

static int orient(SiftWorkspace *workspace, const Site *site, double angles[MAX_ORIENTATIONS]) {
    const Octave *octave = &workspace->space.octaves[site->octave];
    float shrink = ldexpf(1, -octave->exponent);
    int radius = min_int((int)(4.5F * site->sigma * shrink), WINDOW_RADIUS);
    int x = (int)(site->x * shrink + 0.5F);
    int y = (int)(site->y * shrink + 0.5F);
    int left = max_int(x - radius, 1);
    int top = max_int(y - radius, 1);
    int width = min_int(x + radius, octave->width - 2) - left + 1;
    int height = min_int(y + radius, octave->height - 2) - top + 1;

    float gradients[2 * (WINDOW_SIDE * WINDOW_SIDE + KERNEL_OVERRUN)];
    for (int row = 0; row < height; row++) {
        workspace->kernels->polar_gradients(octave_row(octave, site->level, top + row) + left, octave->stride,
                                            width, gradients + 2 * row * width);
    }

    VlSiftFilt window = vlfeat_view(0, width, height);
    window.grad = gradients;
    window.grad_o = window.o_cur;
    Site within = {.x = site->x * shrink - (float)left,
                   .y = site->y * shrink - (float)top,
                   .sigma = site->sigma * shrink};
    VlSiftKeypoint keypoint = vlfeat_keypoint(&within, 0);
    return vl_sift_calc_keypoint_orientations(&window, angles, &keypoint);
}

static void describe(SiftWorkspace *workspace, const Site *sites, int count,
                     float descriptors[PATCH_LANES][SIFT_SIZE]) {
    const float sample_cells = (float)(SIFT_SIDE + 1) / PATCH_SIDE;
    PatchGradients gradients;
    for (int lane = 0; lane < PATCH_LANES; lane++) {
        Patch patch =
            site_patch(&workspace->space, &sites[min_int(lane, count - 1)], sample_cells * CELL_SIGMAS);
        workspace->kernels->sample_patch(&patch, gradients.along[lane], gradients.across[lane]);
    }

    /* Linear sharing between neighbouring cells, under a Gaussian window whose sigma is two cells. */
    float weights[SIFT_SIDE][PATCH_SIDE];
    for (int sample = 0; sample < PATCH_SIDE; sample++) {
        float position = ((float)sample - 0.5F * (PATCH_SIDE - 1)) * sample_cells;
        float window = expf(-position * position / 8);
        for (int cell = 0; cell < SIFT_SIDE; cell++) {
            weights[cell][sample] = window * max_float(1 - fabsf(position - ((float)cell - 1.5F)), 0);
        }
    }
    workspace->kernels->bin_patches(&gradients, (const float(*)[PATCH_SIDE])weights, descriptors);
}

const SiftStages sift_stages_tuned = {detect, orient, describe};
