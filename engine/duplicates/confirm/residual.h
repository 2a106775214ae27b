/* Compares every block of a target with what the source predicts for it. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_RESIDUAL_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_RESIDUAL_H

#include "engine/duplicates/confirm/noise_model.h"

/* Sums over all the regions of one target so far. A zeroed one is empty. */
typedef struct {
    double blocks, failing;
    double excess, ceiling, tone_error; /* squared */
    double luma_blocks, residual, strict_excess;
    double counted, centred, outside;
    float worst;
    int x, y;        /* of the worst block, in the window's coordinates */
    bool is_partial; /* some of a region was not looked at */
} ResidualSums;

/* Takes every block that touches the region, or those of some tiles that are scattered over it. False when
 * out of memory. */
bool residual_measure(const Window *target, Rect region, const Resampler *resampler, const NoiseModel *model,
                      int most_tiles, ResidualSums *sums);

#endif
