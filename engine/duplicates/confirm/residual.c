#include "engine/duplicates/confirm/residual.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A tile is a whole number of blocks at any chroma subsampling. Its rim gives each block its surroundings. */
enum {
    TILE = 128,
    RIM = 4,
    MOST_SIDE = TILE + 2 * RIM,
    MOST_PIXELS = MOST_SIDE * MOST_SIDE,
    CELLS = TILE / BLOCK_SIDE
};

enum { ROWS_AHEAD = 6, PIXELS_A_LINE = 16 /* of the cache */ };

/* Blocks are classed by their contrast, in octaves, and by whether they were clipped. A class with too few
 * borrows from the next lower. */
enum { OCTAVES = 8, CLASSES = 2 * OCTAVES, LEAST_IN_CLASS = 40 };

/* The usual excess of a class is the one that this share of its blocks stays under. */
static const double USUAL_SHARE = 0.9;

/* Excesses are counted in bins of a quarter octave, from 1/16 of a grey level. */
enum { BINS = 48, BINS_AN_OCTAVE = 4 };
static const float LEAST_EXCESS = 1.0F / 16;

typedef struct {
    float excess;
    float contrast, rounding;
    NoiseBounds bounds;
    int x, y;
    uint8_t plane, class;
} Block;

typedef struct {
    const Window *target;
    const Resampler *resampler;
    const NoiseModel *model;
    ResidualSums *sums;
    Block *blocks;
    size_t count, capacity;
    int histograms[PLANE_COUNT][CLASSES][BINS];

    Rect tile; /* with its rim */
    Pixel pixels[MOST_PIXELS];
    float planes[2][PLANE_COUNT][MOST_PIXELS]; /* the target's, and the predicted ones */
    float spare[MOST_PIXELS];
    uint8_t is_clipped[MOST_PIXELS];
    float roundings[CELLS][CELLS]; /* of all planes together */
} Scan;

/* For a map that takes each pixel as it is. Past the window's edge it repeats that. */
static void split_exactly(const Resampler *resampler, Rect tile, float (*planes)[MOST_PIXELS],
                          uint8_t *is_clipped) {
    const Window *window = resampler->source;
    Rect held = window->rect;
    int step = (int)resampler->map.scale[0];
    int first = (int)axis_map_apply(&resampler->map, 0, tile.x) - held.x;
    bool is_straight = step == 1 && first >= 0 && first + tile.width <= held.width;
    for (int y = 0; y < tile.height; y++) {
        int row =
            clamp_int((int)axis_map_apply(&resampler->map, 1, tile.y + y), held.y, held.y + held.height - 1);
        const uint32_t *pixels = (const uint32_t *)window_pixel(window, held.x, row);
        /* The processor does not foresee a step to the next row of so wide a picture. */
        int later =
            clamp_int(row + ROWS_AHEAD * (int)resampler->map.scale[1], held.y, held.y + held.height - 1);
        for (int x = 0; x < tile.width + PIXELS_A_LINE; x += PIXELS_A_LINE) {
            __builtin_prefetch(
                window_pixel(window, held.x + clamp_int(first + step * x, 0, held.width - 1), later));
        }
        uint32_t gathered[MOST_SIDE];
        for (int x = 0; !is_straight && x < tile.width; x++) {
            gathered[x] = pixels[clamp_int(first + step * x, 0, held.width - 1)];
        }
        resampler->kernels->split_bytes(is_straight ? pixels + first : gathered, tile.width,
                                        planes[0] + y * tile.width, MOST_PIXELS, is_clipped + y * tile.width);
    }
}

/* Past the target's edge there is nothing to differ. */
static void ignore_outside(Scan *scan) {
    Rect tile = scan->tile;
    Rect inside = rect_intersect(tile, scan->target->rect);
    for (int y = 0; (inside.width < tile.width || inside.height < tile.height) && y < tile.height; y++) {
        bool is_row_outside = tile.y + y < inside.y || tile.y + y >= inside.y + inside.height;
        for (int x = 0; x < tile.width; x++) {
            bool is_outside =
                is_row_outside || tile.x + x < inside.x || tile.x + x >= inside.x + inside.width;
            for (int plane = 0; is_outside && plane < PLANE_COUNT; plane++) {
                scan->planes[1][plane][y * tile.width + x] = scan->planes[0][plane][y * tile.width + x];
            }
        }
    }
}

