/* The pairs of a panorama, and which of them to trust. */
#ifndef GYRE_CLI_EXPORTS_SEAMS_H
#define GYRE_CLI_EXPORTS_SEAMS_H

#include "cli/exports/control_points.h"
#include "cli/exports/export.h"

typedef struct {
    uint32_t a, b; /* places in the album */
    Matrix homography;
    double focal_length;
    int count;
    GyreCorrespondence points[CONTROL_POINTS];
} Seam;

typedef struct {
    Seam *seams; /* best first */
    size_t count, capacity;
    uint32_t *parents; /* by place: the panoramas, as in base/sets.h */
    uint32_t *numbers; /* by place: the image's number in its project; at first, a root's size */
} Panoramas;

/* The median of what its best pairs say. */
double seams_focal_length(const Panoramas *panoramas, uint32_t root);

/* Rows of like windows match in the wrong place, and one such pair warps a whole panorama. So the best pairs
 * place the images, and a pair that is at odds with them loses its points. False when out of memory. */
bool seams_drop_contradictions(const Album *album, Panoramas *panoramas, uint32_t root, double focal_length);

#endif
