/* From stored features to a segment in memory. */
#ifndef GYRE_INDEX_INVERTED_INVERSION_H
#define GYRE_INDEX_INVERTED_INVERSION_H

#include "index/inverted/segment.h"
#include "index/readers.h"

typedef struct {
    const Store *store;
    Readers *readers;
    const Vocabulary *vocabulary;
    const ImageIds *images; /* rising */
    size_t done;
} Inversion;

/* Makes a segment of the next images, as many as fit a bounded memory. At least one must be left. */
GyreStatus inversion_next(Inversion *inversion, Segment *segment, GyreError *error);

#endif