static bool fill_planes(Scan *scan) {
    const Resampler *resampler = scan->resampler;
    Rect tile = scan->tile;
    if (axis_map_is_exact(&resampler->map)) {
        split_exactly(resampler, tile, scan->planes[1], scan->is_clipped);
    } else if (resample(resampler, tile, scan->pixels)) {
        resampler->kernels->split_pixels(scan->pixels, tile.width * tile.height, scan->planes[1][0],
                                         MOST_PIXELS);
    } else {
        return false;
    }
    Resampler target = resampler_plain(resampler->kernels, scan->target, SAME_GRID);
    split_exactly(&target, tile, scan->planes[0], scan->is_clipped);
    ignore_outside(scan);
    return true;
}

/* In place, by means, as an encoder does. */
static void subsample(Scan *scan, float *plane, const PlaneNoise *noise) {
    int stride = scan->tile.width;
    int width = stride / noise->width;
    for (int y = 0; y < scan->tile.height / noise->height; y++) {
        const float *top = plane + y * noise->height * stride;
        if (noise->width == 2 && noise->height <= 2) {
            scan->resampler->kernels->halve(top, top + (noise->height - 1) * stride, width, scan->spare);
        } else {
            int count = noise->width * noise->height;
            memset(scan->spare, 0, (size_t)width * sizeof(float));
            for (int i = 0; i < count * width; i++) {
                int x = i % (width * noise->width);
                scan->spare[x / noise->width] += top[i / (width * noise->width) * stride + x] / (float)count;
            }
        }
        memcpy(plane + y * width, scan->spare, (size_t)width * sizeof(float));
    }
}

/* What libjpeg's doubling of the chroma does to it, once it has been halved again. */
static void smooth_like_decoder(float *restrict plane, int count, int step, float *restrict spare) {
    memcpy(spare, plane, (size_t)count * sizeof *spare);
    for (int i = step; i < count - step; i++) {
        plane[i] = 0.75F * spare[i] + 0.125F * (spare[i - step] + spare[i + step]);
    }
}

static void prepare_plane(Scan *scan, PlaneKind plane) {
    const PlaneNoise *noise = &scan->model->planes[plane];
    if (noise->width == 1 && noise->height == 1) {
        return;
    }
    subsample(scan, scan->planes[0][plane], noise);
    subsample(scan, scan->planes[1][plane], noise);
    int width = scan->tile.width / noise->width;
    int count = width * (scan->tile.height / noise->height);
    if (noise->is_interpolated && noise->height == 2) {
        smooth_like_decoder(scan->planes[1][plane], count, width, scan->spare);
    }
    if (noise->is_interpolated && noise->width == 2) {
        smooth_like_decoder(scan->planes[1][plane], count, 1, scan->spare);
    }
}

static bool has_clipped_pixel(const Scan *scan, int left, int top, const PlaneNoise *noise) {
    uint64_t found = 0;
    for (int y = top; y < top + BLOCK_SIDE * noise->height; y++) {
        for (int x = left; x < left + BLOCK_SIDE * noise->width; x += BLOCK_SIDE) {
            uint64_t flags;
            memcpy(&flags, scan->is_clipped + y * scan->tile.width + x, sizeof flags);
            found |= flags;
        }
    }
    return found != 0;
}

/* The number of a value's bin, each a part of an octave, from `least` up. A float's bits grow as its
 * logarithm does, exactly so at each octave. */
static int logarithmic_bin(float value, float least, int bins_an_octave, int bins) {
    enum { AN_OCTAVE = 1 << 23 };
    int32_t bits[2];
    memcpy(bits, (float[]){value, least}, sizeof bits);
    return clamp_int((bits[0] - bits[1]) / (AN_OCTAVE / bins_an_octave), 0, bins - 1);
}

