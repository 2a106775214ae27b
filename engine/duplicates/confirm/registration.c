#include "engine/duplicates/confirm/registration.h"

#include "base/cholesky.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>

/* The map has only four unknowns, so it is fitted on a few small patches: one in each cell of a grid, chosen
 * among several tries. */
enum { SIDE = 24, PADDED_SIDE = SIDE + 2, MOST_GRID = 6, LEAST_GRID = 3, TRIES_A_SIDE = 4, MOST_STEPS = 8 };

/* The patches cover about this many pixels of the source, so the cost does not grow with the image. */
static const double SOURCE_PIXELS = 120e3;

/* In pixels of a level: how far off Gauss-Newton steps may start, and where they stop. */
static const double CAPTURE_RANGE = 1.5;
static const double SETTLED_STEP = 0.01;

/* Holds the map where it is when the patches are flat. */
static const double DAMPING = 200;

/* In pixels of the target: a map that is this near to the whole frame's is tried as that too. */
static const double SNAP_RANGE = 1;

/* The plainer of two explanations wins unless the other leaves less than this share of its error. */
static const double CLEARLY_BETTER = 0.9;

/* Settles it among filters that leave no excess. */
static const float RESIDUAL_WEIGHT = 0.005F;

/* Within this ratio of sizes, sharpening is an edit of its own, and no part of making a smaller copy. */
static const double LEAST_SHRINK_TO_SHARPEN = 1.1;
static const double MOST_UNSHARP = 3;

/* The change of an amount by which its effect is found. */
static const float UNSHARP_STEP = 0.2F;
enum { UNSHARP_STEPS = 4 };

/* Central differences understate the slopes of fine detail, so a full Gauss-Newton step would overshoot. */
static const double STEP_SHARE = 0.7;

/* In coarse pixels. A coarse level need only come near, as the next one refines its map. */
static const double COARSE_SETTLED_STEP = 0.2;

/* Of the target, on a grid that may be coarser than its own. */
typedef struct {
    int count;
    double coarseness;
    Intervals intervals; /* of its luma, on its own grid */
    Rect rects[MOST_GRID * MOST_GRID];
    float lumas[MOST_GRID * MOST_GRID][SIDE * SIDE];
} Patches;

/* From the pixels of a coarser grid on the target. */
static AxisMap coarsened(AxisMap map, double coarseness) {
    for (int axis = 0; axis < 2; axis++) {
        map.offset[axis] += map.scale[axis] * (coarseness - 1) / 2;
        map.scale[axis] *= coarseness;
    }
    return map;
}

static bool draw_luma(Resampler resampler, double coarseness, Rect rect, float *luma) {
    Pixel pixels[PADDED_SIDE * PADDED_SIDE];
    resampler.map = coarsened(resampler.map, coarseness);
    resampler.kernel = coarseness > 1 ? KERNEL_TRIANGLE : resampler.kernel;
    bool done = resample(&resampler, rect, pixels);
    for (int i = 0; done && i < rect.width * rect.height; i++) {
        luma[i] = luma_of(clip(pixels[i][0]), clip(pixels[i][1]), clip(pixels[i][2]));
    }
    return done;
}

/* The lesser of its slopes across and down: only a patch with both knows where it is. */
static int texture_of(const Window *target, Rect rect, int coarseness) {
    int across = 0;
    int down = 0;
    for (int y = rect.y; y < rect.y + rect.height - 2; y += 2) {
        for (int x = rect.x; x < rect.x + rect.width - 2; x += 2) {
            int green = window_pixel(target, x * coarseness, y * coarseness)[1];
            across += abs(green - window_pixel(target, (x + 2) * coarseness, y * coarseness)[1]);
            down += abs(green - window_pixel(target, x * coarseness, (y + 2) * coarseness)[1]);
        }
    }
    return min_int(across, down);
}

