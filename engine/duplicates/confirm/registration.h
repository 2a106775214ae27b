/* Finds how a target was resampled from a source: where, to a small fraction of a pixel, and by what filter.
 * Both look only at some patches of the target. They fail only for want of memory. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_REGISTRATION_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_REGISTRATION_H

#include "engine/duplicates/confirm/resample.h"

typedef struct {
    const Window *target;
    Rect region;        /* of the target, which the source has too */
    double sizes[2][2]; /* the width and height of the whole target, and of the whole source */
    double uncertainty; /* of the first guess, in pixels of the target */
} RegistrationTask;

/* The source has the finer pixels. The map comes as a guess, and is left as one that an editor would use:
 * the whole frame, a crop by whole pixels, or a crop that was resized. */
bool registration_refine(const RegistrationTask *task, Resampler *resampler);

/* For a plain resampler: sets the kernel and the light that fit best, and for a target that was shrunk, the
 * sharpening. */
bool registration_choose_filter(const Window *target, Rect region, Resampler *resampler);

#endif
