/* Compares one block of 8 x 8 samples with its prediction.
 *
 * JPEG keeps each coefficient of a block's cosine transform only to the nearest multiple of a step, so each
 * stands for an interval. Any picture whose coefficients lie in those intervals would have been saved as this
 * very block. So the block holds something of its own only as far as the prediction lies outside them, and
 * that distance is its excess. It stays sharp at any quality, where a plain difference drowns in noise. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_BLOCK_EXCESS_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_BLOCK_EXCESS_H

#include <stdbool.h>

enum { BLOCK_SIDE = 8, BLOCK_SIZE = BLOCK_SIDE * BLOCK_SIDE };

typedef struct {
    bool is_quantised;
    float steps[BLOCK_SIZE]; /* by rows */
    float slack[BLOCK_SIZE]; /* how much wider each interval is for the source's own rounding */
} Intervals;

typedef struct {
    /* The standard deviation of the predicted block and the samples around it: an edge rings into its
     * neighbours. */
    float contrast;
    float residual, excess, strict_excess; /* as in Prediction, but mean squares */
    float rounding;                        /* the mean square noise that such steps put into such a block */
    float tone_error;                      /* with no intervals: the square of the difference of the means */
    int counted, centred, outside;         /* coefficients, as in Prediction */
} BlockExcess;

#endif
