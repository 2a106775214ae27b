/* The parsers of containers and of the metadata in them. None fails: what one cannot make sense of becomes a
 * tag with the hash of its bytes, which only a file with the same bytes there can match. */
#ifndef GYRE_EXTRACT_FACTS_PARSERS_H
#define GYRE_EXTRACT_FACTS_PARSERS_H

#include "base/packet.h"
#include "extract/facts/facts.h"

typedef struct {
    Facts facts;
    Packet profile; /* the plain bytes of an ICC profile, which may come in parts */
} Inspection;

typedef void Parser(Span bytes, Inspection *inspection);

/* Whole files. */
Parser parse_jpeg, parse_png, parse_webp, parse_gif, parse_tiff, parse_heif, parse_psd, parse_bmp;

/* Blocks within them. EXIF data may begin with its "Exif" mark. */
Parser parse_exif, parse_xmp, parse_iptc, parse_photoshop_resources, parse_profile_part, parse_vp8_frame;

/* What follows the end of the picture. */
Parser parse_trailer;

/* Free text, unless it is only an encoder's signature. */
Parser parse_comment;

/* A capture time in any of the notations of EXIF, XMP and IPTC. */
Parser parse_capture_time;

/* A block that Gyre does not know, under its own name in the file. */
void add_unknown_block(Inspection *inspection, Span name, Span bytes);

#endif
