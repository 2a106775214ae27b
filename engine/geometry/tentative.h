/* Matches before verification.
 *
 * Geometry works in frame units: the origin is an image's centre, and its area is 1. Tolerances then mean the
 * same at every size. */
#ifndef GYRE_ENGINE_GEOMETRY_TENTATIVE_H
#define GYRE_ENGINE_GEOMETRY_TENTATIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    float a_x, a_y, b_x, b_y;
    float turn_x,
        turn_y;    /* the complex factor from A to B that the two keypoints' scales and angles suggest */
    float b_scale; /* of the keypoint in B */
    float cost;    /* of the transport between the two descriptors, as the search for the nearest counts it */
    float slack;   /* how far from its predicted place in B a true match may lie */
    int32_t a_feature, b_feature;
} Tentative;

typedef struct {
    Tentative *items; /* the most distinctive first; no two share a place in either image */
    int count;
    int strong_count; /* these passed the ratio test, and may propose a geometry; the rest may only confirm
                         one */
} Tentatives;

/* Some of the tentatives, by their places, with room for all. */
typedef struct {
    int *items;
    int count;
} Subset;

/* Whether two factors differ by less than `tolerance` times their size. Both turn and scale count. */
static inline bool turns_agree(float x, float y, float other_x, float other_y, float tolerance) {
    float gap = (x - other_x) * (x - other_x) + (y - other_y) * (y - other_y);
    return gap <= 0.5F * tolerance * tolerance * (x * x + y * y + other_x * other_x + other_y * other_y);
}

/* A keypoint's angle and scale are rough, and perspective changes both. So two matches of one plane may
 * differ by this much in their factors, and by this share of their distance in their places. */
#define AGREEING_TURN 0.55F
#define AGREEING_DRIFT 0.3F

/* Close neighbours have no distance to allow for, and may still miss by this share of the seed's slack. */
#define AGREEING_SLACK 0.5F

/* Whether `other` lies where the similarity of `seed` puts it. */
static inline bool tentatives_agree(const Tentative *seed, const Tentative *other) {
    float a_x = other->a_x - seed->a_x;
    float a_y = other->a_y - seed->a_y;
    float b_x = other->b_x - seed->b_x;
    float b_y = other->b_y - seed->b_y;
    float miss_x = seed->turn_x * a_x - seed->turn_y * a_y - b_x;
    float miss_y = seed->turn_y * a_x + seed->turn_x * a_y - b_y;
    return (miss_x * miss_x + miss_y * miss_y <=
            AGREEING_DRIFT * AGREEING_DRIFT * (b_x * b_x + b_y * b_y) +
                AGREEING_SLACK * AGREEING_SLACK * seed->slack * seed->slack) &
           turns_agree(seed->turn_x, seed->turn_y, other->turn_x, other->turn_y, AGREEING_TURN);
}

#endif
