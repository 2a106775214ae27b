/* Cameras for the shots of one set, from the ties between them. It knows no image and no index. All lengths
 * in a picture are in frame units. */
#ifndef GYRE_ENGINE_PAIRS_LAYOUT_LAYOUT_H
#define GYRE_ENGINE_PAIRS_LAYOUT_LAYOUT_H

#include "engine/pairs/adjacency.h"
#include "engine/pairs/ties.h"

#include <math.h>
#include <stddef.h>

typedef enum {
    MOTION_TURN,  /* about one point */
    MOTION_SLIDE, /* over a plane, facing it squarely */
    MOTION_FLY,   /* over a plane, at any angle */
    MOTIONS
} Motion;

typedef struct {
    Matrix rotation; /* from its directions to the world's */
    Point foot;      /* where it stands over the plane z = 1 */
    double height;   /* above that */
} Camera;

typedef struct {
    Point corner;        /* half its width and height */
    uint64_t optics;     /* as in Capture */
    double stated_focal; /* or 0 */

    uint32_t lens;
    uint32_t part; /* the shot that stands for all that fit together with it */
    Camera camera;
} Shot;

typedef struct {
    double focal;
    double expected;
    bool is_stated; /* what is expected comes from the files */
} Lens;

typedef struct {
    uint32_t a, b; /* shots */
    const Ties *ties;
    double inliers, reach;
    double travel;       /* how far its ties move, as a median */
    double plane_misfit; /* their median miss under its own homography */

    Matrix map;    /* from A to B: the best that the motion can do for this pair alone */
    double misfit; /* the median miss that is left then */
    double slack;  /* how far off that map may be besides */
    bool is_used;  /* the cameras are fitted to it */
    double miss;   /* the median miss under the cameras; infinite between parts */
} Join;

/* The caller fills in the first fields of the shots and of the joins, which come best first. */
typedef struct {
    Motion motion;
    bool must_join; /* all shots are to be one part, however badly they fit */
    size_t shot_count, join_count, lens_count;
    Shot *shots;
    Join *joins;
    Lens *lenses;
    double distortion; /* as in GyrePose */
    Adjacency adjacency;
} Layout;

/* No motion explains a pair with more misfit than this. */
#define MOST_MISFIT 0.03

/* A join that reaches less than this leaves part of its overlap unmatched, as twin facades do. */
#define FULL_REACH 0.8

/* The functions that return bool fail only for want of memory. Free a layout also after a failure. */
bool layout_new(size_t shot_count, size_t join_count, Layout *layout);
bool layout_copy(const Layout *layout, Layout *copy);
void layout_free(Layout *layout);

/* Before the steps below, with each join's homography as its map. */
bool layout_test_nesting(const Layout *layout, bool *is_nested);

/* The steps, in their order: lenses and each join's map; parts and rough cameras; exact cameras and each
 * join's miss; a level horizon. */
bool layout_fit_joins(Layout *layout, Motion motion);
bool layout_assemble(Layout *layout);
bool layout_adjust(Layout *layout);
bool layout_level(Layout *layout);

/* From a picture with no distortion to directions, or to the plane. */
Matrix camera_to_world(const Camera *camera, double focal);

Matrix layout_map(const Layout *layout, uint32_t from, uint32_t to);

/* The share of one shot that a map lays on another. */
double shot_share_within(const Shot *shot, const Matrix *map, const Shot *other);

/* Two frames that barely differ fit any motion, and say little about the set. */
#define TELLING_TRAVEL 0.05

/* They keep a little weight, or a set of only such frames would have none. */
#define LEAST_TRAVEL_SHARE 0.05

static inline double join_weight(const Join *join) {
    double share = fmin(fmax(join->travel / TELLING_TRAVEL, LEAST_TRAVEL_SHARE), 1);
    return join->inliers * share * share * share;
}

/* The value of one field that half of the joins' weight stays under; NaN when out of memory. */
double layout_typical(const Layout *layout, size_t offset);

#define LAYOUT_TYPICAL(layout, field) layout_typical(layout, offsetof(Join, field))

#endif
