#include "extract/vips_decode.h"

#include "base/error.h"
#include "extract/decode.h"
#include "extract/vips_library.h"

#include <string.h>

static const double BACKGROUND = 208;

/* The loader is named, so that libvips cannot pick another than the one that the file's signature allows. */
static VipsImage *open_image(const VipsLibrary *vips, const ImageFile *file) {
    const char *loader = file->format->vips_loader;
    VipsSource *source = NULL;
    VipsBlob *blob = NULL;
    const void *input = file->path;
    if (strstr(loader, "_source") != NULL) {
        input = source = vips->vips_source_new_from_memory(file->bytes, file->size);
    } else if (strstr(loader, "_buffer") != NULL) {
        input = blob = vips->vips_blob_new(NULL, file->bytes, file->size);
    }

    VipsImage *image = NULL;
    if (input != NULL && vips->vips_call(loader, input, &image, "access", VIPS_ACCESS_SEQUENTIAL, "fail_on",
                                         VIPS_FAIL_ON_TRUNCATED, NULL) != 0) {
        image = NULL;
    }
    if (source != NULL) {
        vips->g_object_unref(source);
    }
    if (blob != NULL) {
        vips->vips_area_unref((VipsArea *)blob);
    }
    return image;
}

static bool convert_to_rgb(const VipsLibrary *vips, VipsImage **image) {
    bool done = VIPS_APPLY(vips, "colourspace", image, VIPS_INTERPRETATION_sRGB, NULL) &&
                VIPS_APPLY(vips, "cast", image, VIPS_FORMAT_UCHAR, NULL);
    if (done && (*image)->Bands > 3) {
        VipsArrayDouble *background = vips->vips_array_double_new(&BACKGROUND, 1);
        done = VIPS_APPLY(vips, "extract_band", image, 0, "n", 4, NULL) &&
               VIPS_APPLY(vips, "flatten", image, "background", background, NULL);
        vips->vips_area_unref((VipsArea *)background);
    }
    return done && (*image)->Bands == 3;
}

static bool shrink(const VipsLibrary *vips, VipsImage **image, int max_pixels) {
    int width = (*image)->Xsize;
    int height = (*image)->Ysize;
    size_fit_pixels(&width, &height, max_pixels);
    return (width == (*image)->Xsize && height == (*image)->Ysize) ||
           VIPS_APPLY(vips, "resize", image, (double)width / (*image)->Xsize, "vscale",
                      (double)height / (*image)->Ysize, "kernel", VIPS_KERNEL_LINEAR, NULL);
}

static GyreStatus explain(const VipsLibrary *vips, const ImageFile *file, GyreError *error) {
    GyreError cause;
    vips_library_take_error(vips, &cause);
    return FAIL(error, GYRE_ERROR_FORMAT,
                "damaged or unusual %s (%s); restore it from a backup, or save it again", file->format->name,
                cause.message);
}

static GyreStatus read_pixels(const VipsLibrary *vips, const ImageFile *file, VipsImage **image,
                              int max_pixels, Picture *picture, GyreError *error) {
    int full_width = (*image)->Xsize;
    int full_height = (*image)->Ysize;
    int orientation = vips->vips_image_get_orientation(*image);
    GyreStatus status = decode_check_size(full_width, full_height, error);
    if (status != GYRE_OK) {
        return status;
    }

    size_t size = 0;
    void *pixels = NULL;
    if (convert_to_rgb(vips, image) && shrink(vips, image, max_pixels)) {
        pixels = vips->vips_image_write_to_memory(*image, &size);
    }
    if (pixels == NULL) {
        return explain(vips, file, error);
    }

    status = picture_new((*image)->Xsize, (*image)->Ysize, picture, error);
    if (status == GYRE_OK) {
        memcpy(picture->rgb, pixels, size);
        picture->full_width = full_width;
        picture->full_height = full_height;
        status = picture_turn_upright(picture, orientation, error);
    }
    vips->g_free(pixels);
    return status;
}

GyreStatus decode_with_vips(const ImageFile *file, int max_pixels, Picture *picture, GyreError *error) {
    *picture = (Picture){0};
    const VipsLibrary *vips;
    GyreStatus status = vips_library_load(&vips, error);
    if (status != GYRE_OK) {
        return status;
    }
    VipsImage *image = open_image(vips, file);
    if (image == NULL) {
        return explain(vips, file, error);
    }

    status = read_pixels(vips, file, &image, max_pixels, picture, error);
    vips->g_object_unref(image);
    if (status != GYRE_OK) {
        picture_free(picture);
    }
    return status;
}
