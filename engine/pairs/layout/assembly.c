/* Shots are put together along their most trusted joins. Each step is put to the vote: the other joins
 * between the two parts should agree with it, and shots that it lays on each other should be joined. So like
 * windows or twin facades lose, and the panoramas of two standpoints stay apart. */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"
#include "base/rotation.h"
#include "engine/pairs/layout/layout.h"

#include <stdlib.h>
#include <string.h>

/* How far a join may be from where the chain of others puts it, and what each unit along that chain adds. The
 * focal length is still rough here. */
static const double TOLERANCE = 0.035;
static const double DRIFT = 0.1;

/* A join with this misfit is trusted half as much. */
static const double DOUBTFUL_MISFIT = 0.012;

/* A sound join that agrees outweighs two shots that share this much and are not joined. */
static const double SUPPORT_VOTE = 0.45;

/* Shots that share less than this often go unmatched. So do any, once both have this many partners. */
static const double SURE_SHARE = 0.3;
enum { MANY_JOINS = 12 };

/* Less than FULL_REACH does not stop a step, but counts against the whole when there is another way. */
static const double UNMATCHED_WEIGHT = 3;

/* In the whole, a join with this many inliers counts half. */
static const double FEW_INLIERS = 20;

/* A wrong step can come before there is anything to outvote it. So the most blamed steps are put last, one by
 * one, while that does better. The work is limited in pairs of shots. */
enum { MOST_RETRIES = 16, RETRY_WORK = 1000000 };

#define NO_JOIN UINT32_MAX

/* In frame units. A wide turn lands a centre arbitrarily far away, so a longer stride adds no more drift. */
static const double LONGEST_STRIDE = 1.5;

/* An assembly without a join replaces the best one only if it wins by more than this, and not by noise. */
static const double LEAST_GAIN = 0.25; /* of one SUPPORT_VOTE */

typedef struct {
    Matrix to_world, from_world;
    uint32_t part, size;
    /* As the last walk found them. */
    double leeway;
    uint32_t came_by;
} Placing;

typedef struct {
    const Layout *layout;
    Ranked *order; /* the joins by their trust, with room for a copy */
    Placing *placings;
    bool *is_step; /* by join */
    uint32_t *walked;
    float *blames; /* by join; negative once it has been retried */
} Assembly;

static double quality_of(const Join *join) {
    double misfit = join->misfit / DOUBTFUL_MISFIT;
    return join->misfit <= MOST_MISFIT ? pow(fmin(join->reach, 1), 2) / (1 + misfit * misfit) : 0;
}

static double stride_of(const Join *join) {
    Point centre = matrix_apply(&join->map, (Point){0, 0});
    return DRIFT * fmin(hypot(centre.x, centre.y), LONGEST_STRIDE) + join->slack;
}

/* Lists the shots of one part after the `count` listed so far, and returns the new count. */
static size_t walk(Assembly *assembly, uint32_t start, size_t count) {
    const Layout *layout = assembly->layout;
    assembly->placings[start].leeway = 0;
    assembly->placings[start].came_by = NO_JOIN;
    assembly->walked[count] = start;
    for (size_t i = count++; i < count; i++) {
        uint32_t shot = assembly->walked[i];
        for (const Neighbour *next = adjacency_first(&layout->adjacency, shot);
             next < adjacency_end(&layout->adjacency, shot); next++) {
            if (assembly->is_step[next->edge] && next->edge != assembly->placings[shot].came_by) {
                assembly->placings[next->node].came_by = next->edge;
                assembly->placings[next->node].leeway =
                    assembly->placings[shot].leeway + stride_of(&layout->joins[next->edge]);
                assembly->walked[count++] = next->node;
            }
        }
    }
    return count;
}

static Matrix map_between(const Assembly *assembly, uint32_t from, uint32_t to) {
    return matrix_then(assembly->placings[from].to_world, assembly->placings[to].from_world);
}

/* How much of its tolerance a join needs. */
static double strain_of(const Assembly *assembly, const Join *join, double leeway) {
    Matrix map = map_between(assembly, join->a, join->b);
    return ties_miss(join->ties, &map, MEDIAN_SHARE) / (TOLERANCE + join->slack + leeway);
}

static bool agrees(const Assembly *assembly, const Join *join, double leeway) {
    return join->misfit <= MOST_MISFIT && strain_of(assembly, join, leeway) < 1;
}

static size_t join_count_of(const Layout *layout, uint32_t shot) {
    return (size_t)(adjacency_end(&layout->adjacency, shot) - adjacency_first(&layout->adjacency, shot));
}

static double share_between(const Assembly *assembly, uint32_t one, uint32_t other) {
    const Shot *shots = assembly->layout->shots;
    Vector centre = matrix_times(&assembly->placings[other].from_world,
                                 matrix_column(&assembly->placings[one].to_world, 2));
    if (!(fabs(centre.x) < 2 * shots[other].corner.x * centre.z &&
          fabs(centre.y) < 2 * shots[other].corner.y * centre.z)) {
        return 0;
    }
    Matrix map = map_between(assembly, one, other);
    Matrix back = map_between(assembly, other, one);
    return fmin(shot_share_within(&shots[one], &map, &shots[other]),
                shot_share_within(&shots[other], &back, &shots[one]));
}

