#include "extract/vips_window.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "extract/vips_bands.h"
#include "extract/vips_failure.h"
#include "extract/vips_open.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* Hands out an image's rows from the top, a few at a time. */
typedef struct {
    const VipsLibrary *vips;
    VipsImage *image;
    VipsRegion *region;
} RowReader;

static bool fetch_rows(RowReader *reader, Rect rect) {
    reader->region = reader->region != NULL ? reader->region : reader->vips->vips_region_new(reader->image);
    VipsRect wanted = {rect.x, rect.y, rect.width, rect.height};
    return reader->region != NULL && reader->vips->vips_region_prepare(reader->region, &wanted) == 0;
}

static const uint8_t *fetched_row(const RowReader *reader, int row) {
    return reader->region->data + (size_t)row * reader->region->bpl;
}

static void close_reader(RowReader *reader) {
    if (reader->region != NULL) {
        reader->vips->g_object_unref(reader->region);
    }
    if (reader->image != NULL) {
        reader->vips->g_object_unref(reader->image);
    }
}

/* By the nominal range of the samples, as an editor does when it exports 8 bits. */
static bool round_to_bytes(const VipsLibrary *vips, VipsImage **image, const Bands *bands) {
    return bands->format == VIPS_FORMAT_UCHAR ||
           (vips_apply_linear(vips, image, 255.0 / bands->opaque, 0.5) &&
            VIPS_APPLY(vips, "cast", image, VIPS_FORMAT_UCHAR, NULL));
}

static void expand_row(const uint8_t *restrict samples, const Bands *bands, int width,
                       uint8_t *restrict out) {
    int step = bands->colours == 3;
    for (int x = 0; x < width; x++, samples += bands->colours + bands->has_alpha, out += WINDOW_CHANNELS) {
        out[0] = samples[0];
        out[1] = samples[step];
        out[2] = samples[2 * step];
        out[3] = bands->has_alpha ? samples[bands->colours] : 255;
    }
}

static GyreStatus read_window(RowReader *reader, const ImageFile *file, const WindowRequest *request,
                              Window *window, GyreError *error) {
    const VipsLibrary *vips = reader->vips;
    Bands bands;
    if (!vips_arrange_bands(vips, file, &reader->image, &bands) ||
        !round_to_bytes(vips, &reader->image, &bands) ||
        (request->shrink > 1 && !VIPS_APPLY(vips, "shrink", &reader->image, (double)request->shrink,
                                            (double)request->shrink, NULL))) {
        return vips_explain(vips, file, error);
    }
    Rect rect = window_stored_rect(request, reader->image->Xsize, reader->image->Ysize);
    size_t stride = (size_t)rect.width * WINDOW_CHANNELS;
    uint8_t *rows = array_new(WINDOW_ROWS, stride);
    GyreStatus status = rows != NULL ? window_begin(request, rect, window, error) : FAIL_MEMORY(error);

    /* The rows above are fetched too: asked to skip them, libvips would hold them all at once. */
    for (int y = 0; status == GYRE_OK && y < rect.y + rect.height;) {
        int count = min_int(WINDOW_ROWS, (y < rect.y ? rect.y : rect.y + rect.height) - y);
        if (!fetch_rows(reader, (Rect){rect.x, y, y < rect.y ? 1 : rect.width, count})) {
            status = vips_explain(vips, file, error);
        } else if (y >= rect.y) {
            for (int i = 0; i < count; i++) {
                expand_row(fetched_row(reader, i), &bands, rect.width, rows + i * stride);
            }
            window_put_rows(request, rows, stride, y - rect.y, count, window);
        }
        y += count;
    }
    free(rows);
    return status;
}

GyreStatus vips_decode_window(const ImageFile *file, const WindowRequest *request, Window *window,
                              GyreError *error) {
    RowReader reader = {0};
    GyreStatus status = vips_open(file, false, &reader.vips, &reader.image, error);
    if (status == GYRE_OK) {
        status = read_window(&reader, file, request, window, error);
    }
    close_reader(&reader);
    return status;
}

static GyreStatus digest_rows(RowReader *reader, const ImageFile *file, XXH3_state_t *state,
                              GyreError *error) {
    const VipsImage *image = reader->image;
    const int layout[] = {image->Xsize, image->Ysize, image->Bands, image->BandFmt, image->Coding};
    size_t row_size = (size_t)image->Xsize * image->Bands * reader->vips->vips_format_sizeof(image->BandFmt);
    XXH3_128bits_reset(state);
    XXH3_128bits_update(state, layout, sizeof layout);
    for (int y = 0; y < image->Ysize; y += WINDOW_ROWS) {
        int count = min_int(WINDOW_ROWS, image->Ysize - y);
        if (!fetch_rows(reader, (Rect){0, y, image->Xsize, count})) {
            return vips_explain(reader->vips, file, error);
        }
        for (int i = 0; i < count; i++) {
            XXH3_128bits_update(state, fetched_row(reader, i), row_size);
        }
    }
    return GYRE_OK;
}

GyreStatus window_digest_samples(const ImageFile *file, SampleDigest *digest, GyreError *error) {
    RowReader reader = {0};
    XXH3_state_t *state = XXH3_createState();
    GyreStatus status =
        state != NULL ? vips_open(file, false, &reader.vips, &reader.image, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        status = digest_rows(&reader, file, state, error);
    }
    if (status == GYRE_OK) {
        XXH128_hash_t hash = XXH3_128bits_digest(state);
        *digest = (SampleDigest){{hash.low64, hash.high64}};
    }
    close_reader(&reader);
    XXH3_freeState(state);
    return status;
}
