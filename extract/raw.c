#include "extract/raw.h"

#include "base/error.h"
#include "base/numbers.h"
#include "extract/jpeg.h"

#include <libraw/libraw.h>
#include <math.h>

/* A shorter preview shows too little to search by. */
enum { AMPLE_PREVIEW_SIDE = 512 };

/* Flags for libraw_init, whose names differ between versions. Without them it prints to standard error. */
enum { NO_MESSAGES = 1 | 2 };

static const double SAME_SHAPE = 0.02;

/* LibRaw's `flip` as an EXIF orientation. */
static const int ORIENTATIONS[8] = {1, 2, 4, 3, 5, 8, 6, 7};
enum { FLIP_TRANSPOSES = 4 };

static GyreStatus explain(int code, GyreError *error) {
    return code == LIBRAW_UNSUFFICIENT_MEMORY ? FAIL_MEMORY(error)
                                              : FAIL(error, GYRE_ERROR_FORMAT,
                                                     "a RAW file that LibRaw %s cannot read (%s); if it is "
                                                     "sound, convert it to DNG, or install "
                                                     "a newer LibRaw",
                                                     libraw_version(), libraw_strerror(code));
}

static GyreStatus copy_bitmap(const libraw_processed_image_t *image, int max_pixels, Picture *picture,
                              GyreError *error) {
    size_t count = (size_t)image->width * image->height;
    if (count == 0 || image->bits != 8 || image->colors == 0 || image->data_size < count * image->colors) {
        return explain(LIBRAW_UNSUPPORTED_THUMBNAIL, error);
    }
    Picture whole;
    GyreStatus status = picture_new(image->width, image->height, &whole, error);
    if (status != GYRE_OK) {
        return status;
    }
    const uint8_t *samples = image->data;
    for (size_t i = 0; i < 3 * count; i++) {
        whole.rgb[i] = samples[i / 3 * image->colors + (image->colors >= 3 ? i % 3 : 0)];
    }
    int width = whole.width;
    int height = whole.height;
    size_fit_pixels(&width, &height, max_pixels);
    status = picture_resample(&whole, whole.width, whole.height, width, height, picture, error);
    picture_free(&whole);
    return status;
}

static GyreStatus decode_preview(libraw_data_t *raw, int max_pixels, Picture *picture, GyreError *error) {
    int code = libraw_unpack_thumb(raw);
    libraw_processed_image_t *image = code == LIBRAW_SUCCESS ? libraw_dcraw_make_mem_thumb(raw, &code) : NULL;
    if (image == NULL) {
        return explain(code, error);
    }
    Decoded decoded = {0};
    bool is_cmyk = false;
    /* As it is stored: LibRaw's own copy of a JPEG gets metadata that it never had. */
    GyreStatus status = image->type == LIBRAW_IMAGE_JPEG
                            ? jpeg_decode((const uint8_t *)raw->thumbnail.thumb, raw->thumbnail.tlength,
                                          max_pixels, &decoded, &is_cmyk, error)
                            : copy_bitmap(image, max_pixels, &decoded.picture, error);
    libraw_dcraw_clear_mem(image);
    *picture = decoded.picture;
    bool lies_as_sensor = (picture->width >= picture->height) == (raw->sizes.width >= raw->sizes.height);
    bool needs_turning = decoded.decoding.origin.orientation <= 1 && lies_as_sensor;
    return status == GYRE_OK && needs_turning
               ? picture_turn_upright(picture, ORIENTATIONS[raw->sizes.flip & 7], error)
               : status;
}

/* It comes out upright. */
static GyreStatus develop(libraw_data_t *raw, int max_pixels, Picture *picture, GyreError *error) {
    enum { LINEAR_INTERPOLATION = 0 };
    raw->params.half_size = 1;
    raw->params.use_camera_wb = 1;
    raw->params.user_qual = LINEAR_INTERPOLATION;
    int code = libraw_unpack(raw);
    code = code == LIBRAW_SUCCESS ? libraw_dcraw_process(raw) : code;
    libraw_processed_image_t *image = code == LIBRAW_SUCCESS ? libraw_dcraw_make_mem_image(raw, &code) : NULL;
    GyreStatus status = image != NULL ? copy_bitmap(image, max_pixels, picture, error) : explain(code, error);
    libraw_dcraw_clear_mem(image);
    return status;
}

static GyreStatus decode_best(libraw_data_t *raw, int max_pixels, Picture *picture, GyreError *error) {
    GyreStatus status = decode_preview(raw, max_pixels, picture, error);
    if (status == GYRE_ERROR_MEMORY ||
        (status == GYRE_OK && max_int(picture->full_width, picture->full_height) >= AMPLE_PREVIEW_SIDE)) {
        return status;
    }
    Picture developed = {0};
    GyreStatus outcome = develop(raw, max_pixels, &developed, error);
    if (outcome == GYRE_ERROR_FORMAT && status == GYRE_OK) {
        return GYRE_OK;
    }
    picture_free(picture);
    *picture = developed;
    return outcome;
}

static void take_sensor_size(libraw_image_sizes_t sizes, Picture *picture) {
    bool is_transposed = (sizes.flip & FLIP_TRANSPOSES) != 0;
    int width = is_transposed ? sizes.height : sizes.width;
    int height = is_transposed ? sizes.width : sizes.height;
    if (width > picture->full_width &&
        fabs((double)width * picture->full_height / height / picture->full_width - 1) < SAME_SHAPE) {
        picture->full_width = width;
        picture->full_height = height;
    }
}

GyreStatus raw_decode(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    *decoded = (Decoded){0};
    libraw_data_t *raw = libraw_init(NO_MESSAGES);
    if (raw == NULL) {
        return FAIL_MEMORY(error);
    }
    int code = libraw_open_buffer(raw, file->bytes, file->size);
    libraw_image_sizes_t sizes = raw->sizes;
    GyreStatus status = code == LIBRAW_SUCCESS
                            ? decode_check_size(sizes.raw_width, sizes.raw_height, file->size, error)
                            : explain(code, error);
    status = status == GYRE_OK ? decode_best(raw, max_pixels, &decoded->picture, error) : status;
    libraw_close(raw);
    if (status != GYRE_OK) {
        picture_free(&decoded->picture);
        return status;
    }
    take_sensor_size(sizes, &decoded->picture);
    decoded->decoding = (Decoding){.origin.orientation = ORIENTATIONS[sizes.flip & 7],
                                   .pixel_count = (double)sizes.width * sizes.height,
                                   .bit_depth = 16,
                                   .bands = 3,
                                   .frames = 1};
    return GYRE_OK;
}