static double share_of(const Layout *layout, const Join *join) {
    return shot_share_within(&layout->shots[join->a], &join->map, &layout->shots[join->b]);
}

/* What two shots say about where they lie, when a chain with this leeway has put them there. */
static double vote(const Assembly *assembly, uint32_t one, uint32_t other, double leeway) {
    const Layout *layout = assembly->layout;
    const Neighbour *found = adjacency_find(&layout->adjacency, one, other);
    if (found != NULL && agrees(assembly, &layout->joins[found->edge], leeway)) {
        return quality_of(&layout->joins[found->edge]) * SUPPORT_VOTE;
    }
    if (found == NULL && min_size(join_count_of(layout, one), join_count_of(layout, other)) >= MANY_JOINS) {
        return 0;
    }
    double share = share_between(assembly, one, other);
    return share > SURE_SHARE + leeway ? -share : 0;
}

/* Moves the smaller part to where the join wants it. That does no harm if they then stay apart. */
static void try_step(Assembly *assembly, uint32_t edge, bool is_forced) {
    const Join *join = &assembly->layout->joins[edge];
    Placing *placings = assembly->placings;
    bool moves_a = placings[placings[join->a].part].size < placings[placings[join->b].part].size;
    uint32_t moved = moves_a ? join->a : join->b;
    uint32_t fixed = moves_a ? join->b : join->a;
    Matrix move =
        matrix_then(matrix_then(placings[moved].from_world, moves_a ? join->map : matrix_inverse(join->map)),
                    placings[fixed].to_world);
    size_t moved_count = walk(assembly, moved, 0);
    size_t count = walk(assembly, fixed, moved_count);
    double votes = 0;
    for (const uint32_t *one = assembly->walked; one < assembly->walked + moved_count; one++) {
        placings[*one].to_world = matrix_then(placings[*one].to_world, move);
        placings[*one].from_world = matrix_inverse(placings[*one].to_world);
        for (const uint32_t *other = assembly->walked + moved_count; other < assembly->walked + count;
             other++) {
            votes += vote(assembly, *one, *other,
                          placings[*one].leeway + stride_of(join) + placings[*other].leeway);
        }
    }
    if (votes > 0 || is_forced) {
        assembly->is_step[edge] = true;
        placings[placings[fixed].part].size = (uint32_t)count;
        for (size_t i = 0; i < moved_count; i++) {
            placings[assembly->walked[i]].part = placings[fixed].part;
        }
    }
}

static void take_steps(Assembly *assembly, bool is_forced) {
    const Layout *layout = assembly->layout;
    for (size_t i = 0; i < layout->join_count; i++) {
        const Join *join = &layout->joins[assembly->order[i].item];
        if ((quality_of(join) > 0 || is_forced) &&
            assembly->placings[join->a].part != assembly->placings[join->b].part) {
            try_step(assembly, assembly->order[i].item, is_forced);
        }
    }
}

static void build(Assembly *assembly) {
    const Layout *layout = assembly->layout;
    for (uint32_t shot = 0; shot < layout->shot_count; shot++) {
        double scale = layout->motion == MOTION_TURN ? 1 / layout->lenses[layout->shots[shot].lens].focal : 1;
        assembly->placings[shot] = (Placing){
            matrix_scaling(scale, scale, 0, 0), matrix_scaling(1 / scale, 1 / scale, 0, 0), shot, 1, 0, 0};
    }
    memset(assembly->is_step, 0, layout->join_count * sizeof(bool));
    ranking_sort(assembly->order, layout->join_count, layout->join_count);
    take_steps(assembly, false);
    if (layout->must_join) {
        take_steps(assembly, true);
    }
}

/* Every step on the chain from the last walk's start to a shot. */
static void blame_chain(Assembly *assembly, uint32_t shot, double blame) {
    for (uint32_t edge; (edge = assembly->placings[shot].came_by) != NO_JOIN;) {
        const Join *step = &assembly->layout->joins[edge];
        assembly->blames[edge] +=
            assembly->blames[edge] >= 0 ? (float)(blame / (quality_of(step) * log(step->inliers) + 1e-6)) : 0;
        shot = step->a == shot ? step->b : step->a;
    }
}

/* What a join that agrees says for the whole. A long chain has leeway enough for a wrong step, so a join that
 * only just agrees says little, and so does one with few inliers. */
static double support_of(const Assembly *assembly, const Join *join, double leeway) {
    double strength = join->inliers / (join->inliers + FEW_INLIERS);
    return quality_of(join) * SUPPORT_VOTE * strength * (1 - strain_of(assembly, join, leeway)) -
           share_of(assembly->layout, join) * UNMATCHED_WEIGHT * fmax(FULL_REACH - join->reach, 0);
}

