/* A file as its pixels are stored. COLMAP and Hugin do not turn them by the EXIF tag. */
#ifndef GYRE_CLI_EXPORTS_STORED_H
#define GYRE_CLI_EXPORTS_STORED_H

#include "base/matrix.h"

#include <gyre/gyre.h>

static inline Point stored_size(const GyreFile *file) {
    return file->orientation >= 5 ? (Point){file->height, file->width} : (Point){file->width, file->height};
}

/* From the upright pixels. */
static inline Matrix to_stored(const GyreFile *file) {
    int tag = file->orientation;
    Point size = stored_size(file);
    bool flips_x = tag == 2 || tag == 3 || tag == 7 || tag == 8;
    bool flips_y = tag == 3 || tag == 4 || tag == 6 || tag == 7;
    return matrix_then(tag >= 5 ? (Matrix){{0, 1, 0, 1, 0, 0, 0, 0, 1}} : matrix_scaling(1, 1, 0, 0),
                       matrix_scaling(flips_x ? -1 : 1, flips_y ? -1 : 1, flips_x ? size.x - 1 : 0,
                                      flips_y ? size.y - 1 : 0));
}

static inline Point stored_spot(const GyreFile *file, double x, double y) {
    Matrix map = to_stored(file);
    return matrix_apply(&map, (Point){x, y});
}

static inline bool is_stored_mirrored(const GyreFile *file) {
    return file->orientation == 2 || file->orientation == 4 || file->orientation == 5 ||
           file->orientation == 7;
}

#endif
