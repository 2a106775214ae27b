#include "engine/duplicates/confirm/resample.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double UNSHARP_SIGMAS[UNSHARP_RADII] = {0.8, 1.8};

/* Settles a tie between two nearest pixels as most resizers do, in spite of rounding. */
static const double TIE_BREAK = 1e-6;

/* In sigmas. A Gaussian has about 1% of its weight beyond this. */
static const double UNSHARP_CUTOFF = 2.5;

AxisMap axis_map_inverse(AxisMap map) {
    return (AxisMap){{1 / map.scale[0], 1 / map.scale[1]},
                     {-map.offset[0] / map.scale[0], -map.offset[1] / map.scale[1]}};
}

Rect axis_map_rect(const AxisMap *map, Rect rect) {
    double xs[] = {axis_map_apply(map, 0, rect.x - 0.5), axis_map_apply(map, 0, rect.x + rect.width - 0.5)};
    double ys[] = {axis_map_apply(map, 1, rect.y - 0.5), axis_map_apply(map, 1, rect.y + rect.height - 0.5)};
    int x = (int)floor(fmin(xs[0], xs[1]) + 0.5 + TIE_BREAK);
    int y = (int)floor(fmin(ys[0], ys[1]) + 0.5 + TIE_BREAK);
    return (Rect){x, y, (int)ceil(fmax(xs[0], xs[1]) + 0.5 - TIE_BREAK) - x,
                  (int)ceil(fmax(ys[0], ys[1]) + 0.5 - TIE_BREAK) - y};
}

bool axis_map_is_exact(const AxisMap *map) {
    return fabs(map->scale[0]) == 1 && fabs(map->scale[1]) == 1 && map->offset[0] == round(map->offset[0]) &&
           map->offset[1] == round(map->offset[1]);
}

/* Mitchell and Netravali's family. */
static double cubic(double b, double c, double x) {
    return x < 1   ? ((12 - 9 * b - 6 * c) * x + 12 * b + 6 * c - 18) * x * x + 6 - 2 * b
           : x < 2 ? (((-b - 6 * c) * x + 6 * b + 30 * c) * x - 12 * b - 48 * c) * x + 8 * b + 24 * c
                   : 0;
}

/* In source pixels. `step` is the length of a target pixel in those. */
static double kernel_reach(Kernel kernel, double step) {
    static const double reaches[KERNEL_COUNT] = {
        [KERNEL_CUBIC] = 2, [KERNEL_LANCZOS] = 3,      [KERNEL_MITCHELL] = 2,    [KERNEL_TRIANGLE] = 1,
        [KERNEL_BOX] = 0.5, [KERNEL_POINT_LINEAR] = 1, [KERNEL_POINT_CUBIC] = 2, [KERNEL_NEAREST] = 0.5};
    return kernel == KERNEL_AREA ? (step + 1) / 2
                                 : reaches[kernel] * (kernel < KERNEL_POINT_LINEAR ? fmax(step, 1) : 1);
}

/* Not normalised. */
static double kernel_weight(Kernel kernel, double step, double distance) {
    double x = distance / (kernel < KERNEL_POINT_LINEAR ? fmax(step, 1) : 1);
    switch (kernel) {
    case KERNEL_CUBIC:
        return cubic(0, 0.5, x);
    case KERNEL_LANCZOS:
        return x < 1e-4 ? M_PI * M_PI / 3
               : x < 3  ? sinf((float)(M_PI * x)) * sinf((float)(M_PI * x / 3)) / (x * x)
                        : 0;
    case KERNEL_MITCHELL:
        return cubic(1.0 / 3, 1.0 / 3, x);
    case KERNEL_AREA:
        return fmax(fmin((step + 1) / 2 - distance, fmin(step, 1)), 0);
    case KERNEL_POINT_CUBIC:
        return cubic(0, 0.75, x);
    case KERNEL_BOX:
    case KERNEL_NEAREST:
        return x <= 0.5;
    default:
        return fmax(1 - x, 0);
    }
}

/* For each target pixel along one axis: the first source pixel that it draws on, and the weights from there.
 */
