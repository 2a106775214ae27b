/* How two pictures agree, cell by cell, when one is laid over the other. */
#ifndef GYRE_ENGINE_MATCHING_CONGRUENCE_H
#define GYRE_ENGINE_MATCHING_CONGRUENCE_H

#include "base/matrix.h"
#include "extract/picture.h"

/* Shares of the part's edges. */
typedef struct {
    double same;      /* where the pixels correlate closely */
    double different; /* where they hardly do */
} Congruence;

/* `to_whole` leads from the part's full-size pixels to the whole's. A picture and its negative correlate too.
 */
GyreStatus congruence_measure(const Picture *part, const Picture *whole, Matrix to_whole,
                              Congruence *congruence, GyreError *error);

#endif
