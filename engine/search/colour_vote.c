#include "engine/search/colour_vote.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/search/spread.h"

#include <gyre/transport.h>

#include <math.h>
#include <stdlib.h>

enum { HUES_AT_ONCE = 64 };

/* Added to a distance before its logarithm is taken: nearer than this, nearer means nothing more. */
static const float HUE_FLOOR = 0.01F;
static const float PALETTE_FLOOR = 0.05F;
static const float HUE_SHARE = 0.3F;
static const float LEAST_SPREAD = 0.05F;

GyreStatus colour_hue_distances(const Colour *colour, const Colour *const *others, size_t count,
                                float *distances, GyreError *error) {
    uint32_t from[HUES_AT_ONCE * HUE_BINS];
    uint32_t to[HUES_AT_ONCE * HUE_BINS];
    double costs[HUES_AT_ONCE];
    for (size_t i = 0; i < COUNT_OF(from); i++) {
        from[i] = colour->hues[i % HUE_BINS];
    }
    for (size_t first = 0; first < count; first += HUES_AT_ONCE) {
        size_t size = min_size(HUES_AT_ONCE, count - first);
        for (size_t i = 0; i < size; i++) {
            for (int bin = 0; bin < HUE_BINS; bin++) {
                to[i * HUE_BINS + bin] = others[first + i]->hues[bin];
            }
        }
        GyreStatus status = gyre_transport_batch_bins(from, to, HUE_BINS, size, 1, costs, error);
        if (status != GYRE_OK) {
            return status;
        }
        for (size_t i = 0; i < size; i++) {
            distances[first + i] = (float)(costs[i] / HUE_BINS);
        }
    }
    return GYRE_OK;
}

static void standardise(float *votes, size_t count) {
    float sample[SPREAD_SAMPLES] = {0};
    size_t size = min_size(count, SPREAD_SAMPLES);
    for (size_t i = 0; i < size; i++) {
        sample[i] = votes[i * count / size];
    }
    Spread usual = spread_of(sample, size, LEAST_SPREAD);
    for (size_t i = 0; i < count; i++) {
        votes[i] = (votes[i] - usual.median) / usual.spread;
    }
}

GyreStatus colour_vote(const Colour *colour, const Colour *const *others, size_t count, float *votes,
                       GyreError *error) {
    GyreStatus status = colour_hue_distances(colour, others, count, votes, error);
    if (status != GYRE_OK) {
        return status;
    }
    for (size_t i = 0; i < count; i++) {
        votes[i] = -HUE_SHARE * logf(votes[i] + HUE_FLOOR) -
                   (1 - HUE_SHARE) * logf(colour_palette_distance(colour, others[i]) + PALETTE_FLOOR);
    }
    standardise(votes, count);
    return GYRE_OK;
}
