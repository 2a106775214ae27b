#include "extract/picture.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

GyreStatus picture_new(int width, int height, Picture *picture, GyreError *error) {
    *picture = (Picture){width, height, width, height, array_new((size_t)width * height, 3)};
    return picture->rgb != NULL ? GYRE_OK : FAIL_MEMORY(error);
}

void picture_free(Picture *picture) {
    free(picture->rgb);
    picture->rgb = NULL;
}

void size_fit_pixels(int *width, int *height, int max_pixels) {
    double factor = sqrt(max_pixels / ((double)*width * *height));
    if (factor < 1) {
        *width = clamp_int((int)lround(*width * factor), 1, max_pixels);
        *height = clamp_int((int)lround(*height * factor), 1, max_pixels);
    }
}

/* For each new pixel along one axis: the first old pixel that it draws on, and the weights from there on. */
typedef struct {
    int taps;
    int *first;
    float *weights;
} Filter;

/* A triangle as wide as two new pixels, or two old ones when enlarging. */
static bool filter_new(int old_size, double span, int new_size, Filter *filter) {
    double step = span / new_size;
    double reach = fmax(step, 1);
    int taps = min_int((int)ceil(2 * reach), old_size);
    *filter =
        (Filter){taps, array_new(new_size, sizeof(int)), array_new((size_t)new_size * taps, sizeof(float))};
    if (filter->first == NULL || filter->weights == NULL) {
        return false;
    }

    for (int i = 0; i < new_size; i++) {
        double centre = (i + 0.5) * step - 0.5;
        int first = clamp_int((int)floor(centre - reach) + 1, 0, old_size - taps);
        float *weights = filter->weights + (size_t)i * taps;
        float total = 0;
        for (int tap = 0; tap < taps; tap++) {
            weights[tap] = max_float((float)(reach - fabs(first + tap - centre)), 0);
            total += weights[tap];
        }
        for (int tap = 0; tap < taps; tap++) {
            weights[tap] /= total;
        }
        filter->first[i] = first;
    }
    return true;
}

static void filter_free(Filter *filter) {
    free(filter->first);
    free(filter->weights);
}

/* The sums are in 256ths of a grey level, so that a vector holds twice as many as it would floats. Each tap
 * rounds down, by less than one of those. */
static void blend_rows(const Picture *source, const Filter *down, int y, uint16_t *restrict sums,
                       float *restrict row) {
    size_t length = (size_t)source->width * 3;
    memset(sums, 0, length * sizeof *sums);
    for (int tap = 0; tap < down->taps; tap++) {
        const uint8_t *restrict pixels = picture_pixel(source, 0, down->first[y] + tap);
        uint16_t weight = (uint16_t)(UINT16_MAX * down->weights[(size_t)y * down->taps + tap]);
        for (size_t i = 0; i < length; i++) {
            sums[i] += (uint16_t)((uint32_t)(uint16_t)(pixels[i] << 8) * weight >> 16);
        }
    }
    for (size_t i = 0; i < length; i++) {
        row[i] = (float)sums[i] * (1.0F / 256);
    }
    row[length] = 0;
}

/* A fourth, unused channel lets one vector hold a pixel. So both rows have room for one more value. */
static inline void blend_taps(const float *row, Filter across, int taps, int width, float *restrict blended) {
    typedef float Channels __attribute__((vector_size(4 * sizeof(float)), aligned(4), may_alias));
    for (int x = 0; x < width; x++) {
        const float *pixels = row + (size_t)across.first[x] * 3;
        const float *weights = across.weights + (size_t)x * taps;
        Channels sum = {0.5F, 0.5F, 0.5F, 0.5F};
        for (int tap = 0; tap < taps; tap++) {
            sum += weights[tap] * *(const Channels *)(pixels + tap * 3);
        }
        *(Channels *)(blended + (size_t)x * 3) = sum;
    }
}

static void blend_columns(const float *row, const Filter *across, int width, float *restrict blended,
                          uint8_t *restrict rgb) {
    /* A JPEG is decoded at under twice the wanted size, which takes three or four taps. Those get unrolled.
     */
    if (across->taps == 3) {
        blend_taps(row, *across, 3, width, blended);
    } else if (across->taps == 4) {
        blend_taps(row, *across, 4, width, blended);
    } else {
        blend_taps(row, *across, across->taps, width, blended);
    }
    for (size_t i = 0; i < (size_t)width * 3; i++) {
        rgb[i] = (uint8_t)(int)blended[i];
    }
}

GyreStatus picture_resample(const Picture *source, double span_x, double span_y, int width, int height,
                            Picture *result, GyreError *error) {
    Filter across = {0};
    Filter down = {0};
    float *row = array_new((size_t)source->width * 3 + 1, sizeof *row);
    float *blended = array_new((size_t)width * 3 + 1, sizeof *blended);
    uint16_t *sums = array_new((size_t)source->width * 3, sizeof *sums);
    bool ready = row != NULL && sums != NULL && blended != NULL &&
                 filter_new(source->width, span_x, width, &across) &&
                 filter_new(source->height, span_y, height, &down);
    GyreStatus status = ready ? picture_new(width, height, result, error) : FAIL_MEMORY(error);

    if (status == GYRE_OK) {
        result->full_width = source->full_width;
        result->full_height = source->full_height;
        for (int y = 0; y < height; y++) {
            blend_rows(source, &down, y, sums, row);
            blend_columns(row, &across, width, blended, picture_pixel(result, 0, y));
        }
    }
    filter_free(&across);
    filter_free(&down);
    free(row);
    free(sums);
    free(blended);
    return status;
}

GyreStatus picture_fit(const Picture *source, int max_side, Picture *result, GyreError *error) {
    double factor = fmin(1, (double)max_side / max_int(source->width, source->height));
    return picture_resample(source, source->width, source->height,
                            max_int((int)lround(source->width * factor), 1),
                            max_int((int)lround(source->height * factor), 1), result, error);
}

GyreStatus picture_turn_upright(Picture *picture, int orientation, GyreError *error) {
    if (orientation < 2 || orientation > 8) {
        return GYRE_OK;
    }
    bool transposed = orientation >= 5;
    bool from_right = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
    bool from_bottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;

    Picture upright;
    GyreStatus status = picture_new(transposed ? picture->height : picture->width,
                                    transposed ? picture->width : picture->height, &upright, error);
    if (status != GYRE_OK) {
        return status;
    }
    upright.full_width = transposed ? picture->full_height : picture->full_width;
    upright.full_height = transposed ? picture->full_width : picture->full_height;

    for (int y = 0; y < upright.height; y++) {
        for (int x = 0; x < upright.width; x++) {
            int column = transposed ? y : x;
            int row = transposed ? x : y;
            memcpy(picture_pixel(&upright, x, y),
                   picture_pixel(picture, from_right ? picture->width - 1 - column : column,
                                 from_bottom ? picture->height - 1 - row : row),
                   3);
        }
    }
    picture_free(picture);
    *picture = upright;
    return GYRE_OK;
}
