/* The images and control points of each panorama or flat mosaic, gathered from its pairs. */
#ifndef GYRE_CLI_EXPORTS_MOSAICS_H
#define GYRE_CLI_EXPORTS_MOSAICS_H

#include "base/rotation.h"

#include <gyre/gyre.h>

typedef struct {
    GyreFile file; /* it owns the path */
    GyrePose pose;
    bool is_left_out;
    double order;
} Tile;

typedef struct {
    uint64_t a, b; /* images */
    GyreCorrespondence point;
} Control;

typedef struct {
    size_t set;
    GyreSetKind kind;
    Tile *tiles;
    Control *controls;
    size_t tile_count, tile_capacity, control_count, control_capacity;
} Mosaic;

/* A zeroed one is empty. The mosaic with the number 1 comes first. */
typedef struct {
    Mosaic *items;
    size_t count, capacity;
} Mosaics;

/* Passes over a pair that is no seam. False when out of memory. */
bool mosaics_add(Mosaics *mosaics, const GyrePair *pair);
void mosaics_free(Mosaics *mosaics);

/* NULL if it has none of that image. */
const Tile *mosaic_tile(const Mosaic *mosaic, uint64_t image);

/* Where the origin sees a pixel of the upright image. */
Vector tile_direction(const Tile *tile, double x, double y);

/* Whether the two show nearly the same, either way up. */
bool tiles_coincide(const Tile *one, const Tile *other);

/* How far the poses leave the control points apart, on average, over the root of an image's area. */
double mosaic_miss(const Mosaic *mosaic);

#endif
