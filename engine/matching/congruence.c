#include "engine/matching/congruence.h"

#include "base/numbers.h"
#include "extract/warp.h"

#include <math.h>

/* The part is compared at about this many pixels, in square cells. */
enum { MOST_PIXELS = 96 * 96, CELL_SIDE = 12 };

static const double CLOSE_CORRELATION = 0.9;
static const double POOR_CORRELATION = 0.7;

/* Returns the strength of the part's edges in the cell. */
static double correlate_cell(const Picture *part, const Picture *whole, int left, int top,
                             double *correlation) {
    double sums[5] = {0};
    double edges = 0;
    for (int y = top; y < top + CELL_SIDE; y++) {
        for (int x = left; x < left + CELL_SIDE; x++) {
            double a = pixel_luma(picture_pixel(part, x, y));
            double b = pixel_luma(picture_pixel(whole, x, y));
            const double terms[] = {a, b, a * a, b * b, a * b};
            for (int k = 0; k < 5; k++) {
                sums[k] += terms[k] / (CELL_SIDE * CELL_SIDE);
            }
            edges += hypot(pixel_luma(picture_pixel(part, x + 1, y)) - a,
                           pixel_luma(picture_pixel(part, x, y + 1)) - a);
        }
    }
    *correlation = fabs(sums[4] - sums[0] * sums[1]) /
                   sqrt((sums[2] - sums[0] * sums[0] + 1) * (sums[3] - sums[1] * sums[1] + 1));
    return edges;
}

/* The rim is left out: beyond it the whole shows other things. */
static Congruence compare_cells(const Picture *part, const Picture *laid, const Matrix *to_whole,
                                const Picture *whole) {
    Congruence sums = {0};
    double total = 1;
    for (int top = CELL_SIDE / 2; top + CELL_SIDE + CELL_SIDE / 2 <= part->height; top += CELL_SIDE / 2) {
        for (int left = CELL_SIDE / 2; left + CELL_SIDE + CELL_SIDE / 2 <= part->width;
             left += CELL_SIDE / 2) {
            if (matrix_lands_within(to_whole, (Point){left + CELL_SIDE / 2.0, top + CELL_SIDE / 2.0},
                                    whole->width, whole->height)) {
                double correlation;
                double edges = correlate_cell(part, laid, left, top, &correlation);
                sums.same += correlation > CLOSE_CORRELATION ? edges : 0;
                sums.different += correlation < POOR_CORRELATION ? edges : 0;
                total += edges;
            }
        }
    }
    return (Congruence){sums.same / total, sums.different / total};
}

GyreStatus congruence_measure(const Picture *part, const Picture *whole, Matrix to_whole,
                              Congruence *congruence, GyreError *error) {
    int width = part->width;
    int height = part->height;
    size_fit_pixels(&width, &height, MOST_PIXELS);
    Matrix map = matrix_then(
        matrix_then(matrix_resizing(width, height, part->full_width, part->full_height), to_whole),
        matrix_resizing(whole->full_width, whole->full_height, whole->width, whole->height));
    Picture small;
    Picture laid = {0};
    GyreStatus status = picture_resample(part, part->width, part->height, width, height, &small, error);
    status =
        status == GYRE_OK ? picture_warp(whole, matrix_inverse(map), width, height, &laid, error) : status;
    *congruence = status == GYRE_OK ? compare_cells(&small, &laid, &map, whole) : (Congruence){0};
    picture_free(&small);
    picture_free(&laid);
    return status;
}
