#include "cli/exports/control_points.h"

#include <math.h>
#include <string.h>

/* As shares of the image's diagonal. Inliers to epipolar geometry may be further off: parallax, or things in
 * motion. */
static const double MOST_MISS = 0.005;
static const double LEAST_GAP = 0.01;

Matrix control_points_homography(const GyrePair *pair) {
    Matrix homography;
    memcpy(homography.m, pair->match->homography, sizeof homography.m);
    return homography;
}

static double diagonal(const GyreFile *file) {
    return hypot(file->width, file->height);
}

int control_points_choose(const GyrePair *pair, GyreCorrespondence chosen[CONTROL_POINTS]) {
    Matrix homography = control_points_homography(pair);
    int count = 0;
    for (; count < CONTROL_POINTS; count++) {
        const GyreCorrespondence *best = NULL;
        double widest = LEAST_GAP * diagonal(pair->a);
        for (size_t i = 0; i < pair->match->inlier_count; i++) {
            const GyreCorrespondence *inlier = &pair->match->inliers[i];
            Point image = matrix_apply(&homography, (Point){inlier->a_x, inlier->a_y});
            double gap = hypot(image.x - inlier->b_x, image.y - inlier->b_y) < MOST_MISS * diagonal(pair->b)
                             ? INFINITY
                             : 0;
            for (int k = 0; k < count && gap > widest; k++) {
                gap = fmin(gap, hypotf(chosen[k].a_x - inlier->a_x, chosen[k].a_y - inlier->a_y));
            }
            best = gap > widest ? inlier : best;
            widest = fmax(widest, gap);
        }
        if (best == NULL) {
            break;
        }
        chosen[count] = *best;
    }
    return count;
}

Matrix control_points_camera(const GyreFile *file, double focal_length) {
    double pixels = focal_length * diagonal(file);
    return matrix_scaling(pixels, pixels, (file->width - 1) / 2.0, (file->height - 1) / 2.0);
}

/* How far the rows are from being of one length and at right angles. */
static double departure_from_turn(const GyrePair *pair, double focal_length) {
    Matrix turn = matrix_then(
        matrix_then(control_points_camera(pair->a, focal_length), control_points_homography(pair)),
        matrix_inverse(control_points_camera(pair->b, focal_length)));
    double products[9] = {0};
    for (int i = 0; i < 27; i++) {
        products[i / 3] += turn.m[i / 9 * 3 + i % 3] * turn.m[i / 3 % 3 * 3 + i % 3];
    }
    double mean = (products[0] + products[4] + products[8]) / 3;
    double departure = 0;
    for (int i = 0; i < 9; i++) {
        departure += pow(products[i] / mean - (i % 4 == 0), 2);
    }
    return departure;
}

double control_points_focal_length(const GyrePair *pair) {
    enum { STEPS = 120 };
    const double shortest = 0.25;
    const double step = 1.03;
    int best = 0;
    for (int i = 1; i <= STEPS; i++) {
        best = departure_from_turn(pair, shortest * pow(step, i)) <
                       departure_from_turn(pair, shortest * pow(step, best))
                   ? i
                   : best;
    }
    return best > 0 && best < STEPS ? shortest * pow(step, best) : NAN;
}
