/* HEIC files of iOS 18 hold an HDR rendering, the `tmap` item, beside the ordinary picture. libheif
 * before 1.18 does not know it, and refuses any file whose metadata or auxiliary images refer to it. */
#ifndef GYRE_EXTRACT_HEIF_TONE_MAP_H
#define GYRE_EXTRACT_HEIF_TONE_MAP_H

#include "extract/facts/span.h"
#include "extract/image_file.h"

bool heif_file_has_tone_map(const ImageFile *file);

/* Takes that item, and the references to and from it, out of a copy of the file. No other box moves. */
void heif_unlink_tone_map(uint8_t *bytes, size_t size);

#endif
