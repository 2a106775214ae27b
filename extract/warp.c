#include "extract/warp.h"

#include "base/numbers.h"

#include <math.h>

enum { MAX_SAMPLES_ALONG = 8 };

static void add_sample(const Picture *source, Point point, float sums[3]) {
    /* In this order NaN becomes 0. */
    float x = min_float(max_float((float)point.x, 0), (float)source->width - 1);
    float y = min_float(max_float((float)point.y, 0), (float)source->height - 1);
    int left = (int)x;
    int top = (int)y;
    float right_share = x - (float)left;
    float low_share = y - (float)top;
    const uint8_t *above = picture_pixel(source, left, top);
    const uint8_t *below = picture_pixel(source, left, min_int(top + 1, source->height - 1));
    int step = left + 1 < source->width ? 3 : 0;
    for (int channel = 0; channel < 3; channel++) {
        float high = (float)above[channel] + right_share * (float)(above[channel + step] - above[channel]);
        float low = (float)below[channel] + right_share * (float)(below[channel + step] - below[channel]);
        sums[channel] += high + low_share * (low - high);
    }
}

static int samples_along(Point step) {
    float length = sqrtf((float)(step.x * step.x + step.y * step.y));
    return (int)min_float(max_float(length + 0.8F, 1), MAX_SAMPLES_ALONG);
}

static void warp_pixel(const Picture *source, const Matrix *back, Point place, uint8_t *rgb) {
    Point centre = matrix_apply(back, place);
    Jacobian steps = matrix_jacobian(back, place);
    bool is_inside = matrix_lands_within(back, place, source->width, source->height);
    int columns = is_inside ? samples_along(steps.across) : 1;
    int rows = is_inside ? samples_along(steps.down) : 1;
    float sums[3] = {0};
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            double u = (column + 0.5) / columns - 0.5;
            double v = (row + 0.5) / rows - 0.5;
            add_sample(source,
                       (Point){centre.x + u * steps.across.x + v * steps.down.x,
                               centre.y + u * steps.across.y + v * steps.down.y},
                       sums);
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        rgb[channel] = (uint8_t)(sums[channel] / (float)(rows * columns) + 0.5F);
    }
}

GyreStatus picture_warp(const Picture *source, Matrix warp, int width, int height, Picture *result,
                        GyreError *error) {
    Matrix back = matrix_inverse(warp);
    GyreStatus status = picture_new(width, height, result, error);
    for (int y = 0; status == GYRE_OK && y < height; y++) {
        for (int x = 0; x < width; x++) {
            warp_pixel(source, &back, (Point){x, y}, picture_pixel(result, x, y));
        }
    }
    return status;
}