typedef struct {
    int count;
    int *first;
    float *weights;
} Taps;

static bool taps_new(const Resampler *resampler, int axis, int start, int length, Taps *taps) {
    Rect window = resampler->source->rect;
    int low = axis == 0 ? window.x : window.y;
    int size = axis == 0 ? window.width : window.height;
    Kernel kernel = axis_map_is_exact(&resampler->map) ? KERNEL_NEAREST : resampler->kernel;
    double step = fabs(resampler->map.scale[axis]);
    double reach = kernel_reach(kernel, step);
    /* Past the edge, the last target pixel that fits is repeated. */
    double inset = fmin((step - 1) / 2, (size - 1) / 2.0) - 2 * TIE_BREAK;
    int count = clamp_int((int)ceil(2 * reach), 1, size);
    *taps = (Taps){count, array_new((size_t)length, sizeof(int)),
                   array_new((size_t)length * count, sizeof(float))};
    if (taps->first == NULL || taps->weights == NULL) {
        return false;
    }

    for (int i = 0; i < length; i++) {
        double centre = axis_map_apply(&resampler->map, axis, start + i) + TIE_BREAK;
        centre = fmin(fmax(centre, low + inset), low + size - 1 - inset);
        int first = clamp_int((int)floor(centre - reach) + 1, low, low + size - count);
        float *weights = taps->weights + (size_t)i * count;
        float total = 0;
        for (int tap = 0; tap < count; tap++) {
            weights[tap] = (float)kernel_weight(kernel, step, fabs(first + tap - centre));
            total += weights[tap];
        }
        for (int tap = 0; tap < count; tap++) {
            weights[tap] = total > 0 ? weights[tap] / total : 1.0F / (float)count;
        }
        taps->first[i] = first;
    }
    return true;
}

static void taps_free(Taps *taps) {
    free(taps->first);
    free(taps->weights);
}

static float to_linear_light(float level) {
    return level < 0.04045F * 255 ? level / 12.92F : 255 * powf((level / 255 + 0.055F) / 1.055F, 2.4F);
}

static float from_linear_light(float light) {
    return light < 0.0031308F * 255 ? light * 12.92F : 255 * (1.055F * powf(light / 255, 1 / 2.4F) - 0.055F);
}

/* `lights` has each level in linear light. */
static void blend_lights(const uint8_t *top, size_t stride, size_t length, const float *weights, int count,
                         const float *lights, float *restrict row) {
    memset(row, 0, length * sizeof *row);
    for (int tap = 0; tap < count; tap++) {
        for (size_t i = 0; i < length; i++) {
            row[i] += weights[tap] * lights[top[tap * stride + i]];
        }
    }
}

static void blend_columns(const Pixel *restrict row, int left, const Taps *across, int width,
                          Pixel *restrict out) {
    for (int x = 0; x < width; x++) {
        const Pixel *pixels = row + (across->first[x] - left);
        const float *weights = across->weights + (size_t)x * across->count;
        /* Two sums in flight hide the adder's latency. */
        int tap = across->count % 2;
        Pixel even = (tap == 1 ? weights[0] : 0) * pixels[0];
        Pixel odd = {0};
        for (; tap < across->count; tap += 2) {
            even += weights[tap] * pixels[tap];
            odd += weights[tap + 1] * pixels[tap + 1];
        }
        out[x] = even + odd;
    }
}

