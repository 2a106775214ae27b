/* Inliers that are far from the poses lie on something near or in motion, and are left out. The others are
 * gathered around places that are far apart, and each place gives its most typical one. */
#include "engine/pairs/controls.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "engine/pairs/layout/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An inlier is kept within this many times the median miss. */
static const double TYPICAL_MISSES = 1.25;

/* In frame units: a miss that is never too much, and the least gap between two places. */
static const double SLIGHT_MISS = 0.0005;
static const double LEAST_GAP = 0.02;

/* Hugin needs some points for each pair, even poor ones. Only so many inliers are weighed, to bound the work.
 */
enum { FEWEST_KEPT = 8, MOST_WEIGHED = 600 };

typedef struct {
    const GyreCorrespondence *inlier;
    Point place, miss;
    double length;
    double gap; /* to the nearest place so far */
    size_t nearest;
} Choice;

static Matrix to_world(const Frame *frame) {
    const GyrePose *pose = &frame->pose;
    Camera camera = {.foot = {pose->position[0], pose->position[1]}, .height = 1 - pose->position[2]};
    memcpy(camera.rotation.m, pose->rotation, sizeof pose->rotation);
    return camera_to_world(&camera, pose->focal_length * frame_units(frame).m[0]);
}

static int compare_lengths(const void *first, const void *second) {
    const Choice *a = first;
    const Choice *b = second;
    return a->length != b->length ? ORDER(a->length, b->length) : ORDER(a->inlier, b->inlier);
}

/* Returns how many fit. They come first. */
static size_t weigh(const Frame *a, const Frame *b, const GyreCorrespondence *inliers, size_t count,
                    Choice *choices) {
    Matrix map = matrix_then(to_world(a), matrix_inverse(to_world(b)));
    Matrix a_units = frame_units(a);
    Matrix b_units = frame_units(b);
    for (size_t i = 0; i < count; i++) {
        Point from =
            undistorted(matrix_apply(&a_units, (Point){inliers[i].a_x, inliers[i].a_y}), a->pose.distortion);
        Point to =
            undistorted(matrix_apply(&b_units, (Point){inliers[i].b_x, inliers[i].b_y}), b->pose.distortion);
        Point image = matrix_apply(&map, from);
        Point miss = {image.x - to.x, image.y - to.y};
        choices[i] = (Choice){&inliers[i], from, miss, fmin(hypot(miss.x, miss.y), 9), INFINITY, 0};
    }
    array_sort(choices, count, sizeof *choices, compare_lengths);
    size_t kept = min_size(count, FEWEST_KEPT);
    while (kept < count &&
           choices[kept].length < fmax(TYPICAL_MISSES * choices[count / 2].length, SLIGHT_MISS)) {
        kept++;
    }
    return kept;
}

/* Each place is the inlier that is farthest from those before. Returns how many there are. */
static size_t gather(Choice *choices, size_t count) {
    size_t places = 0;
    for (const Choice *farthest = choices; count > 0 && places < MOST_CONTROLS && farthest->gap > LEAST_GAP;
         places++) {
        Point place = farthest->place;
        for (Choice *choice = choices; choice < choices + count; choice++) {
            double gap = hypot(choice->place.x - place.x, choice->place.y - place.y);
            choice->nearest = gap < choice->gap ? places : choice->nearest;
            choice->gap = fmin(choice->gap, gap);
        }
        for (const Choice *choice = choices; choice < choices + count; choice++) {
            farthest = choice->gap > farthest->gap ? choice : farthest;
        }
    }
    return places;
}

/* The one whose miss is nearest to those of the others. */
static const Choice *most_typical(const Choice *choices, size_t count, size_t place) {
    const Choice *best = choices;
    double least = INFINITY;
    for (const Choice *choice = choices; choice < choices + count; choice++) {
        double sum = choice->nearest == place ? choice->length : INFINITY;
        for (const Choice *other = choices; sum < least && other < choices + count; other++) {
            sum += other->nearest == place
                       ? hypot(other->miss.x - choice->miss.x, other->miss.y - choice->miss.y)
                       : 0;
        }
        best = sum < least ? choice : best;
        least = fmin(least, sum);
    }
    return best;
}

bool controls_choose(const Frame *a, const Frame *b, const Comparison *comparison,
                     GyreCorrespondence controls[MOST_CONTROLS], size_t *count) {
    size_t weighed = min_size(comparison->inlier_count, MOST_WEIGHED);
    Choice *choices = array_new(weighed, sizeof *choices);
    if (choices == NULL) {
        return false;
    }
    size_t kept = weigh(a, b, comparison->inliers, weighed, choices);
    *count = gather(choices, kept);
    for (size_t place = 0; place < *count; place++) {
        controls[place] = *most_typical(choices, kept, place)->inlier;
    }
    free(choices);
    return true;
}