/* Returns the sum of all votes, and blames the steps that lie between the shots of a join that disagrees. */
static double take_stock(Assembly *assembly, Join *joins) {
    const Layout *layout = assembly->layout;
    for (size_t i = 0; i < layout->join_count; i++) {
        assembly->blames[i] = min_float(assembly->blames[i], 0);
        joins[i].is_used = assembly->is_step[i];
    }
    double votes = 0;
    for (uint32_t shot = 0; shot < layout->shot_count; shot++) {
        size_t count = walk(assembly, shot, 0);
        for (const uint32_t *other = assembly->walked; other < assembly->walked + count; other++) {
            if (*other <= shot) {
                continue;
            }
            double leeway = assembly->placings[*other].leeway;
            const Neighbour *found = adjacency_find(&layout->adjacency, shot, *other);
            if (found != NULL && agrees(assembly, &joins[found->edge], leeway)) {
                joins[found->edge].is_used = true;
                votes += support_of(assembly, &joins[found->edge], leeway);
                continue;
            }
            votes += vote(assembly, shot, *other, leeway);
            if (found != NULL) {
                blame_chain(assembly, *other, quality_of(&joins[found->edge]));
            }
        }
    }
    return votes;
}

/* Puts a step last, and with it all the joins that hold its two sides together in the same way. */
static void distrust(Assembly *assembly, uint32_t step) {
    const Layout *layout = assembly->layout;
    for (size_t shot = 0; shot < layout->shot_count; shot++) {
        assembly->placings[shot].leeway = NAN;
    }
    assembly->is_step[step] = false;
    walk(assembly, layout->joins[step].a, 0);
    float last = min_float(assembly->order[layout->join_count - 1].score, 0);
    for (Ranked *entry = assembly->order; entry < assembly->order + layout->join_count; entry++) {
        const Join *join = &layout->joins[entry->item];
        if (join->is_used &&
            !isnan(assembly->placings[join->a].leeway) != !isnan(assembly->placings[join->b].leeway)) {
            entry->score = last -= 1;
        }
    }
}

static void build_and_retry(Assembly *assembly, Join *joins) {
    const Layout *layout = assembly->layout;
    Ranked *best_order = assembly->order + layout->join_count;
    build(assembly);
    double best = take_stock(assembly, joins);
    for (size_t left = min_size(MOST_RETRIES, RETRY_WORK / (layout->shot_count * layout->shot_count));
         left > 0; left--) {
        uint32_t most_blamed = 0;
        for (uint32_t edge = 1; edge < layout->join_count; edge++) {
            most_blamed = assembly->blames[edge] > assembly->blames[most_blamed] ? edge : most_blamed;
        }
        if (assembly->blames[most_blamed] <= 0) {
            break;
        }
        assembly->blames[most_blamed] = -1;
        memcpy(best_order, assembly->order, layout->join_count * sizeof *best_order);
        distrust(assembly, most_blamed);
        build(assembly);
        double votes = take_stock(assembly, joins);
        if (votes > best + LEAST_GAIN * SUPPORT_VOTE) {
            best = votes;
            memset(assembly->blames, 0, layout->join_count * sizeof *assembly->blames);
            take_stock(assembly, joins);
        } else {
            memcpy(assembly->order, best_order, layout->join_count * sizeof *best_order);
            build(assembly);
            take_stock(assembly, joins);
        }
    }
}

static Camera camera_from(Motion motion, const Matrix *to_world, double focal) {
    const double *m = to_world->m;
    if (motion == MOTION_TURN) {
        Matrix back = rotation_facing(matrix_column(to_world, 2), matrix_column(to_world, 1));
        return (Camera){matrix_transposed(back), {0, 0}, 1};
    }
    return (Camera){
        rotation_about((Vector){0, 0, atan2(m[3], m[0])}), {m[2], m[5]}, hypot(m[0], m[3]) * focal};
}

bool layout_assemble(Layout *layout) {
    Assembly assembly = {layout,
                         array_new(2 * layout->join_count, sizeof(Ranked)),
                         array_new(layout->shot_count, sizeof(Placing)),
                         array_new(layout->join_count, sizeof(bool)),
                         array_new(layout->shot_count, sizeof(uint32_t)),
                         array_new_zeroed(layout->join_count, sizeof(float))};
    bool ready = assembly.order != NULL && assembly.placings != NULL && assembly.is_step != NULL &&
                 assembly.walked != NULL && assembly.blames != NULL;
    for (uint32_t i = 0; ready && i < layout->join_count; i++) {
        assembly.order[i] =
            (Ranked){(float)(quality_of(&layout->joins[i]) * sqrt(layout->joins[i].inliers)), i};
    }
    if (ready) {
        build_and_retry(&assembly, layout->joins);
    }
    for (size_t i = 0; ready && i < layout->shot_count; i++) {
        Shot *shot = &layout->shots[i];
        shot->part = assembly.placings[i].part;
        shot->camera =
            camera_from(layout->motion, &assembly.placings[i].to_world, layout->lenses[shot->lens].focal);
    }
    free(assembly.order);
    free(assembly.placings);
    free(assembly.is_step);
    free(assembly.walked);
    free(assembly.blames);
    return ready;
}
