#include "extract/canvas.h"

#include "extract/vips_failure.h"
#include "extract/vips_open.h"

GyreStatus canvas_load(const ImageFile *file, Canvas *canvas, GyreError *error) {
    *canvas = (Canvas){0};
    const VipsLibrary *vips;
    VipsImage *image;
    GyreStatus status = vips_open(file, true, &vips, &image, error);
    if (status != GYRE_OK) {
        return status;
    }

    bool is_deep = image->BandFmt == VIPS_FORMAT_USHORT;
    VipsImage *loaded = NULL;
    if (VIPS_APPLY(vips, "autorot", &image, NULL) &&
        VIPS_APPLY(vips, "colourspace", &image,
                   is_deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB, NULL) &&
        VIPS_APPLY(vips, "cast", &image, is_deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR, NULL) &&
        VIPS_APPLY(vips, "extract_band", &image, 0, "n", image->Bands > 3 ? 4 : 3, NULL)) {
        loaded = vips->vips_image_copy_memory(image);
    }
    vips->g_object_unref(image);
    if (loaded == NULL) {
        return vips_explain(vips, file, error);
    }
    *canvas = (Canvas){loaded->Xsize,
                       loaded->Ysize,
                       loaded->Bands,
                       is_deep ? UINT16_MAX : UINT8_MAX,
                       (void *)vips->vips_image_get_data(loaded),
                       loaded};
    return GYRE_OK;
}

void canvas_free(Canvas *canvas) {
    const VipsLibrary *vips;
    if (canvas->image != NULL && vips_library_load(&vips, NULL) == GYRE_OK) {
        vips->g_object_unref(canvas->image);
    }
    *canvas = (Canvas){0};
}
