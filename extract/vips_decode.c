#include "extract/vips_decode.h"

#include "base/numbers.h"
#include "extract/tone_range.h"
#include "extract/vips_bands.h"
#include "extract/vips_failure.h"
#include "extract/vips_open.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

/* What shows through transparent pixels: light, but not so light that a white logo is lost on it. */
static const float BACKGROUND = 208;

/* Shrinking a solid alpha band may leave it this far from solid. */
static const float NEARLY_OPAQUE = 0.999F;

/* Shrunk but not yet scaled to bytes. Colours are multiplied by their opacity, and NaN stands for no data. */
typedef struct {
    float *values;
    size_t count; /* of pixels */
    Bands bands;
    bool is_linear;
} Samples;

/* Before shrinking, which would blend the mark into its neighbours. */
static bool blank_no_data(const VipsLibrary *vips, VipsImage **image, double mark) {
    VipsImage *is_missing = NULL;
    VipsImage *blank = NULL;
    VipsArrayDouble *marks = vips->vips_array_double_new(&mark, 1);
    bool done = vips->vips_call("relational_const", *image, &is_missing, VIPS_OPERATION_RELATIONAL_EQUAL,
                                marks, NULL) == 0 &&
                vips->vips_call("copy", *image, &blank, NULL) == 0 &&
                vips_apply_linear(vips, &blank, NAN, NAN);
    vips->vips_area_unref((VipsArea *)marks);

    VipsImage *blanked = NULL;
    done = done && vips->vips_call("ifthenelse", is_missing, blank, *image, &blanked, NULL) == 0;
    VipsImage *spent[] = {is_missing, blank, done ? *image : NULL};
    for (int i = 0; i < 3; i++) {
        if (spent[i] != NULL) {
            vips->g_object_unref(spent[i]);
        }
    }
    *image = done ? blanked : *image;
    return done;
}

static bool prepare_samples(const VipsLibrary *vips, const ImageFile *file, VipsImage **image, Bands *bands) {
    if (!vips_arrange_bands(vips, file, image, bands)) {
        return false;
    }
    return (isnan(bands->no_data) || blank_no_data(vips, image, bands->no_data)) &&
           (!bands->has_alpha ||
            VIPS_APPLY(vips, "premultiply", image, "max_alpha", (double)bands->opaque, NULL));
}

static bool shrink(const VipsLibrary *vips, VipsImage **image, int max_pixels) {
    int width = (*image)->Xsize;
    int height = (*image)->Ysize;
    size_fit_pixels(&width, &height, max_pixels);
    return (width == (*image)->Xsize && height == (*image)->Ysize) ||
           VIPS_APPLY(vips, "resize", image, (double)width / (*image)->Xsize, "vscale",
                      (double)height / (*image)->Ysize, "kernel", VIPS_KERNEL_LINEAR, NULL);
}

static ToneRange find_range(const Samples *samples) {
    const Bands *bands = &samples->bands;
    if (bands->format == VIPS_FORMAT_UCHAR || samples->is_linear) {
        return (ToneRange){0, bands->format == VIPS_FORMAT_UCHAR ? 255 : 1};
    }
    return tone_range_find(samples->values, samples->count, bands->colours, bands->colours + bands->has_alpha,
                           bands->format == VIPS_FORMAT_USHORT);
}

/* Returns whether any pixel is transparent. */
static bool flatten(const Samples *samples, uint8_t *rgb) {
    const Bands *bands = &samples->bands;
    ToneRange range = find_range(samples);
    bool is_transparent = false;
    for (size_t i = 0; i < samples->count; i++) {
        const float *pixel = samples->values + i * (bands->colours + bands->has_alpha);
        float opacity = bands->has_alpha ? pixel[bands->colours] / bands->opaque : 1;
        float behind = BACKGROUND * (1 - min_float(max_float(opacity, 0), 1));
        is_transparent |= opacity < NEARLY_OPAQUE;
        for (int channel = 0; channel < 3; channel++) {
            float level = max_float(
                (pixel[bands->colours == 3 ? channel : 0] - range.black) / (range.white - range.black), 0);
            level = samples->is_linear ? powf(level, 1 / 2.2F) : level;
            rgb[i * 3 + channel] = (uint8_t)min_float(255 * level + behind + 0.5F, 255);
        }
    }
    return is_transparent;
}

static GyreStatus read_pixels(const VipsLibrary *vips, const ImageFile *file, VipsImage **image,
                              int max_pixels, Decoded *decoded, GyreError *error) {
    Picture *picture = &decoded->picture;
    int full_width = (*image)->Xsize;
    int full_height = (*image)->Ysize;
    Samples samples = {.is_linear = strcmp(file->format->name, "OpenEXR") == 0};
    size_t size = 0;
    if (prepare_samples(vips, file, image, &samples.bands) && shrink(vips, image, max_pixels) &&
        VIPS_APPLY(vips, "cast", image, VIPS_FORMAT_FLOAT, NULL)) {
        samples.values = vips->vips_image_write_to_memory(*image, &size);
    }
    if (samples.values == NULL) {
        return vips_explain(vips, file, error);
    }

    GyreStatus status = picture_new((*image)->Xsize, (*image)->Ysize, picture, error);
    if (status == GYRE_OK) {
        samples.count = (size_t)picture->width * picture->height;
        decoded->decoding.is_transparent = flatten(&samples, picture->rgb);
        decoded->decoding.has_other_bands = samples.bands.has_others;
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
    int frames = vips->vips_image_get_n_pages(image);
    decoded->decoding = (Decoding){
        .origin = {0, vips->vips_image_get_orientation(image), frames > 1 || is_animated_png(file)},
        .pixel_count = (double)image->Xsize * image->Ysize,
        .bit_depth = 8 * (int)vips->vips_format_sizeof(image->BandFmt),
        .bands = image->Bands,
        .frames = frames,
        .is_float = image->BandFmt >= VIPS_FORMAT_FLOAT || image->Coding == VIPS_CODING_RAD};

    status = read_pixels(vips, file, &image, max_pixels, decoded, error);
    vips->g_object_unref(image);
    if (status == GYRE_OK) {
        status = picture_turn_upright(&decoded->picture, decoded->decoding.origin.orientation, error);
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
    if (status != GYRE_OK && file->format->vips_loader != NULL && vips_library_load(&vips, NULL) == GYRE_OK) {
        pthread_rwlock_wrlock(&decoders);
        vips_library_take_error(vips, NULL);
        status = try_decoding(file, max_pixels, decoded, error);
        pthread_rwlock_unlock(&decoders);
    }
    return status;
}