/* The encoder's coefficients are not known for a block that the edge cuts, because what it was padded with
 * is not decoded. So only the size of its rounding noise is known, and not the shape. */
static void allow_for_cut(BlockExcess *found) {
    float beyond = max_float(sqrtf(found->residual) - sqrtf(found->rounding), 0);
    found->excess = min_float(found->excess, beyond * beyond);
    found->strict_excess = min_float(found->strict_excess, beyond * beyond);
}

/* `left` and `top` are pixels of the tile. */
static void measure_block(Scan *scan, PlaneKind plane, int left, int top) {
    const PlaneNoise *noise = &scan->model->planes[plane];
    int stride = scan->tile.width / noise->width;
    int corner = top / noise->height * stride + left / noise->width;
    const float *predicted = scan->planes[1][plane] + corner;
    BlockExcess found = scan->resampler->kernels->measure_block(scan->planes[0][plane] + corner, predicted,
                                                                stride, &noise->intervals);

    Rect window = scan->target->rect;
    int x = scan->tile.x + left;
    int y = scan->tile.y + top;
    bool is_cut = x + BLOCK_SIDE * noise->width > window.x + window.width ||
                  y + BLOCK_SIDE * noise->height > window.y + window.height;
    bool is_clipped = noise->intervals.is_quantised && (is_cut || has_clipped_pixel(scan, left, top, noise));
    if (is_cut) {
        allow_for_cut(&found);
    }
    Block block = {
        .excess = sqrtf(found.excess),
        .contrast = found.contrast,
        .rounding = found.rounding,
        .x = min_int(x + BLOCK_SIDE * noise->width / 2, window.x + window.width - 1),
        .y = min_int(y + BLOCK_SIDE * noise->height / 2, window.y + window.height - 1),
        .plane = (uint8_t)plane,
        .class = (uint8_t)(logarithmic_bin(found.contrast, 1, 1, OCTAVES) + (is_clipped ? OCTAVES : 0))};
    scan->blocks[scan->count++] = block;
    for (int i = 0; i < noise->width * noise->height; i++) {
        scan->roundings[(top - RIM) / BLOCK_SIDE + i / noise->width]
                       [(left - RIM) / BLOCK_SIDE + i % noise->width] += found.rounding;
    }
    scan->histograms[plane][block.class][logarithmic_bin(block.excess, LEAST_EXCESS, BINS_AN_OCTAVE, BINS)]++;

    ResidualSums *sums = scan->sums;
    sums->excess += found.excess;
    sums->tone_error += found.tone_error;
    if (plane == PLANE_LUMA) {
        sums->luma_blocks++;
        sums->residual += found.residual;
        sums->strict_excess += found.strict_excess;
        sums->counted += is_clipped ? 0 : found.counted;
        sums->centred += is_clipped ? 0 : found.centred;
        sums->outside += is_clipped ? 0 : found.outside;
    }
}

/* Clipping a colour carries the noise of each plane into the others. */
static void set_bounds(Scan *scan, size_t first, Rect core) {
    for (Block *block = scan->blocks + first; block < scan->blocks + scan->count; block++) {
        bool is_clipped = block->class >= OCTAVES;
        float all_planes =
            scan->roundings[(block->y - core.y) / BLOCK_SIDE][(block->x - core.x) / BLOCK_SIDE];
        block->bounds = noise_bounds(&scan->model->planes[block->plane], block->contrast,
                                     is_clipped ? all_planes : block->rounding, is_clipped);
        scan->sums->ceiling += block->bounds.ceiling * block->bounds.ceiling;
    }
}

