#include "extract/decode.h"

#include "base/error.h"
#include "base/numbers.h"
#include "extract/facts/inspect.h"
#include "extract/jpeg.h"
#include "extract/raster.h"
#include "extract/raw.h"
#include "extract/vips_decode.h"
#include "extract/warp.h"

#include <math.h>
#include <string.h>

enum { MAX_MEGAPIXELS = 500 };

/* A large image with more pixels than this for each byte of its file is a forged header, or is blank. Deflate
 * cannot pack even a blank one-bit image so tightly. */
static const double MOST_PIXELS_A_BYTE = 10000;
static const double HARMLESS_PIXELS = 20e6;

/* To cut a box out, the whole image is decoded at up to this size. */
static const double MOST_PIXELS_AROUND_A_BOX = 24e6;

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

/* Most RAW files are TIFF files too, with a small preview first. That shows even what LibRaw does not know.
 */
static GyreStatus decode_raw(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    GyreStatus status = raw_decode(file, max_pixels, decoded, error);
    ImageFile as_tiff = *file;
    as_tiff.format = image_format_of_content(file->bytes, file->size);
    if (status != GYRE_ERROR_FORMAT || as_tiff.format == NULL || as_tiff.format->vips_loader == NULL ||
        decode_with_vips(&as_tiff, max_pixels, decoded, NULL) != GYRE_OK) {
        return status;
    }
    decoded->decoding.frames = 1;
    decoded->decoding.origin.has_more_pages = 0;
    return GYRE_OK;
}

static GyreStatus decode_whole(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    *decoded = (Decoded){0};
    if (raster_is_plain(file)) {
        return raster_decode(file, max_pixels, decoded, error);
    }
    if (inspect_is_raw(file)) {
        return decode_raw(file, max_pixels, decoded, error);
    }
    if (strcmp(file->format->name, "JPEG") == 0) {
        bool is_cmyk = false;
        GyreStatus status = jpeg_decode(file->bytes, file->size, max_pixels, decoded, &is_cmyk, error);
        if (!is_cmyk) {
            return status;
        }
    }
    return decode_with_vips(file, max_pixels, decoded, error);
}

static GyreStatus clip_box(const Picture *picture, GyreBox *box, GyreError *error) {
    if (box->x < 0 || box->y < 0 || box->width < 1 || box->height < 1 || box->x >= picture->full_width ||
        box->y >= picture->full_height) {
        return FAIL(
            error, GYRE_ERROR_ARGUMENT,
            "a box of %d x %d at (%d, %d) has none of its %d x %d pixels; give one that begins inside it",
            box->width, box->height, box->x, box->y, picture->full_width, picture->full_height);
    }
    box->width = min_int(box->width, picture->full_width - box->x);
    box->height = min_int(box->height, picture->full_height - box->y);
    return GYRE_OK;
}

static GyreStatus cut_out(Picture *picture, GyreBox box, int max_pixels, GyreError *error) {
    double shrinkage = (double)picture->width / picture->full_width;
    int width = max_int((int)lround(box.width * shrinkage), 1);
    int height = max_int((int)lround(box.height * shrinkage), 1);
    size_fit_pixels(&width, &height, max_pixels);
    Matrix to_full =
        matrix_resizing(picture->width, picture->height, picture->full_width, picture->full_height);
    Matrix warp = matrix_then(matrix_then(to_full, matrix_scaling(1, 1, -box.x, -box.y)),
                              matrix_resizing(box.width, box.height, width, height));

    Picture part = {0};
    GyreStatus status = picture_warp(picture, warp, width, height, &part, error);
    part.full_width = box.width;
    part.full_height = box.height;
    picture_free(picture);
    *picture = part;
    return status;
}

GyreStatus decode_image(const ImageFile *file, GyreBox box, int max_pixels, Decoded *decoded,
                        GyreError *error) {
    Picture *picture = &decoded->picture;
    GyreStatus status = decode_whole(file, max_pixels, decoded, error);
    if (status != GYRE_OK || box_is_whole(box)) {
        return status;
    }

    /* Only now is the image's size known, and so how finely the box needs it. */
    status = clip_box(picture, &box, error);
    if (status == GYRE_OK && picture->width < picture->full_width) {
        double share = (double)box.width * box.height / picture->full_width / picture->full_height;
        picture_free(picture);
        status = decode_whole(file, (int)fmin(max_pixels / share, MOST_PIXELS_AROUND_A_BOX), decoded, error);
    }
    if (status == GYRE_OK) {
        status = cut_out(picture, box, max_pixels, error);
    }
    if (status != GYRE_OK) {
        picture_free(picture);
    }
    return status;
}
