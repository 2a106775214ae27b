/* One image's search, from its features to a ranking of the indexed images. */
#ifndef GYRE_ENGINE_SEARCH_RETRIEVAL_H
#define GYRE_ENGINE_SEARCH_RETRIEVAL_H

#include "engine/matching/outlines.h"

typedef struct {
    Analysis analysis; /* of the box, as if that were the image */
    ImageFile file;    /* with no bytes if it is gone */
    GyreBox box;
    const bool *admitted; /* by image number: which may be hits; NULL for all */
} Query;

typedef struct {
    ImageId image;
    double score; /* as in GyreHit */
    float hue_distance;
    Comparison comparison;
    Outlines outlines;
} Retrieved;

typedef struct {
    Retrieved *items; /* best first */
    size_t count;
} Retrieval;

/* Takes over the query's features. Outside a parallel region it uses all the engine's threads. */
GyreStatus retrieve(const Collection *collection, Query *query, size_t top, Retrieval *retrieval,
                    GyreError *error);
void retrieval_free(Retrieval *retrieval);

#endif
