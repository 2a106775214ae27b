#include "extract/vips_decode.h"

#include "base/numbers.h"
#include "extract/vips_open.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

/* What shows through transparent pixels: light, but not so light that a white logo is lost on it. */
static const float BACKGROUND = 208;

/* Shrunk but not yet scaled to bytes. Colours are multiplied by their opacity. */
typedef struct {
    float *values;
    size_t count; /* of pixels */
    int colours, bands;
    float opaque; /* the alpha of a solid pixel */
    VipsBandFormat format;
    bool is_linear;
} Samples;

static bool is_grey_or_rgb(const VipsImage *image) {
    VipsInterpretation kind = image->Type;
    return image->Coding == VIPS_CODING_NONE && kind != VIPS_INTERPRETATION_CMYK &&
           kind != VIPS_INTERPRETATION_LAB && kind != VIPS_INTERPRETATION_LABS &&
           kind != VIPS_INTERPRETATION_XYZ && kind != VIPS_INTERPRETATION_LCH &&
           kind != VIPS_INTERPRETATION_CMC && kind != VIPS_INTERPRETATION_YXY &&
           kind != VIPS_INTERPRETATION_HSV;
}

static bool arrange_bands(const VipsLibrary *vips, VipsImage **image, Samples *samples) {
    if (!is_grey_or_rgb(*image) && !VIPS_APPLY(vips, "colourspace", image, VIPS_INTERPRETATION_sRGB, NULL)) {
        return false;
    }
    samples->format = (*image)->BandFmt;
    samples->colours = (*image)->Bands >= 3 ? 3 : 1;
    samples->bands = min_int((*image)->Bands, samples->colours + 1);
    samples->opaque = samples->format == VIPS_FORMAT_UCHAR    ? 255
                      : samples->format == VIPS_FORMAT_USHORT ? 65535
                                                              : 1;
    return samples->bands == samples->colours ||
           (VIPS_APPLY(vips, "extract_band", image, 0, "n", samples->bands, NULL) &&
            VIPS_APPLY(vips, "premultiply", image, "max_alpha", (double)samples->opaque, NULL));
}

static bool shrink(const VipsLibrary *vips, VipsImage **image, int max_pixels) {
    int width = (*image)->Xsize;
    int height = (*image)->Ysize;
    size_fit_pixels(&width, &height, max_pixels);
    return (width == (*image)->Xsize && height == (*image)->Ysize) ||
           VIPS_APPLY(vips, "resize", image, (double)width / (*image)->Xsize, "vscale",
                      (double)height / (*image)->Ysize, "kernel", VIPS_KERNEL_LINEAR, NULL);
}

/* Files do not say how much of their numbers' range they use: a 12-bit camera writes 16-bit words. So white
 * is the least usual limit that holds the data. */
static void find_range(const Samples *samples, float *black, float *white) {
    static const float limits[] = {1.25F, 255, 1023, 4095, 16383, 65535};
    *black = 0;
    *white = samples->format == VIPS_FORMAT_UCHAR ? 255 : 1;
    if (samples->format == VIPS_FORMAT_UCHAR || samples->is_linear) {
        return;
    }
    float least = 0;
    float most = 0;
    for (size_t i = 0; i < samples->count * samples->bands; i++) {
        if ((int)(i % samples->bands) < samples->colours && isfinite(samples->values[i])) {
            least = fminf(least, samples->values[i]);
            most = fmaxf(most, samples->values[i]);
        }
    }
    size_t step = samples->format == VIPS_FORMAT_USHORT;
    while (step < sizeof limits / sizeof *limits && most > limits[step] * 1.01F) {
        step++;
    }
    *white = step == 0 ? 1 : step < sizeof limits / sizeof *limits ? limits[step] : most;
    *black = least < -0.1F * *white ? least : 0;
}

static void flatten(const Samples *samples, uint8_t *rgb) {
    float black;
    float white;
    find_range(samples, &black, &white);
    for (size_t i = 0; i < samples->count; i++) {
        const float *pixel = samples->values + i * samples->bands;
        float opacity = samples->bands > samples->colours ? pixel[samples->colours] / samples->opaque : 1;
        float behind = BACKGROUND * (1 - min_float(max_float(opacity, 0), 1));
        for (int channel = 0; channel < 3; channel++) {
            float level =
                max_float((pixel[samples->colours == 3 ? channel : 0] - black) / (white - black), 0);
            level = samples->is_linear ? powf(level, 1 / 2.2F) : level;
            rgb[i * 3 + channel] = (uint8_t)min_float(255 * level + behind + 0.5F, 255);
        }
    }
}

static GyreStatus read_pixels(const VipsLibrary *vips, const ImageFile *file, VipsImage **image,
                              int max_pixels, Picture *picture, GyreError *error) {
    int full_width = (*image)->Xsize;
    int full_height = (*image)->Ysize;
    Samples samples = {.is_linear = strcmp(file->format->name, "OpenEXR") == 0};
    size_t size = 0;
    if (arrange_bands(vips, image, &samples) && shrink(vips, image, max_pixels) &&
        VIPS_APPLY(vips, "cast", image, VIPS_FORMAT_FLOAT, NULL)) {
        samples.values = vips->vips_image_write_to_memory(*image, &size);
    }
    if (samples.values == NULL) {
        return vips_explain(vips, file, error);
    }

    GyreStatus status = picture_new((*image)->Xsize, (*image)->Ysize, picture, error);
    if (status == GYRE_OK) {
        samples.count = (size_t)picture->width * picture->height;
        flatten(&samples, picture->rgb);
        picture->full_width = full_width;
        picture->full_height = full_height;
    }
    vips->g_free(samples.values);
    return status;
}

/* libvips reads only the first frame of an animated PNG, and does not say so. */
static bool is_animated_png(const ImageFile *file) {
    return strcmp(file->format->name, "PNG") == 0 &&
           memmem(file->bytes, min_size(file->size, 4096), "acTL", 4) != NULL;
}

static GyreStatus try_decoding(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    const VipsLibrary *vips;
    VipsImage *image;
    *decoded = (Decoded){0};
    GyreStatus status = vips_open(file, false, &vips, &image, error);
    if (status != GYRE_OK) {
        return status;
    }
    decoded->origin.orientation = vips->vips_image_get_orientation(image);
    decoded->origin.has_more_pages = vips->vips_image_get_n_pages(image) > 1 || is_animated_png(file);

    status = read_pixels(vips, file, &image, max_pixels, &decoded->picture, error);
    vips->g_object_unref(image);
    if (status == GYRE_OK) {
        status = picture_turn_upright(&decoded->picture, decoded->origin.orientation, error);
    }
    if (status != GYRE_OK) {
        picture_free(&decoded->picture);
    }
    return status;
}

/* libvips keeps one error text for all threads. So a file that fails is tried again while no other is being
 * decoded, to learn its own cause. */
GyreStatus decode_with_vips(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error) {
    static pthread_rwlock_t decoders = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    pthread_rwlock_rdlock(&decoders);
    GyreStatus status = try_decoding(file, max_pixels, decoded, error);
    pthread_rwlock_unlock(&decoders);

    const VipsLibrary *vips;
    if (status == GYRE_ERROR_FORMAT && vips_library_load(&vips, NULL) == GYRE_OK) {
        pthread_rwlock_wrlock(&decoders);
        vips_library_take_error(vips, NULL);
        status = try_decoding(file, max_pixels, decoded, error);
        pthread_rwlock_unlock(&decoders);
    }
    return status;
}