/* If there is such a place from `low` to `high`. */
static int on_block_grid(int place, int low, int high) {
    int before = place / BLOCK_SIDE * BLOCK_SIDE;
    return before >= low ? before : before + BLOCK_SIDE <= high ? before + BLOCK_SIDE : place;
}

static Rect most_textured(const Window *target, Rect area, int coarseness, int grid, int cell) {
    Rect best = {0, 0, min_int(SIDE, area.width), min_int(SIDE, area.height)};
    int last = grid * TRIES_A_SIDE - 1;
    for (int attempt = 0, most = -1; attempt < TRIES_A_SIDE * TRIES_A_SIDE; attempt++) {
        Rect rect = best;
        rect.x =
            area.x + (area.width - rect.width) * (cell % grid * TRIES_A_SIDE + attempt % TRIES_A_SIDE) / last;
        rect.y = area.y +
                 (area.height - rect.height) * (cell / grid * TRIES_A_SIDE + attempt / TRIES_A_SIDE) / last;
        rect.x = on_block_grid(rect.x, area.x, area.x + area.width - rect.width);
        rect.y = on_block_grid(rect.y, area.y, area.y + area.height - rect.height);
        int texture = texture_of(target, rect, coarseness);
        best = texture > most ? rect : best;
        most = max_int(most, texture);
    }
    return best;
}

/* The best of each cell of a grid, so that they are spread out. */
static bool choose_patches(const Window *target, Rect region, const Resampler *resampler, int coarseness,
                           Patches *patches) {
    double step = fabs(resampler->map.scale[0]);
    /* The margin keeps them off the edges, where resizers differ. */
    Rect area = rect_grow((Rect){region.x / coarseness, region.y / coarseness, region.width / coarseness,
                                 region.height / coarseness},
                          -3);
    int grid =
        clamp_int((int)(sqrt(SOURCE_PIXELS) / (SIDE * coarseness * fmax(step, 1))), LEAST_GRID, MOST_GRID);
    patches->count = area.width > 2 && area.height > 2 ? grid * grid : 0;
    patches->coarseness = coarseness;
    patches->intervals =
        (Intervals){.is_quantised = coarseness == 1 && target->quantisation.steps[PLANE_LUMA][0] > 0};
    for (int i = 0; i < BLOCK_SIZE; i++) {
        patches->intervals.steps[i] = target->quantisation.steps[PLANE_LUMA][i];
    }
    bool done = true;
    for (int i = 0; done && i < patches->count; i++) {
        patches->rects[i] = most_textured(target, area, coarseness, grid, i);
        done = draw_luma(resampler_plain(resampler->kernels, target, SAME_GRID), coarseness,
                         patches->rects[i], patches->lumas[i]);
    }
    return done;
}

/* By the excess where the target is a JPEG: a plain difference would favour a soft filter, which lacks what
 * compression took away. */
static float patch_error(const Patches *patches, int number, const ConfirmKernels *kernels,
                         const float *padded) {
    Rect rect = patches->rects[number];
    bool has_whole_blocks =
        rect.width == SIDE && rect.height == SIDE && rect.x % BLOCK_SIDE == 0 && rect.y % BLOCK_SIDE == 0;
    float target[PADDED_SIDE * PADDED_SIDE];
    int stride = rect.width + 2;
    float sum = 0;
    for (int i = 0; i < rect.width * rect.height; i++) {
        int place = (i / rect.width + 1) * stride + i % rect.width + 1;
        target[place] = patches->lumas[number][i];
        sum += (target[place] - padded[place]) * (target[place] - padded[place]);
    }
    float residual = sum / (float)(rect.width * rect.height);
    if (!patches->intervals.is_quantised || !has_whole_blocks) {
        return residual;
    }
    enum { BLOCKS = SIDE / BLOCK_SIDE };
    float excess = 0;
    for (int i = 0; i < BLOCKS * BLOCKS; i++) {
        int corner = (i / BLOCKS * BLOCK_SIDE + 1) * stride + i % BLOCKS * BLOCK_SIDE + 1;
        excess += kernels->measure_block(target + corner, padded + corner, stride, &patches->intervals)
                      .strict_excess;
    }
    return excess / (BLOCKS * BLOCKS) + RESIDUAL_WEIGHT * residual;
}

