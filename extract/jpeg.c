#include "extract/jpeg.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/packet.h"

#include <libexif/exif-data.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

/* A progressive file can hold scans without end, each a pass over the whole image. Encoders write about ten.
 */
enum { MAX_SCANS = 500, SCALE_STEPS = 8 };

/* Of a side. */
static const double NEARLY = 0.95;

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
    bool damaged;
} Trouble;

static void escape(j_common_ptr codec) {
    longjmp(((Trouble *)codec->err)->escape, 1);
}

/* Every warning means lost pixels, but for these few about headers and padding, which cameras get wrong. */
static void note_damage(j_common_ptr codec, int level) {
    int code = codec->err->msg_code;
    if (level < 0 && code != JWRN_ADOBE_XFORM && code != JWRN_JFIF_MAJOR && code != JWRN_EXTRANEOUS_DATA &&
        code != JWRN_NOT_SEQUENTIAL) {
        ((Trouble *)codec->err)->damaged = true;
    }
}

static struct jpeg_error_mgr *trouble_init(Trouble *trouble) {
    jpeg_std_error(&trouble->manager);
    trouble->manager.error_exit = escape;
    trouble->manager.emit_message = note_damage;
    trouble->damaged = false;
    return &trouble->manager;
}

static void limit_scans(j_common_ptr codec) {
    if (((j_decompress_ptr)codec)->input_scan_number > MAX_SCANS) {
        ERREXIT(codec, JERR_BAD_PROG_SCRIPT);
    }
}

