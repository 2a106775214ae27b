#include "engine/pairs/kind.h"

#include <math.h>

/* Keypoints are not placed better than this. */
static const double NOISE = 0.0003;

/* A pair shows one plane, or none, if a homography leaves less than these. */
static const double PLANE_MISFIT = 0.004;
static const double PLANE_DEPTH_SHARE = 0.12;

/* A camera in the hand does not turn about its lens. The parallax may be this large, and in a pair of frames
 * larger by the second, since it has no chain to add up along. But it is only a small share of how far the
 * picture moves. */
static const double PARALLAX = 0.007;
static const double PAIR_PARALLAX = 0.017;
static const double PARALLAX_SHARE = 0.06;
static const double SLIGHT_PARALLAX = 0.003;

/* One motion beats another clearly with this share of its miss. */
static const double CLEAR_MARGIN = 0.5;

/* Through a lens this long a turn looks like a slide, so only the files can vouch for one. */
static const double LONG_FOCAL = 7;

/* A lens's distortion is still in the misfit of a first try, so that may be this many times larger. */
static const double DISTORTION_ALLOWANCE = 2;

/* In units of NOISE. Where a simpler motion misses by less, a flying camera has nothing left to explain. */
static const double UNEXPLAINED_NOISES = 3;

static double most_parallax(const SetEvidence *evidence) {
    return fmax(SLIGHT_PARALLAX, fmin(PARALLAX + PAIR_PARALLAX / (double)(evidence->frame_count - 1),
                                      PARALLAX_SHARE * evidence->travel));
}

static bool is_plane(const SetEvidence *evidence) {
    return evidence->plane_misfit < PLANE_MISFIT && evidence->depth_share < PLANE_DEPTH_SHARE;
}

static bool is_burst(const SetEvidence *evidence) {
    return evidence->is_nested && is_plane(evidence);
}

bool motion_is_worth_trying(const SetEvidence *evidence, Motion motion, double misfit) {
    const double *misses = evidence->misses;
    if (is_burst(evidence)) {
        return false;
    }
    return motion == MOTION_TURN    ? misfit < DISTORTION_ALLOWANCE * most_parallax(evidence)
           : motion == MOTION_SLIDE ? is_plane(evidence) && misfit < DISTORTION_ALLOWANCE * PLANE_MISFIT
                                    : is_plane(evidence) && fmin(misses[MOTION_TURN], misses[MOTION_SLIDE]) >
                                                                UNEXPLAINED_NOISES * NOISE;
}

SetVerdict set_judge(const SetEvidence *evidence, GyreSetKind assumed) {
    double turn = evidence->misses[MOTION_TURN] + NOISE;
    double slide = evidence->misses[MOTION_SLIDE] + NOISE;
    double fly = evidence->misses[MOTION_FLY] + NOISE;
    Motion over_plane = fly < CLEAR_MARGIN * slide ? MOTION_FLY : MOTION_SLIDE;
    if (assumed != 0) {
        return (SetVerdict){assumed, assumed == GYRE_SET_FLAT ? over_plane : MOTION_TURN};
    }
    if (is_burst(evidence)) {
        return (SetVerdict){GYRE_SET_BURST, MOTION_TURN};
    }
    double margin = evidence->lens.is_stated            ? CLEAR_MARGIN
                    : evidence->lens.focal > LONG_FOCAL ? 1 / CLEAR_MARGIN
                                                        : 1;
    bool may_turn = evidence->misses[MOTION_TURN] < most_parallax(evidence);
    bool beats_turn = slide < margin * turn || (fly < CLEAR_MARGIN * CLEAR_MARGIN * turn);
    if (evidence->misses[over_plane] < PLANE_MISFIT && (beats_turn || !may_turn)) {
        return (SetVerdict){GYRE_SET_FLAT, over_plane};
    }
    return (SetVerdict){may_turn ? GYRE_SET_PANORAMA : GYRE_SET_SCENE, MOTION_TURN};
}
