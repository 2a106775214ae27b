/* Usage: time_extraction tuned|classic|plain MAX_FEATURES MIN_CONTRAST IMAGE...
 * Prints the least seconds from pixels to features, summed over the images, and the number of features. Every
 * image starts at octave -1, as in OpenCV. `classic` and `plain` (all in VLFeat) do not pool over patch
 * sizes. */
#include "base/clock.h"
#include "extract/decode.h"
#include "extract/extractor.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPEATS = 3 };

static GyreStatus time_image(Extractor *extractor, const ExtractSettings *settings, const char *path,
                             double *seconds, long *feature_count, GyreError *error) {
    ImageFile file;
    Decoded decoded = {0};
    GyreStatus status = image_file_read(path, &file, error);
    if (status == GYRE_OK) {
        status = decode_image(&file, WHOLE_IMAGE, INT_MAX, &decoded, error);
    }
    double best = INFINITY;
    for (int repeat = 0; status == GYRE_OK && repeat < REPEATS; repeat++) {
        Features features;
        double start = clock_seconds();
        status = extractor_run(extractor, &decoded.picture, settings, &features, NULL, error);
        best = fmin(best, clock_seconds() - start);
        *feature_count += repeat == 0 ? features.count : 0;
        features_free(&features);
    }
    *seconds += best;
    picture_free(&decoded.picture);
    image_file_free(&file);
    return status;
}

int main(int count, char **words) {
    CpuLevel level;
    Extractor *extractor =
        count >= 5 && cpu_choose_level(&level, NULL) == GYRE_OK ? extractor_new(level) : NULL;
    if (extractor == NULL) {
        fputs("usage: time_extraction tuned|classic|plain MAX_FEATURES MIN_CONTRAST IMAGE...\n", stderr);
        return EXIT_FAILURE;
    }
    ExtractSettings settings = {.double_below = INT_MAX,
                                .max_features = (int)strtol(words[2], NULL, 10),
                                .min_contrast = strtod(words[3], NULL),
                                .plain_vlfeat = strcmp(words[1], "plain") == 0,
                                .single_size = strcmp(words[1], "tuned") != 0};
    double seconds = 0;
    long feature_count = 0;
    for (int i = 4; i < count; i++) {
        GyreError error;
        if (time_image(extractor, &settings, words[i], &seconds, &feature_count, &error) != GYRE_OK) {
            fprintf(stderr, "%s: %s\n", words[i], error.message);
            extractor_delete(extractor);
            return EXIT_FAILURE;
        }
    }
    printf("%g %ld\n", seconds, feature_count);
    extractor_delete(extractor);
    return EXIT_SUCCESS;
}
