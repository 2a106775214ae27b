#include "engine/duplicates/thumbnails/framing.h"

#include "base/ranking.h"

#include <math.h>

/* Each side of a picture is sampled at a few points. The warp has no closed inverse, so that is iterated. */
enum { SIDE_SAMPLES = 16, INVERSION_ROUNDS = 6 };

/* In the warp's own coordinates, which reach 1 at the edge. */
static const double WARP_REACH = 1.2;

/* In fixed pixels: how far edges may lie from an axis-aligned fit, and how far a side may stick out by the
 * error of an axis-aligned fit or of a free one. */
static const double ALIGNED_TOLERANCE = 0.13;
static const double ALIGNED_OVERHANG = 0.45;
static const double FREE_OVERHANG = 1;

/* Noise moves faint edges, and the alignment follows them: by about this times the noise over the edges'
 * strength. */
static const double DOUBT_FACTOR = 60;

/* A pixel weighs by its squared gradient and this much more, so that a flat picture gives a line too. */
static const double WEIGHT_FLOOR = 1e-3;

/* A side overhangs by the distance of this sample, the farthest first, so that one corner does not decide. */
enum { DECIDING_SAMPLE = SIDE_SAMPLES * 5 / 8 };

/* Weighted sums for fitting one coordinate of the moving picture as a line in one of the fixed picture's. */
typedef struct {
    double weight, from, to, from_from, from_to, to_to;
} Line;

static void line_add(Line *line, double weight, double from, double to) {
    line->weight += weight;
    line->from += weight * from;
    line->to += weight * to;
    line->from_from += weight * from * from;
    line->from_to += weight * from * to;
    line->to_to += weight * to * to;
}

/* Returns the weighted sum of squared misses. */
static double line_fit(const Line *line, double *slope, double *intercept) {
    double covariance = line->from_to - line->from * line->to / line->weight;
    *slope = covariance / (line->from_from - line->from * line->from / line->weight);
    *intercept = (line->to - *slope * line->from) / line->weight;
    return line->to_to - line->to * line->to / line->weight - *slope * covariance;
}

/* Each pixel counts by its slope along the axis: only an edge knows where it is. */
static void gather_lines(const Plane *warped, const Alignment *alignment, bool is_transposed, Line lines[2]) {
    for (int y = 1; y < warped->height - 1; y += 2) {
        for (int x = 1; x < warped->width - 1; x += 2) {
            const float *here = warped->values + y * warped->width + x;
            double across = here[1] - here[-1];
            double down = here[warped->width] - here[-warped->width];
            if (!isnan(across + down)) {
                Point point = alignment_apply(alignment, x, y);
                line_add(&lines[0], across * across + WEIGHT_FLOOR, x, is_transposed ? point.y : point.x);
                line_add(&lines[1], down * down + WEIGHT_FLOOR, y, is_transposed ? point.x : point.y);
            }
        }
    }
}

static Point outline_point(const Plane *plane, int side, int step) {
    double along = (step + 0.5) / SIDE_SAMPLES;
    const Point points[] = {{along, 0}, {1, along}, {along, 1}, {0, along}};
    return (Point){points[side].x * plane->width - 0.5, points[side].y * plane->height - 0.5};
}

static Point map_back(const Alignment *alignment, Point target) {
    Matrix back = matrix_inverse(alignment->homography);
    Point aim = target;
    Point point = matrix_apply(&back, aim);
    /* Far outside, the warp means nothing and need not settle. */
    for (int round = 0; round < INVERSION_ROUNDS && fabs(point.x * alignment->scale - 1) < WARP_REACH &&
                        fabs(point.y * alignment->scale - 1) < WARP_REACH;
         round++) {
        Point reached = alignment_apply(alignment, point.x, point.y);
        aim = (Point){aim.x + target.x - reached.x, aim.y + target.y - reached.y};
        point = matrix_apply(&back, aim);
    }
    return point;
}

/* Along its worst side, in the other's pixels. A side counts by a low quantile, since the warp is a guess
 * wherever the picture is plain. */
static double overhang(const Alignment *alignment, const Plane *own, const Plane *other, bool is_moving) {
    double worst = 0;
    for (int side = 0; side < 4; side++) {
        Ranked distances[SIDE_SAMPLES];
        for (int step = 0; step < SIDE_SAMPLES; step++) {
            Point point = outline_point(own, side, step);
            point = is_moving ? map_back(alignment, point) : alignment_apply(alignment, point.x, point.y);
            double outside = fmax(fmax(-0.5 - point.x, point.x + 0.5 - other->width),
                                  fmax(-0.5 - point.y, point.y + 0.5 - other->height));
            distances[step] = (Ranked){(float)fmin(outside, THUMBNAIL_SIDE), (uint32_t)step};
        }
        ranking_sort(distances, SIDE_SAMPLES, SIDE_SAMPLES);
        worst = fmax(worst, distances[DECIDING_SAMPLE].score);
    }
    return worst;
}

Framing framing_measure(const Plane *warped, const Plane *moving, const Alignment *alignment, double growth,
                        double noise) {
    Jacobian map =
        matrix_jacobian(&alignment->homography, (Point){warped->width / 2.0, warped->height / 2.0});
    bool is_transposed = fabs(map.across.y) > fabs(map.across.x);
    Line lines[2] = {{0}};
    gather_lines(warped, alignment, is_transposed, lines);
    double energy = lines[0].weight + lines[1].weight;

    Alignment aligned = {.homography = {{[8] = 1}}, .scale = alignment->scale};
    double misses = 0;
    for (int axis = 0; axis < 2; axis++) {
        double *row = aligned.homography.m + 3 * (axis != is_transposed);
        misses += line_fit(&lines[axis], &row[axis], &row[2]);
    }
    double doubt = DOUBT_FACTOR * noise / sqrt(energy);
    double miss = sqrt(fmax(misses, 0) / energy / growth);
    bool is_aligned = miss < ALIGNED_TOLERANCE + doubt;
    const Alignment *trusted = is_aligned ? &aligned : alignment;
    double limit = is_aligned ? ALIGNED_OVERHANG + 3 * doubt : FREE_OVERHANG;
    return (Framing){is_aligned,
                     {overhang(trusted, warped, moving, false) > limit * sqrt(growth),
                      overhang(trusted, moving, warped, true) > limit},
                     aligned.homography};
}
