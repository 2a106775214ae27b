#include "extract/analysis.h"

#include "extract/jpeg.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

GyreStatus analysis_run(Extractor *extractor, const ImageFile *file, GyreBox box,
                        const ExtractSettings *settings, Analysis *analysis, GyreError *error) {
    Decoded decoded;
    Picture small = {0};
    GyreStatus status = decode_image(file, box, settings->max_pixels, &decoded, error);
    *analysis = (Analysis){.decoding = decoded.decoding, .is_compact = settings->compact};
    snprintf(analysis->settings, sizeof analysis->settings,
             "version=%d max_pixels=%d double_below=%d max_features=%d min_contrast=%lde-6 plain_vlfeat=%d",
             EXTRACTOR_VERSION, settings->max_pixels, settings->double_below, settings->max_features,
             lround(settings->min_contrast * 1e6), settings->plain_vlfeat);
    if (status == GYRE_OK) {
        status = picture_fit(&decoded.picture, THUMBNAIL_SIDE, &small, error);
    }
    if (status == GYRE_OK) {
        colour_measure(&small, &analysis->colour);
        status =
            jpeg_encode(&small, THUMBNAIL_QUALITY, &analysis->thumbnail, &analysis->thumbnail_size, error);
    }
    if (status == GYRE_OK) {
        status = extractor_run(extractor, &decoded.picture, settings, &analysis->features,
                               settings->upright_ratio > 0 ? &analysis->upright : NULL, error);
    }

    picture_free(&small);
    picture_free(&decoded.picture);
    if (status != GYRE_OK) {
        analysis_free(analysis);
    }
    return status;
}

void analysis_free(Analysis *analysis) {
    features_free(&analysis->features);
    features_free(&analysis->upright);
    facts_free(&analysis->facts);
    free(analysis->thumbnail);
    *analysis = (Analysis){0};
}

GyreStatus thumbnail_decode(const uint8_t *bytes, size_t size, Picture *picture, GyreError *error) {
    Decoded decoded;
    bool is_cmyk = false;
    GyreStatus status = jpeg_decode(bytes, size, THUMBNAIL_SIDE * THUMBNAIL_SIDE, &decoded, &is_cmyk, error);
    *picture = decoded.picture;
    return status;
}
