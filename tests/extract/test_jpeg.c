/* The size at which a JPEG is decoded, and that the picture still lies where it should. */
#include "base/memory.h"
#include "extract/jpeg.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_PIXELS = 8000 };

static const struct {
    int width, height;
    int decoded_width, decoded_height;
} SIZES[] = {{400, 300, 100, 75}, /* a quarter is nearly enough */
             {800, 600, 100, 75}, /* and an eighth */
             {402, 300, 104, 77}, /* a quarter would end in a part of a pixel */
             {360, 280, 101, 79}, /* a quarter is too little */
             {440, 320, 105, 76}, /* or too much */
             {100, 60, 100, 60}};

START_TEST(a_jpeg_is_decoded_at_about_the_budget) {
    Picture ramp;
    ck_assert_int_eq(picture_new(SIZES[_i].width, SIZES[_i].height, &ramp, NULL), GYRE_OK);
    for (int y = 0; y < ramp.height; y++) {
        for (int x = 0; x < ramp.width; x++) {
            memset(picture_pixel(&ramp, x, y), (int)(256 * (x + 0.5) / ramp.width), 3);
        }
    }
    uint8_t *bytes;
    size_t size;
    ck_assert_int_eq(jpeg_encode(&ramp, 95, &bytes, &size, NULL), GYRE_OK);

    Decoded decoded;
    bool is_cmyk;
    ck_assert_int_eq(jpeg_decode(bytes, size, MAX_PIXELS, &decoded, &is_cmyk, NULL), GYRE_OK);
    const Picture *picture = &decoded.picture;
    ck_assert_int_eq(picture->width, SIZES[_i].decoded_width);
    ck_assert_int_eq(picture->height, SIZES[_i].decoded_height);
    ck_assert_int_eq(picture->full_width, ramp.width);
    for (int x = 0; x < picture->width; x++) {
        ck_assert_double_eq_tol(*picture_pixel(picture, x, 30), 256 * (x + 0.5) / picture->width - 0.5, 2);
    }
    picture_free(&decoded.picture);
    picture_free(&ramp);
    free(bytes);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_jpeg_is_decoded_at_about_the_budget, 0, COUNT_OF(SIZES));
}
