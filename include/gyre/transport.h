/* Optimal transport on the circle. Needs only libm and OpenMP; docs/transport.md explains the method. */
#ifndef GYRE_TRANSPORT_H
#define GYRE_TRANSPORT_H

#include <gyre/status.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The fast call for whole masses on equally spaced bins. costs[k] is the least cost, for unit total mass and
 * with no root taken, of moving from[k * bins...] onto to[k * bins...], where neighbouring bins are one unit
 * apart and a move costs |x - y|^power. Exact, with the same bits for any thread count and vector level.
 * Totals may differ; GYRE_ERROR_LIMIT if their least common multiple is past 2^61. */
GYRE_API GyreStatus gyre_transport_batch_bins(const uint32_t *from, const uint32_t *to, size_t bins,
                                              size_t count, double power, double *costs, GyreError *error);

#ifdef __cplusplus
}
#endif

#endif
