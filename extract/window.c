#include "extract/window.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "extract/jpeg.h"
#include "extract/vips_window.h"

#include <stdlib.h>
#include <string.h>

Rect rect_intersect(Rect a, Rect b) {
    int x = max_int(a.x, b.x);
    int y = max_int(a.y, b.y);
    return (Rect){x, y, max_int(min_int(a.x + a.width, b.x + b.width) - x, 0),
                  max_int(min_int(a.y + a.height, b.y + b.height) - y, 0)};
}

static Rect transposed_if(bool is_transposed, Rect rect) {
    return is_transposed ? (Rect){rect.y, rect.x, rect.height, rect.width} : rect;
}

Rect window_stored_rect(const WindowRequest *request, int width, int height) {
    return rect_intersect(transposed_if(request->is_transposed, request->rect), (Rect){0, 0, width, height});
}

GyreStatus window_begin(const WindowRequest *request, Rect stored, Window *window, GyreError *error) {
    if (stored.width == 0 || stored.height == 0) {
        return FAIL(error, GYRE_ERROR_FORMAT, "it is smaller than when it was indexed; index it again");
    }
    window->rect = transposed_if(request->is_transposed, stored);
    size_t count = (size_t)stored.width * stored.height;
    if (count > window->capacity) {
        free(window->pixels);
        window->pixels = array_new_large(count, WINDOW_CHANNELS);
        window->capacity = window->pixels != NULL ? count : 0;
    }
    return window->pixels != NULL ? GYRE_OK : FAIL_MEMORY(error);
}

void window_put_rows(const WindowRequest *request, const uint8_t *rows, size_t stride, int top, int count,
                     Window *window) {
    Rect rect = window->rect;
    for (int i = 0; !request->is_transposed && i < count; i++) {
        memcpy(window_pixel(window, rect.x, rect.y + top + i), rows + i * stride,
               (size_t)rect.width * WINDOW_CHANNELS);
    }
    for (int y = 0; request->is_transposed && y < rect.height; y++) {
        uint8_t *out = window_pixel(window, rect.x + top, rect.y + y);
        for (int i = 0; i < count; i++) {
            memcpy(out + i * WINDOW_CHANNELS, rows + i * stride + (size_t)y * WINDOW_CHANNELS,
                   WINDOW_CHANNELS);
        }
    }
}

static void transpose_quantisation(Quantisation *quantisation) {
    Quantisation stored = *quantisation;
    for (int i = 0; i < 3 * 64; i++) {
        quantisation->steps[i / 64][i % 64] = stored.steps[i / 64][i % 8 * 8 + i % 64 / 8];
    }
    quantisation->chroma_width = stored.chroma_height;
    quantisation->chroma_height = stored.chroma_width;
}

GyreStatus window_decode(const ImageFile *file, const WindowRequest *request, Window *window,
                         GyreError *error) {
    window->quantisation = (Quantisation){0};
    bool needs_vips = strcmp(file->format->name, "JPEG") != 0;
    GyreStatus status =
        needs_vips ? GYRE_OK
                   : jpeg_decode_window(file->bytes, file->size, request, window, &needs_vips, error);
    if (status == GYRE_OK && needs_vips) {
        status = vips_decode_window(file, request, window, error);
    }
    if (status == GYRE_OK && request->is_transposed) {
        transpose_quantisation(&window->quantisation);
    }
    return status;
}

void window_free(Window *window) {
    free(window->pixels);
    *window = (Window){0};
}
