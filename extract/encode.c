#include "extract/encode.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"
#include "extract/vips_library.h"

#include <string.h>

/* The name itself never reaches libvips, which would read options out of it. */
static const char *saver_for(const char *name) {
    static const char *const savers[][2] = {
        {"png", ".png"},         {"jpg jpeg", ".jpg[Q=95]"}, {"tif tiff", ".tif[compression=deflate]"},
        {"webp", ".webp[Q=95]"}, {"avif", ".avif[Q=85]"},    {"heic", ".heic[Q=85]"}};
    for (size_t i = 0; i < COUNT_OF(savers); i++) {
        if (path_has_extension(name, savers[i][0])) {
            return savers[i][1];
        }
    }
    return NULL;
}

GyreStatus encode_check_name(const char *name, GyreError *error) {
    return saver_for(name) != NULL ? GYRE_OK
                                   : FAIL(error, GYRE_ERROR_ARGUMENT,
                                          "cannot tell which format '%s' should have; end it "
                                          "with .png, .jpg, .tif, .webp, .avif or .heic",
                                          name);
}

/* libheif may have its encoders in separate packages. */
static const char *remedy_for(const char *name, const GyreError *cause) {
    if (strstr(cause->message, "heifsave: Unsupported compression") == NULL) {
        return "try PNG";
    }
    return path_has_extension(name, "avif") ? "install the package libheif-plugin-aomenc, or try PNG"
                                            : "install the package libheif-plugin-x265, or try PNG";
}

GyreStatus image_encode(void *image, const char *name, uint8_t **bytes, size_t *size, GyreError *error) {
    *bytes = NULL;
    const VipsLibrary *vips;
    GyreStatus status = encode_check_name(name, error);
    if (status == GYRE_OK) {
        status = vips_library_load(&vips, error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    void *encoded = NULL;
    if (image == NULL ||
        vips->vips_image_write_to_buffer(image, saver_for(name), &encoded, size, NULL) != 0) {
        GyreError cause;
        vips_library_take_error(vips, &cause);
        return FAIL(error, GYRE_ERROR_FORMAT, "cannot make '%s': %s; %s", name, cause.message,
                    remedy_for(name, &cause));
    }
    *bytes = array_copy(encoded, *size, 1);
    vips->g_free(encoded);
    return *bytes != NULL ? GYRE_OK : FAIL_MEMORY(error);
}

GyreStatus picture_encode(const Picture *picture, const char *name, uint8_t **bytes, size_t *size,
                          GyreError *error) {
    *bytes = NULL;
    const VipsLibrary *vips;
    GyreStatus status = vips_library_load(&vips, error);
    if (status != GYRE_OK) {
        return status;
    }
    VipsImage *image =
        vips->vips_image_new_from_memory(picture->rgb, (size_t)picture->width * picture->height * 3,
                                         picture->width, picture->height, 3, VIPS_FORMAT_UCHAR);
    status = image_encode(image, name, bytes, size, error);
    if (image != NULL) {
        vips->g_object_unref(image);
    }
    return status;
}
