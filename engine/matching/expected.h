/* Two images compared where other pairs say that they overlap. */
#ifndef GYRE_ENGINE_MATCHING_EXPECTED_H
#define GYRE_ENGINE_MATCHING_EXPECTED_H

#include "engine/matching/comparison.h"

/* As compare_unpriced. `map` leads from A to B in frame units. It vouches for the place, so a few matches
 * that agree among themselves verify the pair. */
GyreStatus compare_as_expected(const GyreEngine *engine, const View *a, const View *b, const Matrix *map,
                               Comparison *comparison, GyreError *error);

#endif
