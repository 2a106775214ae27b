/* For many indexed images, the others that share most visual words with each. */
#ifndef GYRE_ENGINE_COLLECTION_LOOK_ALIKES_H
#define GYRE_ENGINE_COLLECTION_LOOK_ALIKES_H

#include "engine/collection/collection.h"
#include "engine/search/word_search.h"

typedef struct {
    Effort effort;
    bool mirrors;
    size_t count;          /* for each image, at most */
    float least_agreement; /* as in WordHit */
    size_t least_count;    /* so many of the best are taken, however little they agree */
} Neighbourhood;

/* `rank` is 0 for the best look-alike. */
static inline bool neighbourhood_has(const Neighbourhood *wanted, size_t rank, const WordHit *hit) {
    return rank < wanted->least_count || hit->agreement >= wanted->least_agreement;
}

/* The hits include the image itself, and those that agree less. */
typedef GyreStatus LookAlikesTaker(void *context, size_t item, const WordHits *hits, GyreError *error);

/* `take` runs in the order of the images, and never two at once. */
GyreStatus look_alikes_find(const Collection *collection, const Neighbourhood *wanted, const ImageId *images,
                            size_t count, LookAlikesTaker *take, void *context, GyreError *error);

/* Appends those of the next images after `*last_image`, and moves that on. It is at the catalog's limit less
 * one when all are done. */
GyreStatus look_alikes_append_next(const Collection *collection, const Neighbourhood *wanted,
                                   ImageId *last_image, CandidatePairs *candidates, GyreError *error);

#endif
