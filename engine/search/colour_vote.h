/* How alike images are in colour: the second vote, beside that of the visual words. */
#ifndef GYRE_ENGINE_SEARCH_COLOUR_VOTE_H
#define GYRE_ENGINE_SEARCH_COLOUR_VOTE_H

#include "extract/colour.h"

/* Writes for each of `others` the linear cost of transport between the two hue histograms, in turns. */
GyreStatus colour_hue_distances(const Colour *colour, const Colour *const *others, size_t count,
                                float *distances, GyreError *error);

/* Writes for each of `others` its vote, in spreads above the median among them. */
GyreStatus colour_vote(const Colour *colour, const Colour *const *others, size_t count, float *votes,
                       GyreError *error);

#endif
