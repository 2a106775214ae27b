#include "index/compact_features.h"
#include "tests/support/suite.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

enum { COUNT = 2000, WIDTH = 6000, HEIGHT = 37 };

static Features new_features(void) {
    Features features;
    ck_assert_int_eq(features_new(WIDTH, HEIGHT, COUNT, &features, NULL), GYRE_OK);
    return features;
}

static uint8_t packed[COUNT * COMPACT_FEATURE_BYTES];

/* The bounds are half a step of each number, as docs/index-format.md gives them. */
START_TEST(features_come_back_within_their_stated_rounding) {
    Random random = {1};
    Features given = new_features();
    Features back = new_features();
    for (int i = 0; i < COUNT; i++) {
        given.keypoints[i] = (Keypoint){
            (float)(random_unit(&random) * WIDTH - 0.5), (float)(random_unit(&random) * HEIGHT - 0.5),
            (float)exp2(random_unit(&random) * 11), (float)(random_unit(&random) * 2 * M_PI)};
    }
    for (int i = 0; i < COUNT * SIFT_SIZE; i++) {
        given.descriptors[i] = (uint8_t)random_below(&random, 161);
    }
    compact_features_pack(&given, packed);
    compact_features_unpack(packed, &back);

    double worst[4] = {0};
    for (const Keypoint *a = given.keypoints, *b = back.keypoints; a < given.keypoints + COUNT; a++, b++) {
        worst[0] = fmax(worst[0], fmax(fabsf(a->x - b->x) / WIDTH, fabsf(a->y - b->y) / HEIGHT) * 65535);
        worst[1] = fmax(worst[1], fabsf(log2f(a->scale / b->scale)) * 16);
        worst[2] = fmax(worst[2], fabs(remainder(a->angle - b->angle, 2 * M_PI)) / (2 * M_PI) * 256);
    }
    for (int i = 0; i < COUNT * SIFT_SIZE; i++) {
        worst[3] = fmax(worst[3], fabs(sqrt(given.descriptors[i]) - sqrt(back.descriptors[i])));
    }
    for (int i = 0; i < 4; i++) {
        ck_assert_double_lt(worst[i], 0.51 + 0.1 * (i == 3));
    }
    features_free(&given);
    features_free(&back);
}

/* A merge unpacks and packs, and must lose nothing. */
START_TEST(any_bytes_survive_unpacking_and_packing) {
    static uint8_t again[sizeof packed];
    Random random = {2};
    for (size_t i = 0; i < sizeof packed; i++) {
        packed[i] = (uint8_t)random_next(&random);
    }
    Features features = new_features();
    compact_features_unpack(packed, &features);
    compact_features_pack(&features, again);
    ck_assert(memcmp(packed, again, sizeof packed) == 0);
    features_free(&features);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, features_come_back_within_their_stated_rounding);
    tcase_add_test(tests, any_bytes_survive_unpacking_and_packing);
}
