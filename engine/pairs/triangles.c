/* Checks the loops of a scene, which has no cameras here. A point that goes from one frame to another by way
 * of a third must arrive near where it goes directly. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/pairs/stages.h"

#include <math.h>
#include <stdlib.h>

/* In frame units: how far off the way round may be, and what it adds for each unit that it is carried beyond
 * the nearest tie, where the depth may be another. */
static const double TOLERANCE = 0.04;
static const double SPREAD = 0.6;

/* With more leeway than this, arriving proves nothing. */
static const double TELLING_LEEWAY = 0.12;

/* Of a pair's ties, the share that confirms it by arriving, and the share that refutes it by going astray. */
static const double CONFIRMING = 0.2;
static const double REFUTING = 0.85;

/* In a dense set a pair is in very many triangles, and a few are enough to judge it. */
enum { MOST_TRIANGLES = 12 };

typedef struct {
    uint32_t confirmations;
    uint32_t refutations; /* by triangles whose other sides are better confirmed */
    uint32_t witness;     /* the third frame of the first of those */
} Standing;

typedef struct {
    const Graph *graph;
    Adjacency adjacency;
    Matrix *similarities;
    Standing *standings;
} Triangles;

/* A pair as seen from one of its frames. */
typedef struct {
    Ties ties;
    Matrix similarity;
} Leg;

static Leg leg_from(const Triangles *triangles, uint32_t frame, uint32_t edge) {
    const Pair *pair = &triangles->graph->pairs.items[edge];
    return pair->a == frame
               ? (Leg){pair->overlap.ties, triangles->similarities[edge]}
               : (Leg){ties_reversed(&pair->overlap.ties), matrix_inverse(triangles->similarities[edge])};
}

static Point carry(const Leg *leg, Point point, double *leeway) {
    const Tie *nearest = leg->ties.items;
    double least = INFINITY;
    for (const Tie *tie = leg->ties.items; tie < leg->ties.items + leg->ties.count; tie++) {
        double gap =
            (tie->a_x - point.x) * (tie->a_x - point.x) + (tie->a_y - point.y) * (tie->a_y - point.y);
        nearest = gap < least ? tie : nearest;
        least = gap < least ? gap : least;
    }
    const double *m = leg->similarity.m;
    Point off = {point.x - nearest->a_x, point.y - nearest->a_y};
    *leeway = (*leeway + SPREAD * sqrt(least)) * hypot(m[0], m[3]);
    return (Point){nearest->b_x + m[0] * off.x + m[1] * off.y, nearest->b_y + m[3] * off.x + m[4] * off.y};
}

/* 1 if the way round confirms the direct one, -1 if it refutes it, and else 0. */
static int test(const Ties *direct, const Leg *out, const Leg *back) {
    int arrived = 0;
    int astray = 0;
    for (const Tie *tie = direct->items; tie < direct->items + direct->count; tie++) {
        double leeway = 0;
        Point end = carry(back, carry(out, tie_in_a(tie), &leeway), &leeway);
        bool has_arrived = hypot(end.x - tie->b_x, end.y - tie->b_y) < TOLERANCE + leeway;
        arrived += has_arrived && leeway < TELLING_LEEWAY;
        astray += !has_arrived;
    }
    return arrived >= CONFIRMING * (double)direct->count ? 1
           : astray >= REFUTING * (double)direct->count  ? -1
                                                         : 0;
}

static bool stands_better(const Triangles *triangles, uint32_t edge, uint32_t other) {
    uint32_t own = triangles->standings[edge].confirmations;
    uint32_t others = triangles->standings[other].confirmations;
    return own != others ? own > others : edge < other;
}

static void count_votes(Triangles *triangles, uint32_t edge, bool takes_refutations) {
    const Pair *pair = &triangles->graph->pairs.items[edge];
    const Adjacency *adjacency = &triangles->adjacency;
    Standing *standing = &triangles->standings[edge];
    int tested = 0;
    for (const Neighbour *out = adjacency_first(adjacency, pair->a);
         out < adjacency_end(adjacency, pair->a) && tested < MOST_TRIANGLES; out++) {
        const Neighbour *back = adjacency_find(adjacency, pair->b, out->node);
        if (back == NULL || (takes_refutations && !(stands_better(triangles, out->edge, edge) &&
                                                    stands_better(triangles, back->edge, edge)))) {
            continue;
        }
        tested++;
        Leg first = leg_from(triangles, pair->a, out->edge);
        Leg second = leg_from(triangles, out->node, back->edge);
        int finding = test(&pair->overlap.ties, &first, &second);
        if (!takes_refutations) {
            standing->confirmations += finding > 0;
        } else if (finding < 0) {
            standing->witness = standing->refutations++ == 0 ? out->node : standing->witness;
        }
    }
}

static Matrix homography_from(const Triangles *triangles, uint32_t frame, uint32_t other) {
    const Pair *pair =
        &triangles->graph->pairs.items[adjacency_find(&triangles->adjacency, frame, other)->edge];
    Matrix homography = pair_homography(triangles->graph, pair);
    return pair->a == frame ? homography : matrix_inverse(homography);
}

static bool is_open(const Graph *graph, const Pair *pair) {
    return !pair->is_seam && graph->frames[pair->a].kind != GYRE_SET_BURST;
}

static bool take_out_refuted(Triangles *triangles, Graph *graph, Pairs *further) {
    Pair *pairs = graph->pairs.items;
    for (uint32_t edge = 0; edge < graph->pairs.count; edge++) {
        triangles->similarities[edge] = ties_similarity(&pairs[edge].overlap.ties);
    }
    for (uint32_t edge = 0; edge < graph->pairs.count; edge++) {
        if (is_open(graph, &pairs[edge])) {
            count_votes(triangles, edge, false);
        } else {
            triangles->standings[edge].confirmations = MOST_TRIANGLES;
        }
    }
    bool done = true;
    for (uint32_t edge = 0; done && edge < graph->pairs.count; edge++) {
        const Standing *standing = &triangles->standings[edge];
        if (is_open(graph, &pairs[edge])) {
            count_votes(triangles, edge, true);
        }
        if (standing->refutations > standing->confirmations) {
            Pair again = graph_pair(graph, pairs[edge].a, pairs[edge].b);
            again.guide =
                (Guide){GUIDE_BY_LAYOUT, matrix_then(homography_from(triangles, again.a, standing->witness),
                                                     homography_from(triangles, standing->witness, again.b))};
            pairs[edge].overlap.inlier_count = 0;
            done = pairs_append(further, &again);
        }
    }
    return done;
}

GyreStatus pairs_check_triangles(const Collection *collection, Graph *graph, GyreError *error) {
    Triangles triangles = {.graph = graph,
                           .similarities = array_new(graph->pairs.count, sizeof(Matrix)),
                           .standings = array_new_zeroed(graph->pairs.count, sizeof(Standing))};
    Pairs further = {0};
    bool done = graph_adjacency(graph, &triangles.adjacency) && triangles.similarities != NULL &&
                triangles.standings != NULL && take_out_refuted(&triangles, graph, &further);
    GyreStatus status = done ? graph_revise(collection, graph, &further, error) : FAIL_MEMORY(error);
    adjacency_free(&triangles.adjacency);
    free(triangles.similarities);
    free(triangles.standings);
    free(further.items);
    return status;
}
