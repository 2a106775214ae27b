#include "engine/duplicates/thumbnails/blocks.h"

#include "base/numbers.h"
#include "base/ranking.h"

#include <math.h>

enum { SIDE = 8, MARGIN = 2, PIXELS = SIDE * SIDE, MAX_BLOCKS = PLANE_PIXELS / PIXELS };

/* A tone curve changes a block's contrast a little. A larger gain could explain a real difference away. */
static const float MOST_GAIN = 1.4F;

/* In pixels. */
static const float LEAST_SHIFT = 0.3F;

/* In multiples of the noise. */
static const float TEXTURE = 2.5;

/* Holds a block's shift near 0 where it has no slope, as a share of the noise's variance. */
static const float SHIFT_DAMPING = 0.1F;

/* A block has moved if it differs by this many times the noise, and a shift leaves only this share of that.
 */
static const float MOVED_NOISES = 1.2F;
static const float MOVED_LEFT_OVER = 0.6F;

/* It has changed if it differs by twice the noise and a share of its contrast. That share is twice the usual
 * misfit and the first of these, up to the second. */
static const float CHANGED_EXTRA_MISFIT = 0.1F;
static const float CHANGED_MOST_MISFIT = 0.6F;

/* In multiples of the noise: a pixel of a mark, and a block whose brightness is off. */
static const float STRIKING_NOISES = 4;

/* A marked pixel lies in a blob if those this far to each side have this share of its difference. */
enum { SOLID_REACH = 3 };
static const float SOLID_SHARE = 0.6F;

/* Added to both variances, so that two flat blocks have a gain of 1. */
static const float VARIANCE_FLOOR = 1e-3F;

typedef struct {
    int corner;
    float contrast, first_contrast;
    float difference; /* root mean square, after the best brightness and contrast */
    float texture;    /* the contrast less any even slope, which looks the same wherever it is cut */
    float level;      /* the first one's mean */
    float offset;     /* between the mean levels */
    float shift;      /* the length of the shift that fits best, in pixels */
    float left_over;  /* the difference after that shift */
} Block;

static float mean_of(const float *values) {
    float sums[SIDE] = {0};
    for (int i = 0; i < PIXELS; i += SIDE) {
        for (int k = 0; k < SIDE; k++) {
            sums[k] += values[i + k];
        }
    }
    return (sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7]) / PIXELS;
}

static float mean_product(const float *a, const float *b) {
    float products[PIXELS];
    for (int i = 0; i < PIXELS; i++) {
        products[i] = a[i] * b[i];
    }
    return mean_of(products);
}

/* Copies a block less its mean, and returns the mean. */
static float load_centred(const Plane *plane, int corner, float values[PIXELS]) {
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            values[y * SIDE + x] = plane->values[corner + y * plane->width + x];
        }
    }
    float mean = mean_of(values);
    for (int i = 0; i < PIXELS; i++) {
        values[i] -= mean;
    }
    return mean;
}

static void load_slope(const Plane *plane, int corner, int step, float slopes[PIXELS]) {
    float before[PIXELS];
    load_centred(plane, corner + step, slopes);
    load_centred(plane, corner - step, before);
    for (int i = 0; i < PIXELS; i++) {
        slopes[i] = (slopes[i] - before[i]) / 2;
    }
}

/* One step of Lucas and Kanade's. */
static void fit_shift(const Plane *plane, const float residuals[PIXELS], float noise, Block *block) {
    float across[PIXELS];
    float down[PIXELS];
    load_slope(plane, block->corner, 1, across);
    load_slope(plane, block->corner, plane->width, down);
    float damping = SHIFT_DAMPING * noise * noise;
    float xx = mean_product(across, across) + damping;
    float yy = mean_product(down, down) + damping;
    float xy = mean_product(across, down);
    float x_pull = mean_product(across, residuals);
    float y_pull = mean_product(down, residuals);
    float x = (yy * x_pull - xy * y_pull) / (xx * yy - xy * xy);
    float y = (xx * y_pull - xy * x_pull) / (xx * yy - xy * xy);
    block->shift = hypotf(x, y);
    block->left_over = sqrtf(max_float(block->difference * block->difference - x * x_pull - y * y_pull, 0));
}

/* The part of a centred block's variance that a tilted plane explains. */
static float slope_variance(const float values[PIXELS]) {
    const float step_variance = (SIDE * SIDE - 1) / 12.0F;
    float across = 0;
    float down = 0;
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            across += values[y * SIDE + x] * (float)x;
            down += values[y * SIDE + x] * (float)y;
        }
    }
    return (across * across + down * down) / (PIXELS * PIXELS * step_variance);
}