static int read_orientation(const struct jpeg_decompress_struct *codec) {
    jpeg_saved_marker_ptr marker = codec->marker_list;
    while (marker != NULL && (marker->data_length < 6 || memcmp(marker->data, "Exif\0", 6) != 0)) {
        marker = marker->next;
    }
    ExifData *exif = marker != NULL ? exif_data_new() : NULL;
    if (exif == NULL) {
        return 1;
    }

    exif_data_unset_option(exif, EXIF_DATA_OPTION_FOLLOW_SPECIFICATION);
    exif_data_load_data(exif, marker->data, marker->data_length);
    const ExifEntry *entry = exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    int orientation = 1;
    if (entry != NULL && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2) {
        orientation = exif_get_short(entry->data, exif_data_get_byte_order(exif));
    } else if (entry != NULL && entry->format == EXIF_FORMAT_LONG && entry->size >= 4) {
        orientation = (int)exif_get_long(entry->data, exif_data_get_byte_order(exif));
    }
    exif_data_unref(exif);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

/* Inverts libjpeg's scaling of the standard luminance table, whose entries add up to 3688. */
static int estimate_quality(const struct jpeg_decompress_struct *codec) {
    const JQUANT_TBL *table = codec->quant_tbl_ptrs[0];
    double total = 0;
    for (int i = 0; table != NULL && i < DCTSIZE2; i++) {
        total += table->quantval[i];
    }
    double percent = total / 36.88;
    return clamp_int((int)lround(percent <= 100 ? 100 - percent / 2 : 5000 / percent), 1, 100);
}

/* Where the inverse DCT alone gives nearly the wanted size, as it does for 12 and 48 megapixels, that size is
 * taken. The next step up would decode four times the pixels, only to shrink them again. */
static void prefer_decoded_size(const struct jpeg_decompress_struct *codec, int *width, int *height) {
    for (int shrink = 2; shrink <= SCALE_STEPS; shrink *= 2) {
        int decoded = (int)codec->image_width / shrink;
        if (codec->image_width % shrink == 0 && codec->image_height % shrink == 0 && decoded <= *width &&
            decoded >= NEARLY * *width) {
            *width = decoded;
            *height = (int)codec->image_height / shrink;
        }
    }
}

/* Lets the inverse DCT do most of the shrinking, by halves, which are the steps that have vector code. */
static void choose_scale(struct jpeg_decompress_struct *codec, int width) {
    codec->scale_denom = SCALE_STEPS;
    codec->scale_num = 1;
    while (codec->scale_num < SCALE_STEPS &&
           codec->image_width * codec->scale_num < (size_t)width * SCALE_STEPS) {
        codec->scale_num *= 2;
    }
}

/* May leave by longjmp: whatever it allocates hangs on `decoded` or `codec`. */
static GyreStatus read_pixels(struct jpeg_decompress_struct *codec, size_t size, int max_pixels,
                              Decoded *decoded, GyreError *error) {
    int width = (int)codec->image_width;
    int height = (int)codec->image_height;
    /* A block of 64 pixels takes at least one bit, so JPEG is held to a tenth of the general limit. */
    GyreStatus status = decode_check_size(width, height, size / 10, error);
    if (status != GYRE_OK) {
        return status;
    }
    int orientation = read_orientation(codec);
    decoded->decoding.origin.orientation = orientation;
    decoded->decoding.pixel_count = (double)width * height;
    decoded->decoding.bit_depth = codec->data_precision;
    decoded->decoding.bands = codec->num_components;
    decoded->decoding.frames = 1;
    size_fit_pixels(&width, &height, max_pixels);
    prefer_decoded_size(codec, &width, &height);
    choose_scale(codec, width);
    codec->out_color_space = JCS_RGB;
    jpeg_start_decompress(codec);

    Picture *picture = &decoded->picture;
    status = picture_new((int)codec->output_width, (int)codec->output_height, picture, error);
    if (status != GYRE_OK) {
        return status;
    }
    picture->full_width = (int)codec->image_width;
    picture->full_height = (int)codec->image_height;
    while (codec->output_scanline < codec->output_height) {
        JSAMPROW row = picture_pixel(picture, 0, (int)codec->output_scanline);
        jpeg_read_scanlines(codec, &row, 1);
    }

    /* The scaled size was rounded up, so the last row and column may be only partly image. */
    double scale = (double)codec->scale_num / codec->scale_denom;
    if (width != picture->full_width * scale || height != picture->full_height * scale) {
        Picture fitted = {0};
        status = picture_resample(picture, picture->full_width * scale, picture->full_height * scale, width,
                                  height, &fitted, error);
        picture_free(picture);
        *picture = fitted;
    }
    return status == GYRE_OK ? picture_turn_upright(picture, orientation, error) : status;
}

static GyreStatus explain(j_common_ptr codec, GyreError *error) {
    int code = codec->err->msg_code;
    if (code == JERR_OUT_OF_MEMORY) {
        return FAIL_MEMORY(error);
    }
    char cause[JMSG_LENGTH_MAX];
    codec->err->format_message(codec, cause);
    /* Twelve bits, lossless coding and sides past 65,500 are valid JPEG, which this libjpeg cannot read. */
    if (code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED || code == JERR_IMAGE_TOO_BIG ||
        code == JERR_CONVERSION_NOTIMPL) {
        return FAIL(error, GYRE_ERROR_FORMAT, "a rare kind of JPEG (%s); convert it to PNG or TIFF", cause);
    }
    return FAIL(error, GYRE_ERROR_FORMAT, "damaged JPEG (%s); restore it from a backup, or save it again",
                cause);
}

GyreStatus jpeg_decode(const uint8_t *bytes, size_t size, int max_pixels, Decoded *decoded, bool *is_cmyk,
                       GyreError *error) {
    *decoded = (Decoded){0};
    Trouble trouble;
    struct jpeg_progress_mgr progress = {.progress_monitor = limit_scans};
    struct jpeg_decompress_struct codec = {.err = trouble_init(&trouble)};
    GyreStatus status;
    if (setjmp(trouble.escape) == 0) {
        jpeg_create_decompress(&codec);
        codec.progress = &progress;
        jpeg_mem_src(&codec, bytes, size);
        jpeg_save_markers(&codec, JPEG_APP0 + 1, 0xffff);
        jpeg_read_header(&codec, TRUE);
        *is_cmyk = codec.out_color_space == JCS_CMYK;
        decoded->decoding.origin.quality = estimate_quality(&codec);
        status = *is_cmyk ? FAIL(error, GYRE_ERROR_FORMAT, "a CMYK JPEG; convert it to RGB")
                          : read_pixels(&codec, size, max_pixels, decoded, error);
    } else {
        status = explain((j_common_ptr)&codec, error);
    }

    decoded->decoding.is_damaged = trouble.damaged;
    jpeg_destroy_decompress(&codec);
    if (status != GYRE_OK) {
        picture_free(&decoded->picture);
    }
    return status;
}

/* Luma at full size, and any chroma planes alike, at a whole, a half or a quarter of that. */
static bool has_usual_planes(const struct jpeg_decompress_struct *codec) {
    bool is_usual = codec->jpeg_color_space != JCS_RGB;
    for (int i = 0; i < codec->num_components; i++) {
        const jpeg_component_info *plane = &codec->comp_info[i];
        const jpeg_component_info *last = &codec->comp_info[codec->num_components - 1];
        is_usual &= plane->h_samp_factor != 3 && plane->v_samp_factor != 3 &&
                    plane->h_samp_factor == (i == 0 ? codec->max_h_samp_factor : last->h_samp_factor) &&
                    plane->v_samp_factor == (i == 0 ? codec->max_v_samp_factor : last->v_samp_factor);
    }
    return is_usual;
}

static void describe_quantisation(const struct jpeg_decompress_struct *codec, Quantisation *quantisation) {
    for (int plane = 0; plane < 3; plane++) {
        const jpeg_component_info *component = &codec->comp_info[min_int(plane, codec->num_components - 1)];
        const JQUANT_TBL *table = component->quant_table;
        for (int i = 0; table != NULL && i < DCTSIZE2; i++) {
            quantisation->steps[plane][i] = plane < codec->num_components ? table->quantval[i] : 1;
        }
        quantisation->chroma_width = codec->max_h_samp_factor / component->h_samp_factor;
        quantisation->chroma_height = codec->max_v_samp_factor / component->v_samp_factor;
    }
}

/* May leave by longjmp: whatever it allocates hangs on `window` or `codec`. */
static GyreStatus read_window(struct jpeg_decompress_struct *codec, const WindowRequest *request,
                              Window *window, GyreError *error) {
    codec->scale_num = 1;
    codec->scale_denom = (unsigned)request->shrink;
    codec->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(codec);
    Rect rect = window_stored_rect(request, (int)codec->output_width, (int)codec->output_height);
    GyreStatus status = window_begin(request, rect, window, error);
    if (status != GYRE_OK) {
        return status;
    }
    if (request->shrink == 1 && has_usual_planes(codec)) {
        describe_quantisation(codec, &window->quantisation);
    }

    size_t stride = (size_t)codec->output_width * WINDOW_CHANNELS;
    uint8_t *rows = codec->mem->alloc_large((j_common_ptr)codec, JPOOL_IMAGE, WINDOW_ROWS * stride);
    jpeg_skip_scanlines(codec, (JDIMENSION)rect.y);
    for (int top = 0; top < rect.height; top += WINDOW_ROWS) {
        int count = min_int(WINDOW_ROWS, rect.height - top);
        for (int i = 0; i < count; i++) {
            jpeg_read_scanlines(codec, &(JSAMPROW){rows + i * stride}, 1);
        }
        window_put_rows(request, rows + (size_t)rect.x * WINDOW_CHANNELS, stride, top, count, window);
    }
    return GYRE_OK;
}

GyreStatus jpeg_decode_window(const uint8_t *bytes, size_t size, const WindowRequest *request, Window *window,
                              bool *is_cmyk, GyreError *error) {
    Trouble trouble;
    struct jpeg_progress_mgr progress = {.progress_monitor = limit_scans};
    struct jpeg_decompress_struct codec = {.err = trouble_init(&trouble)};
    GyreStatus status;
    if (setjmp(trouble.escape) == 0) {
        jpeg_create_decompress(&codec);
        codec.progress = &progress;
        jpeg_mem_src(&codec, bytes, size);
        jpeg_read_header(&codec, TRUE);
        *is_cmyk = codec.out_color_space == JCS_CMYK;
        status = *is_cmyk ? GYRE_OK : read_window(&codec, request, window, error);
    } else {
        status = explain((j_common_ptr)&codec, error);
    }
    jpeg_destroy_decompress(&codec);
    return status;
}

GyreStatus jpeg_encode(const Picture *picture, int quality, uint8_t **bytes, size_t *size, GyreError *error) {
    *bytes = NULL;
    Packet file = {0};
    FILE *stream = packet_stream(&file);
    if (stream == NULL) {
        return FAIL_MEMORY(error);
    }

    Trouble trouble;
    struct jpeg_compress_struct codec = {.err = trouble_init(&trouble)};
    volatile bool written = false;
    if (setjmp(trouble.escape) == 0) {
        jpeg_create_compress(&codec);
        jpeg_stdio_dest(&codec, stream);
        codec.image_width = picture->width;
        codec.image_height = picture->height;
        codec.input_components = 3;
        codec.in_color_space = JCS_RGB;
        jpeg_set_defaults(&codec);
        jpeg_set_quality(&codec, quality, TRUE);
        codec.optimize_coding = TRUE;
        if (quality >= JPEG_FULL_COLOUR_QUALITY) {
            codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
        }
        jpeg_start_compress(&codec, TRUE);
        while (codec.next_scanline < codec.image_height) {
            JSAMPROW row = picture_pixel(picture, 0, (int)codec.next_scanline);
            jpeg_write_scanlines(&codec, &row, 1);
        }
        jpeg_finish_compress(&codec);
        written = true;
    }
    jpeg_destroy_compress(&codec);

    if (fclose(stream) != 0 || file.is_short || !written) {
        free(file.bytes);
        return FAIL_MEMORY(error);
    }
    *bytes = (uint8_t *)file.bytes;
    *size = file.size;
    return GYRE_OK;
}
