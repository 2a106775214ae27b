#include "cli/exports/colmap_features.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

Matrix to_colmap_pixels(const GyreFile *file) {
    return matrix_then(to_stored(file), matrix_scaling(1, 1, 0.5, 0.5));
}

GyreKeypoint colmap_keypoint(const GyreFile *file, const GyreKeypoint *point) {
    Matrix map = to_colmap_pixels(file);
    Point spot = matrix_apply(&map, (Point){point->x, point->y});
    Point ahead = matrix_apply(
        &map, (Point){point->x + cos((double)point->angle), point->y + sin((double)point->angle)});
    return (GyreKeypoint){(float)spot.x, (float)spot.y, point->scale,
                          (float)atan2(ahead.y - spot.y, ahead.x - spot.x)};
}

/* Square roots of shares, at length 512, with each cell's bins in the order 0, 7, ..., 1. */
void colmap_descriptor(const uint8_t *descriptor, uint8_t converted[GYRE_DESCRIPTOR_SIZE]) {
    int total = 1;
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        total += descriptor[i];
    }
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        double share =
            (double)descriptor[i - i % GYRE_BINS + (GYRE_BINS - i % GYRE_BINS) % GYRE_BINS] / total;
        double value = 512 * sqrt(share) + 0.5;
        converted[i] = value < UINT8_MAX ? (uint8_t)value : UINT8_MAX;
    }
}

bool colmap_can_read(const GyreCapture *capture) {
    static const char *const unread[] = {"AVIF", "HEIC", "JPEG XL", "FITS", "libvips", "OpenEXR", "Radiance"};
    for (size_t i = 0; i < COUNT_OF(unread); i++) {
        if (strcmp(capture->format, unread[i]) == 0) {
            return false;
        }
    }
    return capture->bit_depth <= 8 || (capture->bit_depth <= 16 && capture->bands == 1);
}
