#include "index/compact_features.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a descriptor's bin can be: the levels with the least error in its square root, by Lloyd's method. With
 * eleven levels, the hardest searches did worse. */
enum { LEVEL_COUNT = 16 };
static const uint8_t LEVELS[LEVEL_COUNT] = {0, 2, 5, 9, 14, 20, 27, 35, 44, 53, 64, 75, 88, 104, 124, 150};

/* A scale is counted down from the picture's longer side, in steps of this share of an octave. */
enum { SCALE_STEPS = 16, ANGLE_STEPS = 256 };

typedef struct {
    uint16_t x, y; /* from one edge of the picture to the other */
    uint8_t scale, angle;
} CompactKeypoint;

_Static_assert(sizeof(CompactKeypoint) + SIFT_SIZE / 2 == COMPACT_FEATURE_BYTES, "the layout");

static uint8_t level_numbers[UINT8_MAX + 1];
static uint8_t byte_bins[UINT8_MAX + 1][2];
static float scale_shares[UINT8_MAX + 1];

__attribute__((constructor)) static void fill_tables(void) {
    for (int value = 0, level = 0; value <= UINT8_MAX; value++) {
        level += level + 1 < LEVEL_COUNT && 2 * sqrt(value) > sqrt(LEVELS[level]) + sqrt(LEVELS[level + 1]);
        level_numbers[value] = (uint8_t)level;
        scale_shares[value] = (float)exp2(-(double)value / SCALE_STEPS);
        byte_bins[value][0] = LEVELS[value % LEVEL_COUNT];
        byte_bins[value][1] = LEVELS[value / LEVEL_COUNT];
    }
}

static uint16_t pack_place(float place, int length) {
    return (uint16_t)lround(fmin(fmax((place + 0.5) / length, 0), 1) * UINT16_MAX);
}

static float unpack_place(uint16_t packed, int length) {
    return (float)(packed * (1.0 / UINT16_MAX) * length - 0.5);
}

void compact_features_pack(const Features *features, uint8_t *bytes) {
    double side = max_int(features->width, features->height);
    for (const Keypoint *point = features->keypoints; point < features->keypoints + features->count;
         point++) {
        CompactKeypoint packed = {
            pack_place(point->x, features->width), pack_place(point->y, features->height),
            (uint8_t)clamp_int((int)lround(SCALE_STEPS * log2(side / point->scale)), 0, UINT8_MAX),
            (uint8_t)lround(point->angle * (ANGLE_STEPS / (2 * M_PI)))};
        bytes = mempcpy(bytes, &packed, sizeof packed);
    }
    const uint8_t *bins = features->descriptors;
    for (size_t i = 0; i < (size_t)features->count * SIFT_SIZE / 2; i++) {
        bytes[i] = (uint8_t)(level_numbers[bins[2 * i]] + LEVEL_COUNT * level_numbers[bins[2 * i + 1]]);
    }
}

void compact_features_unpack(const uint8_t *bytes, Features *features) {
    float side = (float)max_int(features->width, features->height);
    for (int i = 0; i < features->count; i++, bytes += sizeof(CompactKeypoint)) {
        CompactKeypoint packed;
        memcpy(&packed, bytes, sizeof packed);
        features->keypoints[i] = (Keypoint){
            unpack_place(packed.x, features->width), unpack_place(packed.y, features->height),
            side * scale_shares[packed.scale], (float)packed.angle * (float)(2 * M_PI / ANGLE_STEPS)};
    }
    uint8_t *bins = features->descriptors;
    size_t size = (size_t)features->count * SIFT_SIZE / 2;
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
        memcpy(bins + 2 * i, byte_bins[bytes[i]], 2);
    }
}

bool compact_features_round(Features *features) {
    uint8_t *bytes = array_new((size_t)features->count, COMPACT_FEATURE_BYTES);
    if (bytes == NULL) {
        return false;
    }
    compact_features_pack(features, bytes);
    compact_features_unpack(bytes, features);
    free(bytes);
    return true;
}
