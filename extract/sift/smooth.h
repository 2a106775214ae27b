#ifndef GYRE_EXTRACT_SIFT_SMOOTH_H
#define GYRE_EXTRACT_SIFT_SMOOTH_H

#include "extract/sift/stages.h"

/* In whole cache lines, and an odd number of them, so that the lines of a band share no sets of the cache. */
static inline size_t smooth_line_size(int width) {
    return (((size_t)width + 2 * MAX_BLUR_RADIUS + KERNEL_OVERRUN) / 32 + 1) * 32 + 16;
}

/* Floats of scratch space that smoothing needs, for an octave this wide. */
static inline size_t smooth_scratch_size(int width) {
    return BAND_ROWS * smooth_line_size(width);
}

/* Fills an octave's levels: the first octave's from the picture, any other's from the octave before it. */
void smooth_octave(SiftWorkspace *workspace, const Picture *picture, int index);

#endif
