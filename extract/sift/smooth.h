#ifndef GYRE_EXTRACT_SIFT_SMOOTH_H
#define GYRE_EXTRACT_SIFT_SMOOTH_H

#include "extract/sift/stages.h"

/* Floats of scratch space that smoothing needs, for a first octave this wide. */
static inline size_t smooth_scratch_size(int width) {
    return (size_t)width + 2 * MAX_BLUR_RADIUS + 2 * KERNEL_OVERRUN;
}

/* Fills an octave's levels: the first octave's from the picture, any other's from the octave before it. */
void smooth_octave(SiftWorkspace *workspace, const Picture *picture, int index);

#endif
