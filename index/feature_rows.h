/* Images' features in the index: one table for each kind. */
#ifndef GYRE_INDEX_FEATURE_ROWS_H
#define GYRE_INDEX_FEATURE_ROWS_H

#include "index/images.h"

GyreStatus feature_rows_put(Database *database, ImageId image, FeatureKind kind, const Features *features,
                            bool is_compact, GyreError *error);

/* Of its oriented ones. */
GyreStatus feature_rows_are_compact(Database *database, ImageId image, bool *is_compact, GyreError *error);

/* They have passed their checksum, and their numbers make sense. An image may have no upright ones. */
GyreStatus feature_rows_get(Database *database, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error);

#endif
