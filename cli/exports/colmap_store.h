/* COLMAP's database, in the schema of its version 3.8, which later versions migrate when they open it. */
#ifndef GYRE_CLI_EXPORTS_COLMAP_STORE_H
#define GYRE_CLI_EXPORTS_COLMAP_STORE_H

#include "base/matrix.h"

#include <gyre/gyre.h>

typedef struct ColmapStore ColmapStore;

/* `path` is an empty file, and `name` is for messages. Close it also after a failure. A failure of any call
 * in between is kept for colmap_store_status, and the calls after it do nothing. */
GyreStatus colmap_store_open(const char *path, const char *name, ColmapStore **result, GyreError *error);
GyreStatus colmap_store_status(const ColmapStore *store, GyreError *error);
GyreStatus colmap_store_close(ColmapStore *store, GyreStatus status, GyreError *error);

/* With one focal length and one coefficient of distortion. Numbers are from 1. */
void colmap_store_camera(ColmapStore *store, size_t number, Point size, double focal_length, bool is_stated);
void colmap_store_image(ColmapStore *store, size_t number, const char *name, size_t camera,
                        const GyreCapture *capture);
void colmap_store_features(ColmapStore *store, size_t image, const GyreKeypoint *keypoints,
                           const uint8_t *descriptors, size_t count);

/* By their numbers in COLMAP. */
typedef enum { VIEWS_CALIBRATED = 2, VIEWS_UNCALIBRATED = 3, VIEWS_PLANAR_OR_PANORAMIC = 6 } ViewGeometry;

/* From the image with the lower number to the other. */
typedef struct {
    size_t a, b;
    const uint32_t (*features)[2];
    size_t count;
    ViewGeometry geometry;
    Matrix fundamental, essential, homography;
} TwoViews;

void colmap_store_pair(ColmapStore *store, const TwoViews *views);

#endif