static bool measure_block(const Plane *first, const Plane *second, int corner, float noise, Block *block) {
    float a[PIXELS];
    float b[PIXELS];
    float level = load_centred(first, corner, a);
    *block = (Block){.corner = corner, .level = level, .offset = level - load_centred(second, corner, b)};
    if (isnan(block->offset)) {
        return false;
    }
    float a_variance = mean_product(a, a);
    float b_variance = mean_product(b, b);
    block->texture = sqrtf(max_float(
        a_variance > b_variance ? a_variance - slope_variance(a) : b_variance - slope_variance(b), 0));
    float gain = min_float(
        max_float(sqrtf((a_variance + VARIANCE_FLOOR) / (b_variance + VARIANCE_FLOOR)), 1 / MOST_GAIN),
        MOST_GAIN);
    for (int i = 0; i < PIXELS; i++) {
        a[i] -= gain * b[i];
    }
    block->first_contrast = sqrtf(a_variance);
    block->contrast = sqrtf(max_float(a_variance, b_variance));
    block->difference = sqrtf(mean_product(a, a));
    fit_shift(first, a, noise, block);
    return true;
}

static float median(Ranked *values, int count) {
    ranking_sort(values, (size_t)count, (size_t)count / 2 + 1);
    return count > 0 ? values[count / 2].score : 0;
}

typedef struct {
    int above, below, solid;
} Marks;

static void count_marks(const Plane *first, const Plane *second, const Block *block, float threshold,
                        Marks *marks) {
    const int reach = SOLID_REACH;
    for (int i = 0; i < PIXELS; i++) {
        int place = block->corner + i / SIDE * first->width + i % SIDE;
        float difference = first->values[place] - second->values[place];
        if (fabsf(difference) <= threshold) {
            continue;
        }
        bool is_solid = place >= reach * first->width && place < (first->height - reach) * first->width;
        const int steps[] = {-reach, reach, -reach * first->width, reach * first->width};
        for (int k = 0; is_solid && k < 4; k++) {
            is_solid = (first->values[place + steps[k]] - second->values[place + steps[k]]) / difference >
                       SOLID_SHARE;
        }
        marks->above += difference > 0;
        marks->below += difference < 0;
        marks->solid += is_solid;
    }
}

static bool block_has_moved(const Block *block, float noise) {
    return block->shift > LEAST_SHIFT && block->difference > MOVED_NOISES * noise &&
           block->left_over < MOVED_LEFT_OVER * block->difference;
}

static bool block_has_changed(const Block *block, float noise, float usual_misfit) {
    return block->difference >
           2 * noise +
               min_float(2 * usual_misfit + CHANGED_EXTRA_MISFIT, CHANGED_MOST_MISFIT) * block->contrast;
}

static float correlate_levels(const Block *blocks, int count) {
    /* The variance that rounding to whole grey levels may leave. */
    const double rounding = 0.5;
    double sums[4] = {0};
    for (const Block *block = blocks; block < blocks + count; block++) {
        sums[0] += block->level / count;
        sums[1] += (double)block->level * block->level / count;
        sums[2] += block->offset / count;
        sums[3] += (double)block->offset * block->offset / count;
    }
    return (float)sqrt(fmax(1 - (sums[3] - sums[2] * sums[2]) / (sums[1] - sums[0] * sums[0] + rounding), 0));
}

BlockTally blocks_compare(const Plane *first, const Plane *second, float noise) {
    Block blocks[MAX_BLOCKS];
    Ranked misfits[MAX_BLOCKS];
    Ranked offsets[MAX_BLOCKS];
    BlockTally tally = {0};
    if (min_int(first->width, first->height) < SIDE + 2 * MARGIN) {
        return tally;
    }
    for (int y = MARGIN + (first->height - 2 * MARGIN) % SIDE / 2; y + SIDE + MARGIN <= first->height;
         y += SIDE) {
        for (int x = MARGIN + (first->width - 2 * MARGIN) % SIDE / 2; x + SIDE + MARGIN <= first->width;
             x += SIDE) {
            Block *block = &blocks[tally.count];
            if (!measure_block(first, second, y * first->width + x, noise, block)) {
                continue;
            }
            offsets[tally.count] = (Ranked){fabsf(block->offset), (uint32_t)tally.count};
            tally.count++;
            if (block->contrast > TEXTURE * noise && block->texture > noise) {
                misfits[tally.textured++] =
                    (Ranked){block->difference / block->contrast, (uint32_t)tally.count};
            }
        }
    }
    tally.misfit = median(misfits, tally.textured);
    tally.pattern = correlate_levels(blocks, tally.count);
    float usual_offset = median(offsets, tally.count);

    Marks marks = {0};
    float first_excess = 0;
    for (const Block *block = blocks; block < blocks + tally.count; block++) {
        bool has_changed = block_has_changed(block, noise, tally.misfit);
        tally.moved += block_has_moved(block, noise);
        tally.changed += has_changed;
        tally.off_tone +=
            fabsf(block->offset) > STRIKING_NOISES * (noise + usual_offset) + block->contrast / 2;
        if (has_changed) {
            count_marks(first, second, block,
                        STRIKING_NOISES * noise + 2 * usual_offset + block->difference / 2, &marks);
            first_excess += block->first_contrast == block->contrast ? block->difference : -block->difference;
        }
    }
    tally.one_sided = (float)(max_int(marks.above, marks.below) + 1) / (float)(marks.above + marks.below + 1);
    tally.solid = (float)marks.solid / (float)(marks.above + marks.below + 1);
    tally.cleaner = first_excess < 0 ? 1 : -1;
    return tally;
}
