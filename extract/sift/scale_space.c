#include "extract/sift/scale_space.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "extract/sift/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_SIDE = 16, FLOATS_IN_LINE = 16 };

/* An odd number of cache lines, so that the pixels of a column fall into different cache sets. */
static int aligned_stride(int width) {
    return ((width + FLOATS_IN_LINE - 1) / FLOATS_IN_LINE | 1) * FLOATS_IN_LINE;
}

bool scale_space_lay_out(ScaleSpace *space, int width, int height, int first_exponent, bool aligned) {
    size_t starts[MAX_OCTAVES];
    size_t total = 0;
    int count = 0;
    for (; count < MAX_OCTAVES; count++) {
        int exponent = first_exponent + count;
        Octave octave = {exponent, width * 2 >> (exponent + 1), height * 2 >> (exponent + 1), 0, NULL};
        if (min_int(octave.width, octave.height) < SMALLEST_SIDE) {
            break;
        }
        octave.stride = aligned ? aligned_stride(octave.width) : octave.width;
        space->octaves[count] = octave;
        starts[count] = total;
        total += (size_t)LEVEL_COUNT * octave.height * octave.stride;
    }
    space->octave_count = count;

    total += KERNEL_OVERRUN;
    if (total > space->capacity) {
        free(space->storage);
        space->storage = array_new_large(total, sizeof(float));
        space->capacity = space->storage != NULL ? total : 0;
        if (space->storage == NULL) {
            return false;
        }
        /* Kernels compute on the padding too, where stray denormals would slow them. */
        memset(space->storage, 0, total * sizeof(float));
    }
    for (int i = 0; i < count; i++) {
        space->octaves[i].levels = space->storage + starts[i];
    }
    return true;
}

OctaveKeypoint keypoint_resize(const ScaleSpace *space, OctaveKeypoint keypoint, int steps) {
    int rung = clamp_int(keypoint.octave * OCTAVE_STEPS + keypoint.level + steps, 0,
                         space->octave_count * OCTAVE_STEPS - 1);
    keypoint.octave = rung / OCTAVE_STEPS;
    keypoint.level = rung % OCTAVE_STEPS;
    keypoint.sigma *= exp2f((float)steps / OCTAVE_STEPS);
    return keypoint;
}

bool keypoints_append(OctaveKeypoints *keypoints, OctaveKeypoint keypoint) {
    if (!array_reserve(&keypoints->items, &keypoints->capacity, keypoints->count + 1, sizeof keypoint)) {
        return false;
    }
    keypoints->items[keypoints->count++] = keypoint;
    return true;
}
