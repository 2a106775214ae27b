/* One number for each pixel of a thumbnail. */
#ifndef GYRE_ENGINE_DUPLICATES_PLANE_H
#define GYRE_ENGINE_DUPLICATES_PLANE_H

#include "base/matrix.h"
#include "extract/analysis.h"

enum { PLANE_PIXELS = THUMBNAIL_SIDE * THUMBNAIL_SIDE };

typedef struct {
    int width, height;
    float values[PLANE_PIXELS];
} Plane;

/* Luma survives a change to grey; the brightest channel survives a change of hue. */
typedef enum { TONE_LUMA, TONE_BRIGHTEST } Tone;

void plane_from_picture(const Picture *picture, Tone tone, Plane *plane);

/* In place, by a Gaussian of this variance. `spare` is spoiled. */
void plane_blur(Plane *plane, double variance, Plane *spare);

static inline bool plane_holds(const Plane *plane, Point point, double margin) {
    return point.x >= margin && point.y >= margin && point.x < plane->width - 1 - margin &&
           point.y < plane->height - 1 - margin;
}

/* Bilinear, at a point that it holds. */
static inline float plane_sample(const Plane *plane, Point point) {
    int x = (int)point.x;
    int y = (int)point.y;
    float right = (float)point.x - (float)x;
    const float *above = plane->values + y * plane->width + x;
    const float *below = above + plane->width;
    float high = above[0] + right * (above[1] - above[0]);
    float low = below[0] + right * (below[1] - below[0]);
    return high + ((float)point.y - (float)y) * (low - high);
}

/* The number of the pixel at a point, or -1. */
static inline int pixel_at(const Picture *picture, Point point) {
    bool is_on =
        point.x > -0.5 && point.y > -0.5 && point.x < picture->width - 0.5 && point.y < picture->height - 0.5;
    return is_on ? (int)(point.y + 0.5) * picture->width + (int)(point.x + 0.5) : -1;
}

#endif
