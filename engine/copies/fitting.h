/* Tests one guess at how two images lie on each other. */
#ifndef GYRE_ENGINE_COPIES_FITTING_H
#define GYRE_ENGINE_COPIES_FITTING_H

#include "engine/copies/agreement.h"
#include "engine/copies/likeness.h"
#include "engine/copies/surround.h"

typedef struct {
    bool is_copy;
    Matrix homography; /* from the first to the second, at full size */
    Surround surrounds[2];
    Agreement agreement; /* with 1 for the first image, and -1 for the second */
} Fitting;

/* Fails only for want of memory. */
bool fitting_try(const Specimen *const specimens[2], Matrix homography, Fitting *fitting);

#endif
