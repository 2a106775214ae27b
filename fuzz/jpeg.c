/* A JPEG with any EXIF data and any size is refused, or goes through the whole analysis. */
#include "extract/jpeg.h"
#include "extract/analysis.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Extractor *extractor;
    extractor = extractor != NULL ? extractor : extractor_new(cpu_supported_level());
    Decoded decoded;
    bool is_cmyk = false;
    GyreError error;
    if (jpeg_decode(data, size, 2048, &decoded, &is_cmyk, &error) != GYRE_OK) {
        return 0;
    }
    Features features;
    Colour colour;
    ExtractSettings settings = {.double_below = 1024, .max_features = 20, .min_contrast = 0.002};
    REQUIRE(decoded.decoding.origin.orientation >= 1 && decoded.decoding.origin.orientation <= 8);
    REQUIRE(extractor_run(extractor, &decoded.picture, &settings, &features, NULL, NULL) == GYRE_OK);
    colour_measure(&decoded.picture, &colour);
    REQUIRE(colour_is_sound(&colour));
    features_free(&features);
    picture_free(&decoded.picture);
    return 0;
}
