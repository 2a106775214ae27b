#include "extract/tone_range.h"

#include "base/memory.h"

#include <math.h>

enum { SAMPLES = 8192 };

/* At each end, this share of the values may be hot pixels or stars, which must not set the range. */
static const float OUTLIER_SHARE = 0.002F;

/* Data that fills less than this share of its usual range is no photograph, but a measurement. */
static const float LEAST_FILL = 0.2F;

/* Floating-point photos may pass 1 by this factor, and integers their limit by this one, from resampling. */
static const float FLOAT_HEADROOM = 1.25F;
static const float OVERSHOOT = 1.01F;

/* Marks for no data are often the largest numbers that a float holds. */
static const float LARGEST_DATA = 1e30F;

static int compare_floats(const void *first, const void *second) {
    return ORDER(*(const float *)first, *(const float *)second);
}

/* Files do not say how much of their numbers' range they use: a 12-bit camera writes 16-bit words. So white
 * is the least usual limit that holds the data. */
static float usual_white(float most, bool is_integer) {
    static const float limits[] = {255, 1023, 4095, 16383, 65535};
    if (!is_integer && most <= FLOAT_HEADROOM) {
        return 1;
    }
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (most <= limits[i] * OVERSHOOT) {
            return limits[i];
        }
    }
    return most;
}

ToneRange tone_range_find(const float *values, size_t count, int colours, int stride, bool is_integer) {
    float sample[SAMPLES];
    size_t taken = 0;
    float most = 0;
    size_t step = (count * (size_t)colours / SAMPLES + 1) | 1;
    for (size_t i = 0, seen = 0; i < count * (size_t)stride; i++) {
        if ((int)(i % (size_t)stride) < colours && fabsf(values[i]) < LARGEST_DATA) {
            most = fmaxf(most, values[i]);
            if (seen++ % step == 0 && taken < SAMPLES) {
                sample[taken++] = values[i];
            }
        }
    }
    ToneRange usual = {0, usual_white(most, is_integer)};
    if (taken == 0) {
        return usual;
    }

    array_sort(sample, taken, sizeof *sample, compare_floats);
    size_t outliers = (size_t)(OUTLIER_SHARE * (float)taken);
    ToneRange used = {sample[outliers], sample[taken - 1 - outliers]};
    bool is_narrow = used.white - used.black < LEAST_FILL * usual.white;
    bool is_signed = used.black < -LEAST_FILL / 2 * usual.white;
    return (is_narrow || is_signed) && used.white > used.black ? used : usual;
}
