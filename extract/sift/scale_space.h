/* An image's Gaussian scale space, with VLFeat's geometry, all octaves at once: the keypoints worth
 * describing are known only when every octave has been searched. Coordinates here are the picture's own. */
#ifndef GYRE_EXTRACT_SIFT_SCALE_SPACE_H
#define GYRE_EXTRACT_SIFT_SCALE_SPACE_H

#include <stdbool.h>
#include <stddef.h>

/* Keypoints lie on levels 0 to STEPS - 1; the levels around them serve the search for extrema. */
enum { OCTAVE_STEPS = 3, FIRST_LEVEL = -1, LAST_LEVEL = 4, LEVEL_COUNT = 6, MAX_OCTAVES = 16 };

/* The blur of level 0, in its octave's pixels: 1.6 * 2^(1/3). */
#define LEVEL_ZERO_SIGMA 2.015873679831797

typedef struct {
    int exponent; /* one of its pixels is 2^exponent of the picture's */
    int width, height;
    int stride;
    float *levels;
} Octave;

typedef struct {
    int octave_count;
    Octave octaves[MAX_OCTAVES];
    float *storage;
    size_t capacity;
} ScaleSpace;

/* A keypoint as it lies in the scale space. */
typedef struct {
    float x, y, sigma;
    float angle;
    float contrast;
    int octave, level;    /* where its gradients are read */
    float stretch, shear; /* of an upright keypoint's patch: its x axis is (1 + stretch, shear), and its area
                             stays. Both are 0 for a round one */
} OctaveKeypoint;

typedef struct {
    OctaveKeypoint *items;
    size_t count, capacity;
} OctaveKeypoints;

/* Lays out the octaves of a picture, in storage that is kept for the next one. With `aligned`, rows begin on
 * a vector's boundary; without, they follow each other as VLFeat expects. */
bool scale_space_lay_out(ScaleSpace *space, int width, int height, int first_exponent, bool aligned);

static inline float *octave_row(const Octave *octave, int level, int y) {
    return octave->levels + ((size_t)(level - FIRST_LEVEL) * octave->height + y) * octave->stride;
}

/* The same place seen `steps` levels coarser, as far as the scale space goes. */
OctaveKeypoint keypoint_resize(const ScaleSpace *space, OctaveKeypoint keypoint, int steps);

bool keypoints_append(OctaveKeypoints *keypoints, OctaveKeypoint keypoint);

#endif