/* A mean square. Each patch counts by its root, so one with an edit in it does not decide. */
static bool measure_error(const Patches *patches, const Resampler *resampler, double *error) {
    double total = 0;
    for (int i = 0; i < patches->count; i++) {
        float padded[PADDED_SIDE * PADDED_SIDE] = {0};
        if (!draw_luma(*resampler, patches->coarseness, rect_grow(patches->rects[i], 1), padded)) {
            return false;
        }
        total += sqrtf(patch_error(patches, i, resampler->kernels, padded)) / (float)patches->count;
    }
    *error = total * total;
    return true;
}

/* The unknowns: a shift and a stretch along x, and the same along y. */
typedef struct {
    double normal[4 * 4], right[4];
} System;

static void add_patch(const float *target, const float *padded, Rect rect, const double middle[2],
                      const double half[2], System *system) {
    float xx = 0, xy = 0, yy = 0, x_pull = 0, y_pull = 0, energy = 0;
    int width = rect.width + 2;
    for (int y = 0; y < rect.height; y++) {
        for (int x = 0; x < rect.width; x++) {
            const float *here = padded + (y + 1) * width + x + 1;
            float across = (here[1] - here[-1]) / 2;
            float down = (here[width] - here[-width]) / 2;
            float residual = target[y * rect.width + x] - *here;
            xx += across * across;
            xy += across * down;
            yy += down * down;
            x_pull += across * residual;
            y_pull += down * residual;
            energy += residual * residual;
        }
    }
    /* A patch that a shift cannot mend counts for less. */
    double weight = 1 / (1 + energy / (xx + yy + DAMPING));
    const double factors[4] = {1, (rect.x + (rect.width - 1) / 2.0 - middle[0]) / half[0], 1,
                               (rect.y + (rect.height - 1) / 2.0 - middle[1]) / half[1]};
    for (int row = 0; row < 4; row++) {
        system->right[row] += weight * factors[row] * (row < 2 ? x_pull : y_pull);
        for (int column = 0; column < 4; column++) {
            system->normal[4 * row + column] += weight * factors[row] * factors[column] *
                                                (row / 2 != column / 2 ? xy
                                                 : row < 2             ? xx
                                                                       : yy);
        }
    }
}

static bool take_step(const Patches *patches, Rect region, Resampler *resampler, double *moved) {
    double coarseness = patches->coarseness;
    double half[2] = {region.width / 2.0 / coarseness, region.height / 2.0 / coarseness};
    double middle[2] = {region.x / coarseness + half[0], region.y / coarseness + half[1]};
    System system = {.normal = {[0] = DAMPING, [5] = DAMPING, [10] = DAMPING, [15] = DAMPING}};
    for (int i = 0; i < patches->count; i++) {
        float padded[PADDED_SIDE * PADDED_SIDE];
        if (!draw_luma(*resampler, coarseness, rect_grow(patches->rects[i], 1), padded)) {
            return false;
        }
        add_patch(patches->lumas[i], padded, patches->rects[i], middle, half, &system);
    }
    cholesky_factor(system.normal, 4);
    cholesky_solve(system.normal, 4, system.right);

    *moved = 0;
    for (int axis = 0; axis < 2; axis++) {
        double shift = fmin(fmax(STEP_SHARE * system.right[2 * axis], -1), 1);
        double stretch = fmin(fmax(STEP_SHARE * system.right[2 * axis + 1], -1), 1);
        AxisMap *map = &resampler->map;
        map->offset[axis] += map->scale[axis] * coarseness * (shift - stretch * middle[axis] / half[axis]);
        map->scale[axis] *= 1 + stretch / half[axis];
        *moved = fmax(*moved, fabs(shift) + fabs(stretch));
    }
    return true;
}

