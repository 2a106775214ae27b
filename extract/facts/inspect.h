/* Reads the facts of an image file from its bytes. */
#ifndef GYRE_EXTRACT_FACTS_INSPECT_H
#define GYRE_EXTRACT_FACTS_INSPECT_H

#include "base/packet.h"
#include "extract/decode.h"
#include "extract/facts/facts.h"

/* `decoding` is what decoding the file showed. Fails only for want of memory. */
GyreStatus inspect_file(const ImageFile *file, const Decoding *decoding, Facts *facts, GyreError *error);

/* Its ICC profile, or nothing. The caller frees the packet's bytes. */
GyreStatus inspect_profile(const ImageFile *file, Packet *profile, GyreError *error);

/* Whether it is a camera's RAW file, under whatever name. */
bool inspect_is_raw(const ImageFile *file);

#endif
