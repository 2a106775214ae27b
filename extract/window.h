/* A rectangle of an image at its full resolution, as it is stored and not made upright. A large image is
 * read one window after another, so it is never held whole. */
#ifndef GYRE_EXTRACT_WINDOW_H
#define GYRE_EXTRACT_WINDOW_H

#include "extract/image_file.h"

typedef struct {
    int x, y, width, height;
} Rect;

/* The part that they share, which may have no width or height. */
Rect rect_intersect(Rect a, Rect b);

static inline Rect rect_grow(Rect rect, int margin) {
    return (Rect){rect.x - margin, rect.y - margin, rect.width + 2 * margin, rect.height + 2 * margin};
}

/* How a JPEG rounded its picture. All 0 where that is not known. */
typedef struct {
    uint16_t steps[3][64];           /* for Y, Cb and Cr, of each coefficient of an 8 x 8 block, by rows */
    int chroma_width, chroma_height; /* of a chroma sample, in pixels */
} Quantisation;

enum { WINDOW_CHANNELS = 4, MOST_WINDOW_SHRINK = 8 };

typedef struct {
    Rect rect;       /* in the pixels of the image as shrunk and transposed */
    uint8_t *pixels; /* red, green, blue and alpha; deeper samples are rounded to 8 bits */
    size_t capacity; /* in pixels */
    Quantisation quantisation;
} Window;

typedef struct {
    Rect rect;  /* as in the window, which gets the part that the image has */
    int shrink; /* 1, 2, 4 or 8 pixels become one */
    bool is_transposed;
} WindowRequest;

/* The window is zeroed, or holds an earlier one whose memory is used again: fresh memory takes half as long
 * to get as to decode into. Free it also after a failure. As with image_file_read, the caller names the file
 * in the message. */
GyreStatus window_decode(const ImageFile *file, const WindowRequest *request, Window *window,
                         GyreError *error);
void window_free(Window *window);

static inline uint8_t *window_pixel(const Window *window, int x, int y) {
    return window->pixels +
           ((size_t)(y - window->rect.y) * window->rect.width + (x - window->rect.x)) * WINDOW_CHANNELS;
}

typedef struct {
    uint64_t halves[2];
} SampleDigest;

/* A hash of the size and of every sample of every band, at full depth. */
GyreStatus window_digest_samples(const ImageFile *file, SampleDigest *digest, GyreError *error);

/* For the decoders: the stored pixels that a request covers, the window for them, and then their rows, of
 * which `top` counts from the rectangle's first. */
enum { WINDOW_ROWS = 16 };
Rect window_stored_rect(const WindowRequest *request, int width, int height);
GyreStatus window_begin(const WindowRequest *request, Rect stored, Window *window, GyreError *error);
void window_put_rows(const WindowRequest *request, const uint8_t *rows, size_t stride, int top, int count,
                     Window *window);

#endif
