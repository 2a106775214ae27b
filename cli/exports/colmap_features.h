/* Features as COLMAP has them. */
#ifndef GYRE_CLI_EXPORTS_COLMAP_FEATURES_H
#define GYRE_CLI_EXPORTS_COLMAP_FEATURES_H

#include "cli/exports/stored.h"

/* From the upright pixels to the stored ones, with the first one's centre at (0.5, 0.5). */
Matrix to_colmap_pixels(const GyreFile *file);

GyreKeypoint colmap_keypoint(const GyreFile *file, const GyreKeypoint *point);
void colmap_descriptor(const uint8_t *descriptor, uint8_t converted[GYRE_DESCRIPTOR_SIZE]);

/* Whether it can decode the file. */
bool colmap_can_read(const GyreCapture *capture);

#endif
