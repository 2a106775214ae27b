/* Windows of every format but ordinary JPEG, through libvips. */
#ifndef GYRE_EXTRACT_VIPS_WINDOW_H
#define GYRE_EXTRACT_VIPS_WINDOW_H

#include "extract/window.h"

/* As window_decode. */
GyreStatus vips_decode_window(const ImageFile *file, const WindowRequest *request, Window *window,
                              GyreError *error);

#endif
