#include "extract/decode.h"

#include "base/error.h"
#include "extract/jpeg.h"
#include "extract/vips_decode.h"

#include <string.h>

enum { MAX_MEGAPIXELS = 500 };

GyreStatus decode_check_size(int width, int height, GyreError *error) {
    if ((double)width * height > MAX_MEGAPIXELS * 1e6) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "%d x %d pixels is over the limit of %d megapixels; use a smaller copy", width, height,
                    MAX_MEGAPIXELS);
    }
    return GYRE_OK;
}

GyreStatus decode_image(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    *decoded = (Decoded){0};
    if (strcmp(file->format->name, "JPEG") == 0) {
        bool is_cmyk = false;
        GyreStatus status = jpeg_decode(file->bytes, file->size, max_pixels, decoded, &is_cmyk, error);
        if (!is_cmyk) {
            return status;
        }
    }
    return decode_with_vips(file, max_pixels, &decoded->picture, error);
}
