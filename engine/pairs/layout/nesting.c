/* Whether there is anything to stitch. Copies and bursts have one shot that all others lie within, or, with
 * their borders and captions, around. */
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/pairs/layout/layout.h"

#include <stdlib.h>

/* One shot lies within another if this share of it does, or the second where their centres are this near. */
static const double WITHIN_SHARE = 0.85;
static const double CENTRED_SHARE = 0.65;
static const double CENTRED = 0.06;

/* The hub is at least this share of a shot that lies around it. */
static const double HUB_SHARE = 0.25;

/* A mirrored copy of something symmetric hangs on by joins that reach less than this. The shots that only
 * those lead to are passed over, if this share remains. */
static const double SOUND_REACH = 0.7;
static const double QUORUM = 0.66;

enum { HUBS_TRIED = 24 };

/* Chains the homographies from one shot to all others. Returns how many it reaches. */
static size_t chain_from(const Layout *layout, uint32_t start, double least_reach, uint32_t *queue,
                         Matrix *to_start) {
    for (size_t i = 0; i < layout->shot_count; i++) {
        to_start[i].m[0] = NAN;
    }
    to_start[start] = matrix_scaling(1, 1, 0, 0);
    queue[0] = start;
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        for (const Neighbour *next = adjacency_first(&layout->adjacency, queue[i]);
             next < adjacency_end(&layout->adjacency, queue[i]); next++) {
            const Join *join = &layout->joins[next->edge];
            Matrix map = matrix_then(join->a == next->node ? join->map : matrix_inverse(join->map),
                                     to_start[queue[i]]);
            if (isnan(to_start[next->node].m[0]) && !isnan(map.m[0]) && join->reach >= least_reach) {
                to_start[next->node] = map;
                queue[count++] = next->node;
            }
        }
    }
    return count;
}

static bool fits_hub(const Shot *shot, const Matrix *to_hub, const Shot *hub) {
    Matrix back = matrix_inverse(*to_hub);
    Point centre = matrix_apply(to_hub, (Point){0, 0});
    double least = hypot(centre.x, centre.y) < CENTRED ? CENTRED_SHARE : WITHIN_SHARE;
    double share = shot_share_within(shot, to_hub, hub);
    return share >= least || (share >= HUB_SHARE && fabs(centre.x) < hub->corner.x &&
                              fabs(centre.y) < hub->corner.y && shot_share_within(hub, &back, shot) >= least);
}

static bool is_hub(const Layout *layout, uint32_t hub, double least_reach, uint32_t *queue, Matrix *to_hub) {
    size_t count = chain_from(layout, hub, least_reach, queue, to_hub);
    bool fits = (double)count >= QUORUM * (double)layout->shot_count;
    for (size_t i = 0; fits && i < count; i++) {
        fits = fits_hub(&layout->shots[queue[i]], &to_hub[queue[i]], &layout->shots[hub]);
    }
    return fits;
}

bool layout_test_nesting(const Layout *layout, bool *is_nested) {
    uint32_t *queue = array_new(layout->shot_count, sizeof *queue);
    Matrix *maps = array_new(layout->shot_count, sizeof *maps);
    bool ready = queue != NULL && maps != NULL;
    size_t tried = min_size(layout->shot_count, HUBS_TRIED);
    *is_nested = false;
    for (size_t i = 0; ready && !*is_nested && i < tried; i++) {
        uint32_t hub = (uint32_t)(i * layout->shot_count / tried);
        *is_nested = is_hub(layout, hub, 0, queue, maps) || is_hub(layout, hub, SOUND_REACH, queue, maps);
    }
    free(queue);
    free(maps);
    return ready;
}
