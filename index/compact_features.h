/* Features in less than half of their bytes, as most presets store them. Packing what was unpacked gives the
 * same bytes again. docs/index-format.md has the layout. */
#ifndef GYRE_INDEX_COMPACT_FEATURES_H
#define GYRE_INDEX_COMPACT_FEATURES_H

#include "extract/features.h"

#include <stdbool.h>

enum { COMPACT_FEATURE_BYTES = 70 };

void compact_features_pack(const Features *features, uint8_t *bytes);

/* Into features that have their size and their room. Any bytes give sound ones. */
void compact_features_unpack(const uint8_t *bytes, Features *features);

/* Makes them what an index would give back. Fails only for want of memory. */
bool compact_features_round(Features *features);

#endif
