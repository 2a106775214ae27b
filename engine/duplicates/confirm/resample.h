/* Draws part of one image on the pixel grid of another, as the usual resizers would. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_RESAMPLE_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_RESAMPLE_H

#include "engine/duplicates/confirm/kernels.h"

/* Along x and along y, a target pixel lies at scale * place + offset in the source. A flip has a negative
 * scale. */
typedef struct {
    double scale[2], offset[2];
} AxisMap;

#define SAME_GRID ((AxisMap){{1, 1}, {0, 0}})

static inline double axis_map_apply(const AxisMap *map, int axis, double place) {
    return map->scale[axis] * place + map->offset[axis];
}

AxisMap axis_map_inverse(AxisMap map);

/* The pixels of the source that a rectangle of the target touches. */
Rect axis_map_rect(const AxisMap *map, Rect rect);

/* Whether it takes each pixel as it is: a crop or a flip, with no resampling. */
bool axis_map_is_exact(const AxisMap *map);

/* The last three do not widen when they shrink, and so they alias. */
typedef enum {
    KERNEL_CUBIC,
    KERNEL_LANCZOS,
    KERNEL_MITCHELL,
    KERNEL_TRIANGLE,
    KERNEL_AREA,
    KERNEL_BOX,
    KERNEL_POINT_LINEAR,
    KERNEL_POINT_CUBIC,
    KERNEL_NEAREST,
    KERNEL_COUNT
} Kernel;

/* Sharpening, or softening, is an unsharp mask at each of these many radii. */
enum { UNSHARP_RADII = 2, UNSHARP_REACH = 5 };

typedef struct {
    const ConfirmKernels *kernels;
    const Window *source;
    AxisMap map;
    Kernel kernel;
    bool in_linear_light;
    float unsharp[UNSHARP_RADII];
} Resampler;

/* With the first of the kernels, and nothing else done. */
static inline Resampler resampler_plain(const ConfirmKernels *kernels, const Window *source, AxisMap map) {
    return (Resampler){.kernels = kernels, .source = source, .map = map};
}

/* Fills `out` with the rectangle's rows. Past the window's edge it repeats that. False when out of memory. */
bool resample(const Resampler *resampler, Rect rect, Pixel *out);

#endif
