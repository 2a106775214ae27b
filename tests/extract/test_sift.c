/* Gyre's own stages of SIFT against plain VLFeat. docs/matching.md states these tolerances. */
#include "extract/decode.h"
#include "extract/extractor.h"
#include "extract/sift/stages.h"
#include "tests/support/driver.h"

#include <math.h>
#include <stdlib.h>

static const char *const FILES[] = {PHOTOS "home.jpg", PHOTOS "butterfly.jpg"};
static const float MIN_CONTRAST = 0.004F;

static Picture load(const char *path, int max_pixels) {
    ImageFile file;
    Decoded decoded;
    ck_assert_int_eq(image_file_read(path, &file, NULL), GYRE_OK);
    ck_assert_int_eq(decode_image(&file, WHOLE_IMAGE, max_pixels, &decoded, NULL), GYRE_OK);
    image_file_free(&file);
    return decoded.picture;
}

static SiftWorkspace tuned, plain;
static OctaveKeypoints tuned_keypoints, plain_keypoints;

/* The second file starts at octave -1. */
static void detect_both_ways(int file) {
    Picture picture = load(FILES[file], file == 0 ? 200000 : 50000);
    tuned = plain = (SiftWorkspace){.kernels = sift_kernels(cpu_supported_level())};
    ck_assert(sift_stages_tuned.detect(&tuned, &picture, -file, MIN_CONTRAST, &tuned_keypoints));
    ck_assert(sift_stages_plain.detect(&plain, &picture, -file, MIN_CONTRAST, &plain_keypoints));
    ck_assert_uint_gt(plain_keypoints.count, 200);
    picture_free(&picture);
}

static void release(void) {
    sift_workspace_free(&tuned);
    sift_workspace_free(&plain);
    free(tuned_keypoints.items);
    free(plain_keypoints.items);
}

START_TEST(every_level_is_within_a_fortieth_of_a_grey_step) {
    detect_both_ways(_i);
    ck_assert_int_eq(tuned.space.octave_count, plain.space.octave_count);
    float worst = 0;
    for (int i = 0; i < plain.space.octave_count; i++) {
        const Octave *octave = &plain.space.octaves[i];
        for (int row = 0; row < LEVEL_COUNT * octave->height; row++) {
            const float *ours = octave_row(&tuned.space.octaves[i], FIRST_LEVEL, row);
            const float *theirs = octave_row(octave, FIRST_LEVEL, row);
            for (int x = 0; x < octave->width; x++) {
                worst = fmaxf(worst, fabsf(ours[x] - theirs[x]));
            }
        }
    }
    ck_assert_float_lt(worst, 1e-4F);
    release();
}

static double share_found(const OctaveKeypoints *wanted, const OctaveKeypoints *among) {
    size_t found = 0;
    for (const OctaveKeypoint *keypoint = wanted->items; keypoint < wanted->items + wanted->count;
         keypoint++) {
        bool is_found = false;
        for (const OctaveKeypoint *other = among->items; !is_found && other < among->items + among->count;
             other++) {
            is_found = hypotf(keypoint->x - other->x, keypoint->y - other->y) < 0.05F * keypoint->sigma &&
                       fabsf(other->sigma / keypoint->sigma - 1) < 0.02F;
        }
        found += is_found;
    }
    return (double)found / (double)wanted->count;
}

START_TEST(the_keypoints_are_vlfeats) {
    detect_both_ways(_i);
    ck_assert_double_gt(share_found(&plain_keypoints, &tuned_keypoints), 0.95);
    ck_assert_double_gt(share_found(&tuned_keypoints, &plain_keypoints), 0.95);
    release();
}

START_TEST(orientations_and_descriptors_are_vlfeats) {
    detect_both_ways(_i);
    double same_angles = 0;
    double cosines = 0;
    for (OctaveKeypoint *keypoint = plain_keypoints.items;
         keypoint < plain_keypoints.items + plain_keypoints.count; keypoint++) {
        double ours[MAX_ORIENTATIONS] = {0};
        double theirs[MAX_ORIENTATIONS] = {0};
        bool same_count = sift_stages_tuned.orient(&tuned, keypoint, ours) ==
                          sift_stages_plain.orient(&plain, keypoint, theirs);
        same_angles += same_count && fabs(remainder(ours[0] - theirs[0], 2 * M_PI)) < 0.02;

        float descriptors[2][SIFT_SIZE];
        keypoint->angle = (float)theirs[0];
        sift_stages_tuned.describe(&tuned, keypoint, descriptors[0]);
        sift_stages_plain.describe(&plain, keypoint, descriptors[1]);
        for (int i = 0; i < SIFT_SIZE; i++) {
            cosines += descriptors[0][i] * descriptors[1][i];
        }
    }
    ck_assert_double_gt(same_angles / (double)plain_keypoints.count, 0.95);
    ck_assert_double_gt(cosines / (double)plain_keypoints.count, 0.99);
    release();
}

static Features extract(const Picture *picture, FeatureKind kind, CpuLevel level) {
    ExtractSettings settings = {
        .double_below = 60000, .max_features = 300, .upright_ratio = 1, .min_contrast = MIN_CONTRAST};
    Extractor *extractor = extractor_new(level);
    Features features;
    ck_assert_int_eq(extractor_run(extractor, picture, &settings,
                                   kind == FEATURES_ORIENTED ? &features : NULL,
                                   kind == FEATURES_UPRIGHT ? &features : NULL, NULL),
                     GYRE_OK);
    extractor_delete(extractor);
    return features;
}

