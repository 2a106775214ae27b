/* Why libvips could not read a file, in a user's terms. */
#ifndef GYRE_EXTRACT_VIPS_FAILURE_H
#define GYRE_EXTRACT_VIPS_FAILURE_H

#include "extract/image_file.h"
#include "extract/vips_library.h"

/* Turns libvips' last error into one about the file. As with image_file_read, the caller names the file. */
GyreStatus vips_explain(const VipsLibrary *vips, const ImageFile *file, GyreError *error);

#endif
