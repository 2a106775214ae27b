#include "engine/geometry/verify.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "engine/geometry/epipolar.h"
#include "engine/geometry/planar.h"
#include "engine/geometry/significance.h"

#include <math.h>
#include <stdlib.h>

/* Inliers along one line, such as a horizon or a row of print, fix no geometry. This is the least standard
 * deviation across their narrowest direction, in frame units, in the image where they lie wider. */
static const double LEAST_WIDTH = 0.008;

/* A line and a stray match or two fit a homography perfectly, so that many do not count toward the width. */
enum { STRAYS = 2 };

/* Standard deviations along the principal axes. */
typedef struct {
    double wide, narrow;
    Point centre, across;
} Scatter;

/* The sums of 1, x, y, xx, yy and xy. */
typedef struct {
    double sums[6];
} Moments;

static void add_point(Moments *moments, Point point, double weight) {
    const double terms[] = {1, point.x, point.y, point.x * point.x, point.y * point.y, point.x * point.y};
    for (int k = 0; k < 6; k++) {
        moments->sums[k] += weight * terms[k];
    }
}

static Scatter scatter_of(const Moments *moments) {
    const double *sums = moments->sums;
    Point centre = {sums[1] / sums[0], sums[2] / sums[0]};
    double xx = sums[3] / sums[0] - centre.x * centre.x;
    double yy = sums[4] / sums[0] - centre.y * centre.y;
    double xy = sums[5] / sums[0] - centre.x * centre.y;
    double radius = hypot((xx - yy) / 2, xy);
    double angle = atan2(2 * xy, xx - yy) / 2;
    return (Scatter){sqrt(fmax((xx + yy) / 2 + radius, 0)),
                     sqrt(fmax((xx + yy) / 2 - radius, 0)),
                     centre,
                     {-sin(angle), cos(angle)}};
}

static Point place_of(const Tentative *match, bool in_b) {
    return in_b ? (Point){match->b_x, match->b_y} : (Point){match->a_x, match->a_y};
}

static Scatter measure_scatter(const Tentative *items, Subset subset, bool in_b) {
    if (subset.count <= STRAYS) {
        return (Scatter){0};
    }
    Moments moments = {{0}};
    for (int i = 0; i < subset.count; i++) {
        add_point(&moments, place_of(&items[subset.items[i]], in_b), 1);
    }

    for (int dropped = 0, previous = -1; dropped < STRAYS; dropped++) {
        Scatter scatter = scatter_of(&moments);
        double farthest = -1;
        int stray = 0;
        for (int i = 0; i < subset.count; i++) {
            Point point = place_of(&items[subset.items[i]], in_b);
            double off = fabs((point.x - scatter.centre.x) * scatter.across.x +
                              (point.y - scatter.centre.y) * scatter.across.y);
            if (off > farthest && i != previous) {
                farthest = off;
                stray = i;
            }
        }
        add_point(&moments, place_of(&items[subset.items[stray]], in_b), -1);
        previous = stray;
    }
    return scatter_of(&moments);
}

/* That of an evenly filled rectangle with the same scatter; 0 for a line. */
static double spanned_area(const Tentative *items, Subset subset) {
    Scatter a = measure_scatter(items, subset, false);
    Scatter b = measure_scatter(items, subset, true);
    return fmax(a.narrow, b.narrow) >= LEAST_WIDTH ? fmin(1, 12 * fmax(a.wide * a.narrow, b.wide * b.narrow))
                                                   : 0;
}

static int count_strong(const Tentatives *matches, Subset subset) {
    int count = 0;
    while (count < subset.count && subset.items[count] < matches->strong_count) {
        count++;
    }
    return count;
}

static void measure(const Tentatives *matches, Model model, Consensus *consensus) {
    consensus->significance = significance_of(matches, consensus->inliers, model);
    consensus->spread = spanned_area(matches->items, consensus->inliers);
}

bool geometry_find(const Tentatives *matches, Geometry *geometry) {
    *geometry = (Geometry){.planar.inliers.items = array_new(matches->count, sizeof(int)),
                           .epipolar.inliers.items = array_new(matches->count, sizeof(int)),
                           .near_misses.items = array_new(matches->count, sizeof(int))};
    Subset *planar = &geometry->planar.inliers;
    bool done = planar->items != NULL && geometry->epipolar.inliers.items != NULL &&
                geometry->near_misses.items != NULL && planar_find(matches, &geometry->homography, planar);
    if (done && matches->strong_count > EPIPOLAR_MARGIN * count_strong(matches, *planar)) {
        done = epipolar_find(matches, &geometry->epipolar.inliers);
    }
    if (done && planar->count > AFFINE_SAMPLE_SIZE) {
        planar_near_misses(matches, &geometry->homography, &geometry->near_misses);
    }
    if (done) {
        measure(matches, MODEL_HOMOGRAPHY, &geometry->planar);
        measure(matches, MODEL_EPIPOLAR, &geometry->epipolar);
    }
    return done;
}

void geometry_free(Geometry *geometry) {
    free(geometry->planar.inliers.items);
    free(geometry->near_misses.items);
    free(geometry->epipolar.inliers.items);
}