static bool measure_tile(Scan *scan, Rect core, Rect region) {
    Rect wanted = rect_intersect(core, region);
    /* Up to whole blocks of the coarsest chroma. */
    enum { UNIT = 4 * BLOCK_SIDE };
    core.width = (wanted.x + wanted.width - core.x + UNIT - 1) / UNIT * UNIT;
    core.height = (wanted.y + wanted.height - core.y + UNIT - 1) / UNIT * UNIT;
    Rect tile = scan->tile = rect_grow(core, RIM);
    if (!array_reserve(&scan->blocks, &scan->capacity, scan->count + PLANE_COUNT * TILE * TILE / BLOCK_SIZE,
                       sizeof(Block)) ||
        !fill_planes(scan)) {
        return false;
    }

    size_t first = scan->count;
    memset(scan->roundings, 0, sizeof scan->roundings);
    for (PlaneKind plane = 0; plane < (PlaneKind)scan->model->plane_count; plane++) {
        int width = BLOCK_SIDE * scan->model->planes[plane].width;
        int height = BLOCK_SIDE * scan->model->planes[plane].height;
        prepare_plane(scan, plane);
        for (int y = wanted.y / height * height; y < wanted.y + wanted.height; y += height) {
            for (int x = wanted.x / width * width; x < wanted.x + wanted.width; x += width) {
                measure_block(scan, plane, x - tile.x, y - tile.y);
            }
        }
    }
    set_bounds(scan, first, core);
    return true;
}

/* NaN if there are too few blocks to tell. */
static float usual_excess(const int counts[BINS]) {
    int total = 0;
    for (int i = 0; i < BINS; i++) {
        total += counts[i];
    }
    int bin = 0;
    for (int below = counts[0]; below < USUAL_SHARE * total; below += counts[bin]) {
        bin++;
    }
    return total >= LEAST_IN_CLASS
               ? ldexpf(LEAST_EXCESS * (1 + (float)(bin % BINS_AN_OCTAVE + 1) / BINS_AN_OCTAVE),
                        bin / BINS_AN_OCTAVE)
               : NAN;
}

static void find_worst(const Scan *scan) {
    float usual[PLANE_COUNT][CLASSES];
    float busy = NAN;
    for (int i = 0; i < PLANE_COUNT * CLASSES; i++) {
        float *own = &usual[i / CLASSES][i % CLASSES];
        *own = usual_excess(scan->histograms[i / CLASSES][i % CLASSES]);
        busy = i / CLASSES == PLANE_LUMA ? fmaxf(busy, *own) : busy;
        /* Twice the contrast leaves at most twice the excess. With nothing to go by, the ceiling holds. */
        *own = !isnan(*own) ? *own : i % OCTAVES > 0 ? 2 * own[-1] : INFINITY;
    }
    busy = isnan(busy) ? INFINITY : busy;
    ResidualSums *sums = scan->sums;
    sums->blocks += (double)scan->count;
    for (const Block *block = scan->blocks; block < scan->blocks + scan->count; block++) {
        float multiple = block->excess / noise_allowance(&scan->model->planes[block->plane], block->bounds,
                                                         usual[block->plane][block->class], busy);
        sums->failing += multiple > 1;
        if (multiple > sums->worst) {
            sums->worst = multiple;
            sums->x = block->x;
            sums->y = block->y;
        }
    }
}

bool residual_measure(const Window *target, Rect region, const Resampler *resampler, const NoiseModel *model,
                      int most_tiles, ResidualSums *sums) {
    Scan *scan = array_new(1, sizeof *scan);
    if (scan == NULL) {
        return false;
    }
    memset(scan, 0, offsetof(Scan, pixels));
    scan->target = target;
    scan->resampler = resampler;
    scan->model = model;
    scan->sums = sums;

    int left = region.x / TILE;
    int top = region.y / TILE;
    int64_t across = (region.x + region.width - 1) / TILE - left + 1;
    int64_t count = across * ((region.y + region.height - 1) / TILE - top + 1);
    bool done = true;
    for (int64_t i = 0; done && i < count && i < most_tiles; i++) {
        /* A large prime scatters a sample over the picture. */
        int64_t place = count > most_tiles ? i * 15485863 % count : i;
        Rect core = {(left + (int)(place % across)) * TILE, (top + (int)(place / across)) * TILE, TILE, TILE};
        done = measure_tile(scan, core, region);
    }
    sums->is_partial |= count > most_tiles;
    if (done && scan->count > 0) {
        find_worst(scan);
    }
    free(scan->blocks);
    free(scan);
    return done;
}
