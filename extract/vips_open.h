/* Opening an image through libvips, with no way past the list of formats and the limits. */
#ifndef GYRE_EXTRACT_VIPS_OPEN_H
#define GYRE_EXTRACT_VIPS_OPEN_H

#include "extract/image_file.h"
#include "extract/vips_library.h"

/* The first page, to be read once from the top unless `any_order`. The file must outlive the image. As with
 * image_file_read, the caller names the file in the message. */
GyreStatus vips_open(const ImageFile *file, bool any_order, const VipsLibrary **vips, VipsImage **image,
                     GyreError *error);

#endif
