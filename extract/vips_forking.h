/* A forked child has none of libvips' idle threads, but libvips hands them work, and waits for good. It has
 * no call to forget them. */
#ifndef GYRE_EXTRACT_VIPS_FORKING_H
#define GYRE_EXTRACT_VIPS_FORKING_H

#include "extract/vips_library.h"

/* Call it once, with the handle from dlopen. */
void vips_forking_install(const VipsLibrary *library, void *handle);

/* Call it before each use of libvips. It does nothing except after a fork. */
void vips_forking_recover(void);

#endif
