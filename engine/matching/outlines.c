#include "engine/matching/outlines.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A part that fills more of the whole than this leaves no room for a second one. */
static const double LARGEST_REPEATED = 0.55;

typedef struct {
    const GyreEngine *engine;
    const View *part, *whole;
    Outlines *outlines;
    bool *is_outside; /* for each feature of the whole */
} Finder;

bool outline_of(const Matrix *homography, int width, int height, GyreOutline *outline) {
    bool is_in_front = true;
    for (int i = 0; i < 4; i++) {
        Point corner = {i == 1 || i == 2 ? width - 1 : 0, i >= 2 ? height - 1 : 0};
        Point image = matrix_apply(homography, corner);
        is_in_front &= matrix_depth(homography, corner) > 0 && isfinite(image.x + image.y);
        outline->corners[i][0] = image.x;
        outline->corners[i][1] = image.y;
    }
    return is_in_front;
}

double outline_area(const GyreOutline *outline) {
    const double(*at)[2] = outline->corners;
    return fabs((at[2][0] - at[0][0]) * (at[3][1] - at[1][1]) -
                (at[2][1] - at[0][1]) * (at[3][0] - at[1][0])) /
           2;
}

static bool encloses(const GyreOutline *outline, double x, double y) {
    int left = 0;
    for (int i = 0; i < 4; i++) {
        const double *from = outline->corners[i];
        const double *to = outline->corners[(i + 1) % 4];
        left += (to[0] - from[0]) * (y - from[1]) > (to[1] - from[1]) * (x - from[0]);
    }
    return left == 0 || left == 4;
}

static bool is_new(const Outlines *outlines, const GyreOutline *outline) {
    double x = (outline->corners[0][0] + outline->corners[2][0]) / 2;
    double y = (outline->corners[0][1] + outline->corners[2][1]) / 2;
    for (size_t i = 0; i < outlines->count; i++) {
        if (encloses(&outlines->items[i], x, y)) {
            return false;
        }
    }
    return true;
}

/* Returns whether it did. */
static bool add_outline(const Finder *finder, const Comparison *comparison) {
    Outlines *outlines = finder->outlines;
    Matrix to_whole = outlines->are_in_a ? matrix_inverse(comparison->homography) : comparison->homography;
    GyreOutline outline;
    if (!comparison->verified || comparison->planar_count == 0 ||
        !outline_of(&to_whole, finder->part->features.width, finder->part->features.height, &outline) ||
        !is_new(outlines, &outline)) {
        return false;
    }
    outlines->items[outlines->count++] = outline;
    const Features *whole = &finder->whole->features;
    for (int i = 0; i < whole->count; i++) {
        const Keypoint *point = &whole->keypoints[i];
        float x = finder->whole->reading == READ_MIRRORED ? (float)whole->width - 1 - point->x : point->x;
        finder->is_outside[i] &= !encloses(&outline, x, point->y);
    }
    return true;
}

static GyreStatus find_another(const Finder *finder, bool *is_found, GyreError *error) {
    View rest;
    Comparison comparison = {0};
    bool in_a = finder->outlines->are_in_a;
    GyreStatus status = view_select(finder->whole, finder->is_outside, &rest, error);
    if (status == GYRE_OK) {
        status = compare_unpriced(finder->engine, SEARCH_SCREENED, in_a ? &rest : finder->part,
                                  in_a ? finder->part : &rest, &comparison, error);
    }
    *is_found = status == GYRE_OK && add_outline(finder, &comparison);
    comparison_free(&comparison);
    view_free(&rest);
    return status;
}

static bool is_b_the_part(const Matrix *homography, const Features *a, const Features *b) {
    Matrix back = matrix_inverse(*homography);
    return matrix_share_within(&back, b->width, b->height, a->width, a->height) >
           matrix_share_within(homography, a->width, a->height, b->width, b->height);
}

GyreStatus outlines_find(const GyreEngine *engine, const View *a, const View *b, const Comparison *first,
                         Outlines *outlines, GyreError *error) {
    *outlines = (Outlines){.are_in_a = first->planar_count > 0 &&
                                       is_b_the_part(&first->homography, &a->features, &b->features)};
    Finder finder = {engine, outlines->are_in_a ? b : a, outlines->are_in_a ? a : b, outlines, NULL};
    const Features *whole = &finder.whole->features;
    finder.is_outside = array_new(whole->count, sizeof(bool));
    if (finder.is_outside == NULL) {
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < whole->count; i++) {
        finder.is_outside[i] = true;
    }

    bool goes_on = add_outline(&finder, first) &&
                   outline_area(&outlines->items[0]) < LARGEST_REPEATED * whole->width * whole->height;
    GyreStatus status = GYRE_OK;
    while (goes_on && outlines->count < MOST_OUTLINES) {
        status = find_another(&finder, &goes_on, error);
    }
    free(finder.is_outside);
    return status;
}