static bool blend(const Resampler *resampler, const Taps *across, const Taps *down, Rect rect, Pixel *out) {
    const Window *source = resampler->source;
    int left = min_int(across->first[0], across->first[rect.width - 1]);
    size_t width = (size_t)abs(across->first[rect.width - 1] - across->first[0]) + (size_t)across->count;
    Pixel *row = array_new(width, sizeof *row);
    if (row == NULL) {
        return false;
    }
    size_t stride = (size_t)source->rect.width * WINDOW_CHANNELS;
    float lights[256];
    for (int level = 0; resampler->in_linear_light && level < 256; level++) {
        lights[level] = to_linear_light((float)level);
    }
    for (int y = 0; y < rect.height; y++) {
        const uint8_t *top = window_pixel(source, left, down->first[y]);
        const float *weights = down->weights + (size_t)y * down->count;
        if (resampler->in_linear_light) {
            blend_lights(top, stride, width * WINDOW_CHANNELS, weights, down->count, lights, (float *)row);
        } else {
            resampler->kernels->blend_rows(top, stride, width * WINDOW_CHANNELS, weights, down->count,
                                           (float *)row);
        }
        blend_columns(row, left, across, rect.width, out + (size_t)y * rect.width);
    }
    float *values = (float *)out;
    for (int i = 0; resampler->in_linear_light && i < rect.width * rect.height * WINDOW_CHANNELS; i++) {
        values[i] = from_linear_light(values[i]);
    }
    free(row);
    return true;
}

static bool resample_with_kernel(const Resampler *resampler, Rect rect, Pixel *out) {
    Taps across = {0};
    Taps down = {0};
    bool done = taps_new(resampler, 0, rect.x, rect.width, &across) &&
                taps_new(resampler, 1, rect.y, rect.height, &down) &&
                blend(resampler, &across, &down, rect, out);
    taps_free(&across);
    taps_free(&down);
    return done;
}

/* `wide` has UNSHARP_REACH more pixels on every side than `out`, and `row` is as wide as it. */
static void add_unsharp_mask(const Pixel *wide, Rect rect, double sigma, float amount, Pixel *row,
                             Pixel *out) {
    int reach = min_int((int)ceil(UNSHARP_CUTOFF * sigma), UNSHARP_REACH);
    int width = rect.width + 2 * UNSHARP_REACH;
    float weights[UNSHARP_REACH + 1] = {0};
    float total = 0;
    for (int k = 0; k <= reach; k++) {
        weights[k] = (float)exp(-k * k / (2 * sigma * sigma));
        total += k > 0 ? 2 * weights[k] : weights[k];
    }
    for (int y = 0; y < rect.height; y++) {
        const Pixel *middle = wide + (size_t)(y + UNSHARP_REACH) * width;
        for (int x = 0; x < width; x++) {
            Pixel sum = weights[0] * middle[x];
            for (int k = 1; k <= reach; k++) {
                sum += weights[k] * (middle[x - k * width] + middle[x + k * width]);
            }
            row[x] = sum;
        }
        for (int x = UNSHARP_REACH; x < UNSHARP_REACH + rect.width; x++) {
            Pixel sum = weights[0] * row[x];
            for (int k = 1; k <= reach; k++) {
                sum += weights[k] * (row[x - k] + row[x + k]);
            }
            out[y * rect.width + x - UNSHARP_REACH] += amount * (middle[x] - sum * (1 / (total * total)));
        }
    }
}

bool resample(const Resampler *resampler, Rect rect, Pixel *out) {
    if (resampler->unsharp[0] == 0 && resampler->unsharp[1] == 0) {
        return resample_with_kernel(resampler, rect, out);
    }
    Rect grown = rect_grow(rect, UNSHARP_REACH);
    Pixel *wide = array_new((size_t)grown.width * (grown.height + 1), sizeof *wide);
    bool done = wide != NULL && resample_with_kernel(resampler, grown, wide);
    for (int i = 0; done && i < grown.width * grown.height * WINDOW_CHANNELS; i++) {
        ((float *)wide)[i] = clip(((float *)wide)[i]);
    }
    for (int y = 0; done && y < rect.height; y++) {
        memcpy(out + (size_t)y * rect.width, wide + (size_t)(y + UNSHARP_REACH) * grown.width + UNSHARP_REACH,
               (size_t)rect.width * sizeof *out);
    }
    for (int i = 0; done && i < UNSHARP_RADII; i++) {
        if (resampler->unsharp[i] != 0) {
            add_unsharp_mask(wide, rect, UNSHARP_SIGMAS[i], resampler->unsharp[i],
                             wide + (size_t)grown.width * grown.height, out);
        }
    }
    free(wide);
    return done;
}
