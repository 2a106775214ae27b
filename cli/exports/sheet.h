/* The projection that suits a mosaic, and a picture that holds all of it at its own sharpness. */
#ifndef GYRE_CLI_EXPORTS_SHEET_H
#define GYRE_CLI_EXPORTS_SHEET_H

#include "cli/exports/mosaics.h"

/* By their numbers in a Hugin project. */
typedef enum { RECTILINEAR = 0, CYLINDRICAL = 1, EQUIRECTANGULAR = 2, TRANSVERSE_MERCATOR = 6 } Projection;

typedef struct {
    Projection projection;
    double yaw;           /* of its middle, in radians */
    double field_of_view; /* across, in radians */
    int width, height;
} Sheet;

Sheet sheet_for(const Mosaic *mosaic);

/* Along its longer way. */
void sheet_sort_tiles(const Sheet *sheet, Mosaic *mosaic);

#endif