/* From coarse to fine. It leaves the patches of the finest level. */
static bool descend(const RegistrationTask *task, Resampler *resampler, Patches *patches) {
    int coarseness = 1;
    while (coarseness * CAPTURE_RANGE < task->uncertainty &&
           2 * coarseness * LEAST_GRID * SIDE < min_int(task->region.width, task->region.height)) {
        coarseness *= 2;
    }
    bool done = true;
    for (; done && coarseness >= 1; coarseness /= 2) {
        done = choose_patches(task->target, task->region, resampler, coarseness, patches);
        double moved = INFINITY;
        for (int step = 0;
             done && step < MOST_STEPS && moved > (coarseness > 1 ? COARSE_SETTLED_STEP : SETTLED_STEP);
             step++) {
            done = take_step(patches, task->region, resampler, &moved);
        }
    }
    return done;
}

static AxisMap whole_frame(const RegistrationTask *task, AxisMap map) {
    for (int axis = 0; axis < 2; axis++) {
        double scale = copysign(task->sizes[1][axis] / task->sizes[0][axis], map.scale[axis]);
        map.scale[axis] = scale;
        map.offset[axis] = scale / 2 + (scale > 0 ? -0.5 : task->sizes[1][axis] - 0.5);
    }
    return map;
}

static AxisMap whole_pixels(const RegistrationTask *task, AxisMap map) {
    const Rect *region = &task->region;
    for (int axis = 0; axis < 2; axis++) {
        double middle = axis == 0 ? region->x + region->width / 2.0 : region->y + region->height / 2.0;
        double sign = copysign(1, map.scale[axis]);
        map.offset[axis] = round(axis_map_apply(&map, axis, middle) - sign * middle);
        map.scale[axis] = sign;
    }
    return map;
}

/* The most, in pixels of the target, by which two maps differ within the region. */
static double distance_between(Rect region, const AxisMap *a, const AxisMap *b) {
    const int ends[2][2] = {{region.x, region.x + region.width}, {region.y, region.y + region.height}};
    double most = 0;
    for (int i = 0; i < 4; i++) {
        int axis = i / 2;
        double gap = axis_map_apply(a, axis, ends[axis][i % 2]) - axis_map_apply(b, axis, ends[axis][i % 2]);
        most = fmax(most, fabs(gap / a->scale[axis]));
    }
    return most;
}

static bool adopt_if_better(const Patches *patches, Resampler other, double needed, Resampler *best,
                            double *error) {
    double other_error = 0;
    bool done = measure_error(patches, &other, &other_error);
    if (other_error < needed * *error) {
        *best = other;
        *error = other_error;
    }
    return done;
}

static bool choose_map(const RegistrationTask *task, Resampler *resampler, Patches *patches) {
    if (!descend(task, resampler, patches)) {
        return false;
    }
    AxisMap found = resampler->map;
    Resampler exact = resampler_plain(resampler->kernels, resampler->source, whole_pixels(task, found));
    Resampler whole = resampler_plain(resampler->kernels, resampler->source, whole_frame(task, found));
    double error = 0;
    /* At the same scale, no editor shifts by part of a pixel. A camera does. */
    if (distance_between(task->region, &found, &exact.map) < SNAP_RANGE) {
        *resampler = exact;
    }
    return measure_error(patches, resampler, &error) &&
           (distance_between(task->region, &found, &whole.map) > SNAP_RANGE + task->uncertainty ||
            adopt_if_better(patches, whole, 1 / CLEARLY_BETTER, resampler, &error));
}

