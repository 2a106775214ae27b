/* What resampling and compression can leave in a block of the target, beside the rounding of JPEG. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_NOISE_MODEL_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_NOISE_MODEL_H

#include "engine/duplicates/confirm/resample.h"
#include "extract/facts/facts.h"

/* Sizes are root mean squares, in grey levels. */
typedef struct {
    Intervals intervals;
    int width, height;    /* of a sample, in pixels */
    bool is_interpolated; /* the target's decoder has smoothed it */
    float floor;          /* in any block */
    float leak;           /* in any block, as a share of its rounding noise */
    float relative;       /* at most, as a share of the block's contrast */
    float codec;          /* at most, from a codec whose steps are not known */
} PlaneNoise;

typedef struct {
    int plane_count;
    PlaneNoise planes[PLANE_COUNT];
} NoiseModel;

NoiseModel noise_model_for(const Window *target, const Facts *target_facts, const Resampler *resampler,
                           const Facts *source_facts);

/* The least and the most excess that a block is allowed. */
typedef struct {
    float floor, ceiling;
} NoiseBounds;

/* `rounding` is the block's, as in BlockExcess. */
NoiseBounds noise_bounds(const PlaneNoise *noise, float contrast, float rounding, bool is_clipped);

/* The ceiling assumes the worst resizer and codec. A block is also held to what was really left in most
 * blocks of its contrast, and in most of the busiest blocks of luma. */
float noise_allowance(const PlaneNoise *noise, NoiseBounds bounds, float usual_excess, float busy_excess);

#endif
