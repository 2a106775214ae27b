#include "extract/profile.h"

#include <lcms2.h>
#include <stdlib.h>

/* The many versions of the sRGB profile differ by up to this many levels. */
enum { SRGB_TOLERANCE = 3, TEST_LEVELS = 4, TEST_COLOURS = TEST_LEVELS * TEST_LEVELS * TEST_LEVELS };

/* Building the tables of a fast transform takes as long as converting this many pixels slowly. */
enum { FEW_PIXELS = 10000 };

bool profile_convert_to_srgb(const void *profile, size_t size, uint8_t *pixels, size_t count, int channels) {
    cmsUInt32Number layout = channels == 4 ? TYPE_RGBA_8 : TYPE_RGB_8;
    cmsHPROFILE from = cmsOpenProfileFromMem(profile, (cmsUInt32Number)size);
    cmsHPROFILE to = from != NULL ? cmsCreate_sRGBProfile() : NULL;
    cmsHTRANSFORM transform = to != NULL ? cmsCreateTransform(from, layout, to, layout, INTENT_PERCEPTUAL,
                                                              count < FEW_PIXELS ? cmsFLAGS_NOOPTIMIZE : 0)
                                         : NULL;
    if (transform != NULL) {
        cmsDoTransform(transform, pixels, pixels, (cmsUInt32Number)count);
        cmsDeleteTransform(transform);
    }
    if (to != NULL) {
        cmsCloseProfile(to);
    }
    if (from != NULL) {
        cmsCloseProfile(from);
    }
    return transform != NULL;
}

static uint8_t test_level(int sample) {
    static const uint8_t levels[TEST_LEVELS] = {60, 110, 170, 230};
    int colour = sample / 3;
    for (int channel = 0; channel < sample % 3; channel++) {
        colour /= TEST_LEVELS;
    }
    return levels[colour % TEST_LEVELS];
}

bool profile_is_srgb(const void *profile, size_t size) {
    uint8_t pixels[3 * TEST_COLOURS];
    for (int i = 0; i < 3 * TEST_COLOURS; i++) {
        pixels[i] = test_level(i);
    }
    bool is_same = profile_convert_to_srgb(profile, size, pixels, TEST_COLOURS, 3);
    for (int i = 0; i < 3 * TEST_COLOURS; i++) {
        is_same &= abs(pixels[i] - test_level(i)) <= SRGB_TOLERANCE;
    }
    return is_same;
}