bool registration_refine(const RegistrationTask *task, Resampler *resampler) {
    AxisMap whole = whole_frame(task, resampler->map);
    if (axis_map_is_exact(&whole) &&
        distance_between(task->region, &resampler->map, &whole) < SNAP_RANGE + task->uncertainty) {
        resampler->map = whole;
        return true;
    }
    Patches *patches = malloc(sizeof *patches);
    bool done = patches != NULL && choose_map(task, resampler, patches);
    free(patches);
    return done;
}

/* One Gauss-Newton step. The effect of sharpening is not linear, because it clips. */
static bool improve_unsharp(const Patches *patches, Resampler *resampler) {
    double normal[UNSHARP_RADII * UNSHARP_RADII] = {DAMPING, 0, 0, DAMPING};
    double steps[UNSHARP_RADII] = {0};
    for (int i = 0; i < patches->count; i++) {
        float lumas[1 + UNSHARP_RADII][SIDE * SIDE];
        for (int k = 0; k <= UNSHARP_RADII; k++) {
            Resampler trial = *resampler;
            trial.unsharp[0] += k == 1 ? UNSHARP_STEP : 0;
            trial.unsharp[1] += k == 2 ? UNSHARP_STEP : 0;
            if (!draw_luma(trial, 1, patches->rects[i], lumas[k])) {
                return false;
            }
        }
        for (int k = 0; k < patches->rects[i].width * patches->rects[i].height; k++) {
            const float slopes[UNSHARP_RADII] = {(lumas[1][k] - lumas[0][k]) / UNSHARP_STEP,
                                                 (lumas[2][k] - lumas[0][k]) / UNSHARP_STEP};
            for (int row = 0; row < UNSHARP_RADII; row++) {
                steps[row] += slopes[row] * (patches->lumas[i][k] - lumas[0][k]);
                normal[UNSHARP_RADII * row] += slopes[row] * slopes[0];
                normal[UNSHARP_RADII * row + 1] += slopes[row] * slopes[1];
            }
        }
    }
    cholesky_factor(normal, UNSHARP_RADII);
    cholesky_solve(normal, UNSHARP_RADII, steps);
    for (int k = 0; k < UNSHARP_RADII; k++) {
        resampler->unsharp[k] =
            (float)fmin(fmax(resampler->unsharp[k] + steps[k], -MOST_UNSHARP), MOST_UNSHARP);
    }
    return true;
}

static bool try_sharpened(const Patches *patches, Resampler other, Resampler *best, double *error) {
    bool done = true;
    bool helps = fabs(other.map.scale[0]) >= LEAST_SHRINK_TO_SHARPEN;
    for (int step = 0; done && helps && step < UNSHARP_STEPS; step++) {
        double before = *error;
        done = improve_unsharp(patches, &other) &&
               adopt_if_better(patches, other, step == 0 ? CLEARLY_BETTER : 1, best, error);
        helps = *error < CLEARLY_BETTER * before;
    }
    return done;
}

static bool search_filters(const Patches *patches, Resampler *best) {
    Resampler other = *best;
    double error = 0;
    bool done = measure_error(patches, best, &error);
    for (other.kernel = KERNEL_CUBIC + 1; done && other.kernel < KERNEL_COUNT; other.kernel++) {
        done = adopt_if_better(patches, other, other.kernel < KERNEL_POINT_LINEAR ? 1 : CLEARLY_BETTER, best,
                               &error);
    }
    /* A kernel that aliases looks sharp too, so the best so far need not be the one that was sharpened. */
    other.kernel = KERNEL_LANCZOS;
    done = done && try_sharpened(patches, other, best, &error);
    other = *best;
    other.in_linear_light = true;
    return done && adopt_if_better(patches, other, CLEARLY_BETTER, best, &error);
}

bool registration_choose_filter(const Window *target, Rect region, Resampler *resampler) {
    if (axis_map_is_exact(&resampler->map)) {
        return true;
    }
    Patches *patches = malloc(sizeof *patches);
    bool done = patches != NULL && choose_patches(target, region, resampler, 1, patches) &&
                search_filters(patches, resampler);
    free(patches);
    return done;
}
