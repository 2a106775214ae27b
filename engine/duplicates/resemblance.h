/* Whether two images show the same picture, and how one lies on the other, from what the index holds. */
#ifndef GYRE_ENGINE_DUPLICATES_RESEMBLANCE_H
#define GYRE_ENGINE_DUPLICATES_RESEMBLANCE_H

#include "engine/collection/collection.h"
#include "engine/duplicates/evidence.h"

typedef struct {
    ImageRecord record;
    Facts facts;
    View view;
    Picture thumbnail;
} ImageData;

/* Free it also after a failure. */
GyreStatus image_data_load(const Collection *collection, ImageId image, ImageData *data, GyreError *error);
void image_data_free(ImageData *data);

/* The same, whichever comes first. Two that are equally good go by their content's hash. */
GyreStatus resemblance_find(const GyreEngine *engine, const ImageData *first, const ImageData *second,
                            Resemblance *resemblance, GyreError *error);

#endif
