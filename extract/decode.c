#include "extract/decode.h"

#include "base/error.h"
#include "extract/jpeg.h"
#include "extract/vips_decode.h"

#include <string.h>

enum { MAX_MEGAPIXELS = 500 };

/* A large image with more pixels than this for each byte of its file is a forged header, or is blank. Deflate
 * cannot pack even a blank one-bit image so tightly. */
static const double MOST_PIXELS_A_BYTE = 10000;
static const double HARMLESS_PIXELS = 20e6;

GyreStatus decode_check_size(double width, double height, size_t file_size, GyreError *error) {
    if (width * height > MAX_MEGAPIXELS * 1e6) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "%.0f x %.0f pixels is over the limit of %d megapixels; use a smaller copy", width,
                    height, MAX_MEGAPIXELS);
    }
    if (width * height > HARMLESS_PIXELS && width * height > MOST_PIXELS_A_BYTE * (double)file_size) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "it claims %.0f x %.0f pixels, too many for its size; restore it from a "
                    "backup, or use a smaller copy",
                    width, height);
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
    return decode_with_vips(file, max_pixels, decoded, error);
}
