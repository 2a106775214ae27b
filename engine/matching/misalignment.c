#include "engine/matching/misalignment.h"

#include "base/matrix.h"

#include <math.h>

/* Each round weighs the inliers by their misses in the last, so that a few strays do not decide. */
enum { ROUNDS = 4 };

typedef struct {
    Point a, b; /* the middles */
    double scale;
} Alignment;

static double miss_of(const Alignment *alignment, const GyreCorrespondence *inlier) {
    return hypot(alignment->scale * (inlier->a_x - alignment->a.x) - (inlier->b_x - alignment->b.x),
                 alignment->scale * (inlier->a_y - alignment->a.y) - (inlier->b_y - alignment->b.y));
}

/* With no earlier fit, all count alike. */
static Alignment fit(const GyreCorrespondence *inliers, size_t count, const Alignment *earlier) {
    double total = 0;
    Point a = {0};
    Point b = {0};
    double product = 0;
    double square = 0;
    for (const GyreCorrespondence *inlier = inliers; inlier < inliers + count; inlier++) {
        double weight = earlier != NULL ? 1 / (1 + pow(miss_of(earlier, inlier), 2)) : 1;
        total += weight;
        a = (Point){a.x + weight * inlier->a_x, a.y + weight * inlier->a_y};
        b = (Point){b.x + weight * inlier->b_x, b.y + weight * inlier->b_y};
        product += weight * inlier->a_x * inlier->b_x + weight * inlier->a_y * inlier->b_y;
        square += weight * inlier->a_x * inlier->a_x + weight * inlier->a_y * inlier->a_y;
    }
    double scale = (product - (a.x * b.x + a.y * b.y) / total) / (square - (a.x * a.x + a.y * a.y) / total);
    return (Alignment){{a.x / total, a.y / total}, {b.x / total, b.y / total}, fmax(scale, 0)};
}

double misalignment_of(const GyreCorrespondence *inliers, size_t count) {
    if (count < 3) {
        return INFINITY;
    }
    Alignment alignment = fit(inliers, count, NULL);
    for (int round = 1; round < ROUNDS; round++) {
        alignment = fit(inliers, count, &alignment);
    }

    /* Geometric means, for the same reason. Keypoints are not placed better than a tenth of a pixel. */
    double logarithms = 0;
    for (const GyreCorrespondence *inlier = inliers; inlier < inliers + count; inlier++) {
        double radius = hypot(inlier->b_x - alignment.b.x, inlier->b_y - alignment.b.y);
        logarithms += log((miss_of(&alignment, inlier) + 0.1) / (radius + 1));
    }
    return exp(logarithms / (double)count);
}
