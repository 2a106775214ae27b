#ifndef GYRE_EXTRACT_SIFT_BUDGET_H
#define GYRE_EXTRACT_SIFT_BUDGET_H

#include "extract/sift/scale_space.h"

/* Puts first, in order, the `wanted` sites most worth describing, and drops the rest. Strong and large ones
 * are preferred, but less so with each that is already taken nearby. Fails only for want of memory. */
bool budget_choose(Sites *sites, int width, int height, size_t wanted);

#endif
