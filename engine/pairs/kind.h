/* What kind a set is: a pure function of what was measured. */
#ifndef GYRE_ENGINE_PAIRS_KIND_H
#define GYRE_ENGINE_PAIRS_KIND_H

#include "engine/pairs/layout/layout.h"

#include <gyre/gyre.h>

/* Lengths are in frame units, and typical of the set's inliers. */
typedef struct {
    size_t frame_count;
    bool is_nested;         /* all frames lie within one, or around it */
    double plane_misfit;    /* what a homography leaves of a pair */
    double depth_share;     /* the share of the inliers that none explains */
    double travel;          /* how far a point moves between two frames */
    double misses[MOTIONS]; /* under the best cameras for each motion; infinite if it was not tried */
    Lens lens;              /* of those for a turn */
} SetEvidence;

typedef struct {
    GyreSetKind kind;
    Motion motion; /* for a panorama or a flat set */
} SetVerdict;

/* Whether cameras for this motion could change the verdict, after those before it. `misfit` is what it leaves
 * of a pair alone. */
bool motion_is_worth_trying(const SetEvidence *evidence, Motion motion, double misfit);

/* `assumed` may be 0. */
SetVerdict set_judge(const SetEvidence *evidence, GyreSetKind assumed);

#endif
