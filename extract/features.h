/* An image's keypoints and SIFT descriptors. */
#ifndef GYRE_EXTRACT_FEATURES_H
#define GYRE_EXTRACT_FEATURES_H

#include <gyre/status.h>

#include <stddef.h>
#include <stdint.h>

/* A descriptor is 4 x 4 cells, by rows, of 8 orientation bins each. */
enum { SIFT_SIDE = 4, SIFT_CELLS = 16, SIFT_BINS = 8, SIFT_SIZE = 128 };

/* The most that a preset may ask for, and that an index holds for one image. */
enum { MAX_FEATURES = 50000 };

/* An oriented feature turns with the picture. An upright one has the angle 0, which is the same in all photos
 * that were taken level, however the light changes. */
typedef enum { FEATURES_ORIENTED, FEATURES_UPRIGHT, FEATURE_KINDS } FeatureKind;

typedef struct {
    float x, y;  /* in the upright, full-size image, whose first pixel's centre is (0, 0) */
    float scale; /* the Gaussian's sigma, in those pixels */
    float angle; /* radians from the x axis toward the y axis */
} Keypoint;

typedef struct {
    int width, height; /* of the upright, full-size image */
    int count;         /* best first, so that any prefix is a well-spread set */
    Keypoint *keypoints;
    uint8_t *descriptors;
} Features;

/* Room for `count` features, with nothing set in it. */
GyreStatus features_new(int width, int height, int count, Features *features, GyreError *error);
void features_free(Features *features);

/* Makes them those of the image flipped left to right, without looking at a pixel. */
void features_mirror(Features *features, FeatureKind kind);

/* Makes them those of the image's negative. */
void features_negate(Features *features, FeatureKind kind);

/* The number of the one whose keypoint is nearest; there must be some. */
int features_nearest(const Features *features, float x, float y);

static inline uint8_t *features_descriptor(const Features *features, int index) {
    return features->descriptors + (size_t)index * SIFT_SIZE;
}

#endif
