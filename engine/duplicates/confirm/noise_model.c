#include "engine/duplicates/confirm/noise_model.h"

#include "base/numbers.h"

#include <math.h>

/* Decoders and colour conversions round differently. */
static const float ROUNDING_FLOOR = 1.5F;
static const float RESAMPLING_FLOOR = 2.0F;

/* Between two lossless files nothing rounds, and one level in one pixel is a difference. */
static const float EXACT_FLOOR = 0.02F;

/* As shares of a block's contrast: a resizer that is none of the known ones, and a decoder's own way to
 * enlarge the chroma. An enlargement must fit closely, because all its misfit might be real detail. */
static const float SHRINKING_MISFIT = 0.25F;
static const float ENLARGING_MISFIT = 0.06F;
static const float CHROMA_MISFIT = 0.25F;
static const float ENLARGED_CHROMA_MISFIT =
    0.45F; /* the source kept half of its chroma, and lacks what is finer */

/* HEIC, AVIF and palettes at their lowest usual settings; and WebP, for each unit of its step. */
static const float UNKNOWN_CODEC = 24;
static const float WEBP_STEP_SHARE = 0.4F;
static const float WEBP_FLAT_SHARE = 0.02F; /* in a flat block, which it predicts from its neighbours */

/* Such a codec's noise stops growing with the contrast. It stays within this multiple of the usual noise in
 * the busiest blocks of luma. */
static const float CODEC_SPREAD = 2.2F;

/* Clipping, and the smoothing of chroma, change a block's rounding noise, and so move its coefficients: by
 * the first of these shares of it in any picture, and by the second in a page of print. */
static const float ROUNDING_LEAK = 0.3F;
static const float CLIPPING_SHARE = 0.8F;

/* How many times the usual excess an innocent block may have, among a million. */
static const float SPREAD = 4;

/* Both files may come from a third, and then the source's rounding shows too. It is allowed only up to the
 * target's own: beyond that the target would be the better file. */
static float source_step(const Resampler *resampler, const Facts *facts, PlaneKind plane, int across,
                         int down, float target_step) {
    double step = fabs(resampler->map.scale[0]);
    across = (int)lround(across / step);
    down = (int)lround(down / step);
    if (facts->coding == CODING_LOSSLESS || across >= BLOCK_SIDE || down >= BLOCK_SIDE) {
        return 0;
    }
    const uint16_t *steps = resampler->source->quantisation.steps[plane];
    double own = steps[0] > 0 ? (double)steps[down * BLOCK_SIDE + across] : target_step / 2;
    return min_float((float)(own / step), target_step);
}

static Intervals intervals_for(const Window *target, const Resampler *resampler, const Facts *source_facts,
                               PlaneKind plane) {
    Intervals intervals = {.is_quantised = plane != PLANE_ALPHA && target->quantisation.steps[plane][0] > 0};
    for (int i = 0; intervals.is_quantised && i < BLOCK_SIZE; i++) {
        int across = i % BLOCK_SIDE;
        int down = i / BLOCK_SIDE;
        intervals.steps[i] = target->quantisation.steps[plane][i];
        intervals.slack[i] =
            source_step(resampler, source_facts, plane, across, down, intervals.steps[i]) / 2;
    }
    return intervals;
}

NoiseModel noise_model_for(const Window *target, const Facts *target_facts, const Resampler *resampler,
                           const Facts *source_facts) {
    const Quantisation *quantisation = &target->quantisation;
    bool is_resampled = !axis_map_is_exact(&resampler->map);
    bool is_enlarged = fabs(resampler->map.scale[0]) < 1;
    bool are_lossless = target_facts->coding == CODING_LOSSLESS && source_facts->coding == CODING_LOSSLESS;
    bool is_exact = are_lossless && !is_resampled && source_facts->bit_depth <= 8;
    NoiseModel model = {.plane_count = target_facts->bands % 2 == 0 || source_facts->bands % 2 == 0
                                           ? PLANE_COUNT
                                           : PLANE_ALPHA};
    for (PlaneKind plane = 0; plane < PLANE_COUNT; plane++) {
        PlaneNoise *noise = &model.planes[plane];
        *noise = (PlaneNoise){.intervals = intervals_for(target, resampler, source_facts, plane),
                              .width = 1,
                              .height = 1,
                              .floor = is_exact       ? EXACT_FLOOR
                                       : is_resampled ? RESAMPLING_FLOOR
                                                      : ROUNDING_FLOOR,
                              .relative = is_enlarged    ? ENLARGING_MISFIT
                                          : is_resampled ? SHRINKING_MISFIT
                                                         : 0};
        if (target_facts->coding != CODING_LOSSLESS && !noise->intervals.is_quantised && !is_enlarged) {
            noise->codec =
                target_facts->step > 0 ? WEBP_STEP_SHARE * (float)target_facts->step : UNKNOWN_CODEC;
            noise->floor += plane == PLANE_LUMA ? WEBP_FLAT_SHARE * (float)target_facts->step : 0;
        }
        if ((plane == PLANE_BLUE || plane == PLANE_RED) && !are_lossless) {
            noise->width = noise->intervals.is_quantised ? quantisation->chroma_width : 2;
            noise->height = noise->intervals.is_quantised ? quantisation->chroma_height : 2;
            noise->is_interpolated = target_facts->coding == CODING_JPEG;
            noise->leak = ROUNDING_LEAK;
            noise->relative = is_enlarged ? ENLARGED_CHROMA_MISFIT : CHROMA_MISFIT;
        }
    }
    return model;
}

NoiseBounds noise_bounds(const PlaneNoise *noise, float contrast, float rounding, bool is_clipped) {
    float least = noise->floor + (is_clipped ? ROUNDING_LEAK : noise->leak) * sqrtf(rounding);
    float relative = noise->relative * contrast;
    float clipping = is_clipped ? CLIPPING_SHARE * CLIPPING_SHARE * rounding : 0;
    return (NoiseBounds){least,
                         sqrtf(least * least + relative * relative + noise->codec * noise->codec + clipping)};
}

float noise_allowance(const PlaneNoise *noise, NoiseBounds bounds, float usual_excess, float busy_excess) {
    float spread = min_float(SPREAD * usual_excess, noise->codec > 0 ? CODEC_SPREAD * busy_excess : INFINITY);
    return min_float(bounds.ceiling, bounds.floor + spread);
}
