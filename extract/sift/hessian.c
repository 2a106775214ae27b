#include "extract/sift/hessian.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Keypoints lie on OCTAVE_STEPS levels, and each needs the responses of the levels around it. */
enum { RESPONSE_LEVELS = OCTAVE_STEPS + 2, BORDER = 2 };

/* At a round blob the difference of Gaussians is this times the root of the response: 2 (2^(1/3) - 1). */
static const float CONTRAST_A_ROOT = 0.52F;

/* About the ratio of the two curvatures. Past it a point can slide along its edge. */
static const float MOST_ELONGATION = 8;

static float level_sigma(float level) {
    return (float)LEVEL_ZERO_SIGMA * exp2f(level / OCTAVE_STEPS);
}

/* The determinant, normalised for scale. The outermost pixels are left as they are. */
static void fill_responses(const Octave *octave, int level, float *restrict responses) {
    float factor = powf(level_sigma((float)level), 4);
    for (int y = 1; y < octave->height - 1; y++) {
        const float *above = octave_row(octave, level, y - 1);
        const float *row = octave_row(octave, level, y);
        const float *below = octave_row(octave, level, y + 1);
        float *response = responses + (size_t)y * octave->width;
        for (int x = 1; x < octave->width - 1; x++) {
            float xx = row[x - 1] + row[x + 1] - 2 * row[x];
            float yy = above[x] + below[x] - 2 * row[x];
            float xy = 0.25F * (below[x + 1] + above[x - 1] - below[x - 1] - above[x + 1]);
            float determinant = xx * yy - xy * xy;
            bool is_ridge = xx * xx + yy * yy + 2 * xy * xy > MOST_ELONGATION * fabsf(determinant);
            response[x] = is_ridge ? 0 : factor * determinant;
        }
    }
}

static bool is_extremum(const float *response, ptrdiff_t row, ptrdiff_t plane) {
    static const int OFFSETS[] = {0, -1, 1};
    float sign = *response > 0 ? 1 : -1;
    for (int i = 1; i < 27; i++) {
        if (sign * response[OFFSETS[i % 3] + OFFSETS[i / 3 % 3] * row + OFFSETS[i / 9] * plane] >=
            sign * *response) {
            return false;
        }
    }
    return true;
}

/* Of the parabola through an extremum and its two neighbours: between -0.5 and 0.5. */
static float peak_offset(const float *response, ptrdiff_t step) {
    return 0.5F * (response[-step] - response[step]) /
           ((response[-step] - response[0]) + (response[step] - response[0]));
}

static bool search_level(const Octave *octave, int index, int level, const float *responses, float least,
                         OctaveKeypoints *keypoints) {
    ptrdiff_t row = octave->width;
    ptrdiff_t plane = row * octave->height;
    float pixel = ldexpf(1, octave->exponent);
    for (int y = BORDER; y < octave->height - BORDER; y++) {
        for (int x = BORDER; x < octave->width - BORDER; x++) {
            const float *response = responses + (level - FIRST_LEVEL) * plane + y * row + x;
            if (fabsf(*response) <= least || !is_extremum(response, row, plane)) {
                continue;
            }
            OctaveKeypoint keypoint = {.x = pixel * ((float)x + peak_offset(response, 1)),
                                       .y = pixel * ((float)y + peak_offset(response, row)),
                                       .sigma =
                                           pixel * level_sigma((float)level + peak_offset(response, plane)),
                                       .contrast = CONTRAST_A_ROOT * sqrtf(fabsf(*response)),
                                       .octave = index,
                                       .level = level};
            if (!keypoints_append(keypoints, keypoint)) {
                return false;
            }
        }
    }
    return true;
}

bool hessian_detect(const ScaleSpace *space, float min_contrast, OctaveKeypoints *keypoints) {
    float least = powf(min_contrast / CONTRAST_A_ROOT, 2);
    bool done = true;
    for (int index = 0; done && index < space->octave_count; index++) {
        const Octave *octave = &space->octaves[index];
        size_t plane = (size_t)octave->width * octave->height;
        float *responses = array_new(RESPONSE_LEVELS * plane, sizeof *responses);
        done = responses != NULL;
        for (int i = 0; done && i < RESPONSE_LEVELS; i++) {
            fill_responses(octave, FIRST_LEVEL + i, responses + i * plane);
        }
        for (int level = 0; done && level < OCTAVE_STEPS; level++) {
            done = search_level(octave, index, level, responses, least, keypoints);
        }
        free(responses);
    }
    return done;
}