START_TEST(every_vector_level_gives_plain_cs_bits) {
    Picture picture = load(FILES[_i % 2], _i % 2 == 0 ? 200000 : 50000);
    FeatureKind kind = _i / 2;
    Features expected = extract(&picture, kind, CPU_SCALAR);
    ck_assert_int_eq(expected.count, 300);
    for (CpuLevel level = CPU_AVX2; level <= cpu_supported_level(); level++) {
        Features features = extract(&picture, kind, level);
        ck_assert_int_eq(features.count, expected.count);
        ck_assert(memcmp((void *)features.keypoints, (void *)expected.keypoints, 300 * sizeof(Keypoint)) ==
                  0);
        ck_assert(memcmp(features.descriptors, expected.descriptors, (size_t)300 * SIFT_SIZE) == 0);
        features_free(&features);
    }
    features_free(&expected);
    picture_free(&picture);
}

static bool has_twin(const Features *features, int index, const Features *others) {
    const Keypoint *point = &features->keypoints[index];
    for (int i = 0; i < others->count; i++) {
        const Keypoint *other = &others->keypoints[i];
        double squares = 0;
        for (int k = 0; k < SIFT_SIZE; k++) {
            squares += pow(features_descriptor(features, index)[k] - features_descriptor(others, i)[k], 2);
        }
        if (hypotf(point->x - other->x, point->y - other->y) < 1 &&
            fabs(remainder(point->angle - other->angle, 2 * M_PI)) < 0.1 && sqrt(squares) < 0.15 * 512) {
            return true;
        }
    }
    return false;
}

/* Frees both. */
static void expect_features_of(Picture *picture, FeatureKind kind, Features *features) {
    Features expected = extract(picture, kind, cpu_supported_level());
    int twins = 0;
    for (int i = 0; i < features->count; i++) {
        twins += has_twin(features, i, &expected);
    }
    ck_assert_int_gt(twins, features->count * 3 / 4);
    features_free(features);
    features_free(&expected);
    picture_free(picture);
}

START_TEST(mirrored_features_are_those_of_the_mirrored_picture) {
    Picture picture = load(FILES[0], 200000);
    Features features = extract(&picture, _i, cpu_supported_level());
    features_mirror(&features, _i);
    ck_assert_int_eq(picture_turn_upright(&picture, 2, NULL), GYRE_OK);
    expect_features_of(&picture, _i, &features);
}

START_TEST(negated_features_are_those_of_the_negative) {
    Picture picture = load(FILES[0], 200000);
    Features features = extract(&picture, _i, cpu_supported_level());
    features_negate(&features, _i);
    for (size_t i = 0; i < (size_t)picture.width * picture.height * 3; i++) {
        picture.rgb[i] = UINT8_MAX - picture.rgb[i];
    }
    expect_features_of(&picture, _i, &features);
}

START_TEST(only_the_hessian_finds_a_saddle) {
    enum { SIDE = 96 };
    static uint8_t rgb[SIDE * SIDE * 3];
    for (int i = 0; i < SIDE * SIDE * 3; i++) {
        int row = i / 3 / SIDE;
        double x = (i / 3 % SIDE - 50.3) / 6;
        double y = (row - 41.0) / 6;
        rgb[i] = (uint8_t)(128 + 250 * x * y * exp(-(x * x + y * y) / 2));
    }
    Picture picture = {.width = SIDE, .height = SIDE, .full_width = SIDE, .full_height = SIDE, .rgb = rgb};
    ExtractSettings settings = {
        .max_features = 100, .upright_ratio = 1, .min_contrast = MIN_CONTRAST, .hessian = _i == 1};
    Extractor *extractor = extractor_new(cpu_supported_level());
    Features features;
    ck_assert_int_eq(extractor_run(extractor, &picture, &settings, NULL, &features, NULL), GYRE_OK);
    double nearest = INFINITY;
    for (int i = 0; i < features.count; i++) {
        nearest = fmin(nearest, hypot(features.keypoints[i].x - 50.3, features.keypoints[i].y - 41.0));
    }
    ck_assert_msg(settings.hessian ? nearest < 0.3 : nearest > 3, "the nearest is %g pixels away", nearest);
    features_free(&features);
    extractor_delete(extractor);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, only_the_hessian_finds_a_saddle, 0, 2);
    tcase_add_loop_test(tests, every_level_is_within_a_fortieth_of_a_grey_step, 0, 2);
    tcase_add_loop_test(tests, the_keypoints_are_vlfeats, 0, 2);
    tcase_add_loop_test(tests, orientations_and_descriptors_are_vlfeats, 0, 2);
    tcase_add_loop_test(tests, every_vector_level_gives_plain_cs_bits, 0, 2 * FEATURE_KINDS);
    tcase_add_loop_test(tests, mirrored_features_are_those_of_the_mirrored_picture, 0, FEATURE_KINDS);
    tcase_add_loop_test(tests, negated_features_are_those_of_the_negative, 0, FEATURE_KINDS);
}
