/* Every vector level that this processor runs, against the solver or against plain C. */
#include "base/random.h"
#include "engine/transport/descriptor/search.h"
#include "index/words/kernels.h"
#include "index/words/whitening.h"
#include "tests/support/suite.h"

#include <gyre/transport.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { QUERIES = 37, TARGETS = 211 };

/* Some are sparse, some dense, and a few are all zero or all in one bin. */
static void random_descriptors(Random *random, uint8_t *descriptors, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t density = random_below(random, 20);
        for (size_t k = 0; k < SIFT_SIZE; k++) {
            bool is_set =
                random_below(random, 20) < density * density / 18 || (density == 1 && k == i % SIFT_SIZE);
            descriptors[i * SIFT_SIZE + k] = is_set ? (uint8_t)random_next(random) : 0;
        }
    }
}

static void extreme_rings(Random *random, Rings *rings, size_t count) {
    for (size_t i = 0; i < count * RING_COUNT; i++) {
        for (int bin = 0; bin < RING_BINS - 1; bin++) {
            rings[i / RING_COUNT].sums[bin][i % RING_COUNT] =
                (int8_t)(((int)random_below(random, 3) - 1) * RING_SUM_LIMIT);
        }
        rings[i / RING_COUNT].weights[i % RING_COUNT] = (uint8_t)(random_below(random, 2) * 255);
    }
}

static uint32_t cost_by_solver(const Rings *a, const Rings *b) {
    uint32_t from[RING_COUNT][RING_BINS];
    uint32_t to[RING_COUNT][RING_BINS];
    double costs[RING_COUNT];
    rings_to_masses(a, from);
    rings_to_masses(b, to);
    gyre_transport_batch_bins((uint32_t *)from, (uint32_t *)to, RING_BINS, RING_COUNT, 1, costs, NULL);
    double total = 0;
    for (int ring = 0; ring < RING_COUNT; ring++) {
        total += costs[ring] * RING_MASS + abs(a->weights[ring] - b->weights[ring]);
    }
    return (uint32_t)lround(total);
}

static Nearest nearest_by_solver(const Rings *query, const Rings *targets, uint32_t count) {
    Nearest nearest = {NO_TARGET_KEY, NO_TARGET_KEY};
    for (uint32_t target = 0; target < count; target++) {
        uint32_t key = cost_by_solver(query, &targets[target]) << 16 | target;
        if (key < nearest.second) {
            nearest = key < nearest.best ? (Nearest){key, nearest.best} : (Nearest){nearest.best, key};
        }
    }
    return nearest;
}

START_TEST(the_best_two_costs_are_exactly_the_solvers) {
    static uint8_t descriptors[(QUERIES + TARGETS) * SIFT_SIZE];
    static Rings rings[QUERIES + TARGETS];
    const RingKernels *kernels = ring_kernels(_i);
    Random random = {7};
    random_descriptors(&random, descriptors, QUERIES + TARGETS);
    kernels->encode(descriptors, QUERIES + TARGETS, rings);
    extreme_rings(&random, rings + QUERIES - 8, 10);

    static const uint32_t counts[] = {1, 2, 8, 9, TARGETS};
    for (size_t round = 0; round < sizeof counts / sizeof *counts; round++) {
        Nearest nearest[QUERIES];
        ck_assert(
            rings_search(_i, SEARCH_EXHAUSTIVE, rings, QUERIES, rings + QUERIES, counts[round], nearest));
        for (int i = 0; i < QUERIES; i++) {
            Nearest expected = nearest_by_solver(&rings[i], rings + QUERIES, counts[round]);
            ck_assert_uint_eq(nearest[i].best, expected.best);
            ck_assert_uint_eq(nearest[i].second, expected.second);
        }
    }
}

START_TEST(the_screen_finds_noisy_twins_at_the_solvers_costs_with_plain_cs_bits) {
    enum { TWINS = 101, MANY = 1003, NOISE = 24 };
    static uint8_t descriptors[(TWINS + MANY) * SIFT_SIZE];
    static Rings rings[TWINS + MANY];
    const Rings *targets = rings + TWINS;
    Random random = {11};
    for (size_t i = 0; i < sizeof descriptors; i++) {
        descriptors[i] = (uint8_t)random_below(&random, 200);
    }
    /* The twins are of the last targets, so that they reach into the block that is not full. */
    for (size_t i = 0; i < (size_t)TWINS * SIFT_SIZE; i++) {
        descriptors[i] = (uint8_t)(descriptors[(size_t)MANY * SIFT_SIZE + i] + random_below(&random, NOISE));
    }
    ring_kernels(_i)->encode(descriptors, TWINS + MANY, rings);
    extreme_rings(&random, rings + TWINS, 10);

    Nearest nearest[TWINS];
    Nearest plain[TWINS];
    ck_assert(rings_search(_i, SEARCH_SCREENED, rings, TWINS, targets, MANY, nearest));
    ck_assert(rings_search(CPU_SCALAR, SEARCH_SCREENED, rings, TWINS, targets, MANY, plain));
    ck_assert(memcmp(nearest, plain, sizeof plain) == 0);
    for (int i = 0; i < TWINS; i++) {
        int second = key_target(nearest[i].second);
        ck_assert_int_eq(key_target(nearest[i].best), MANY - TWINS + i);
        ck_assert(second < MANY && second != MANY - TWINS + i);
        ck_assert_int_eq(key_cost(nearest[i].best), cost_by_solver(&rings[i], &targets[MANY - TWINS + i]));
        ck_assert_int_eq(key_cost(nearest[i].second), cost_by_solver(&rings[i], &targets[second]));
    }
}

START_TEST(encoding_gives_plain_cs_bits_and_rings_of_equal_mass) {
    static uint8_t descriptors[TARGETS * SIFT_SIZE];
    static Rings rings[TARGETS];
    static Rings plain[TARGETS];
    random_descriptors(&(Random){3}, descriptors, TARGETS);
    ring_kernels(_i)->encode(descriptors, TARGETS, rings);
    ring_kernels(CPU_SCALAR)->encode(descriptors, TARGETS, plain);
    ck_assert(memcmp(rings, plain, sizeof rings) == 0);

    for (int i = 0; i < TARGETS; i++) {
        uint32_t masses[RING_COUNT][RING_BINS];
        rings_to_masses(&rings[i], masses);
        uint64_t total = 0;
        for (int k = 0; k < RING_COUNT * RING_BINS; k++) {
            total += masses[k / RING_BINS][k % RING_BINS];
        }
        ck_assert_uint_eq(total, RING_COUNT * RING_MASS);
    }
}

static int squared_distance(const Root *a, const Root *b) {
    int total = 0;
    for (int i = 0; i < SIFT_SIZE; i++) {
        total += (a->values[i] - b->values[i]) * (a->values[i] - b->values[i]);
    }
    return total;
}

START_TEST(the_nearest_words_are_those_of_a_plain_search) {
    enum { CENTRES = 64, WANTED = 3 };
    static uint8_t descriptors[(CENTRES + QUERIES) * SIFT_SIZE];
    static Root roots[CENTRES + QUERIES];
    static CentreBlock blocks[CENTRES / BLOCK_CENTRES];
    const WordKernels *kernels = word_kernels(_i);
    random_descriptors(&(Random){5}, descriptors, CENTRES + QUERIES);
    for (size_t i = 0; i < CENTRES + QUERIES; i++) {
        Root plain;
        kernels->take_root(descriptors + i * SIFT_SIZE, &roots[i]);
        word_kernels(CPU_SCALAR)->take_root(descriptors + i * SIFT_SIZE, &plain);
        ck_assert_mem_eq(&roots[i], &plain, sizeof plain);
    }
    centres_to_blocks(roots, CENTRES, blocks);

    for (const Root *point = roots + CENTRES; point < roots + CENTRES + QUERIES; point++) {
        CentreKey keys[WANTED];
        kernels->nearest(blocks, CENTRES, point, WANTED, keys);
        for (int k = 0; k < WANTED; k++) {
            int found = squared_distance(point, &roots[key_centre(keys[k])]) * CENTRES + key_centre(keys[k]);
            int nearer = 0;
            for (int centre = 0; centre < CENTRES; centre++) {
                nearer += squared_distance(point, &roots[centre]) * CENTRES + centre < found;
            }
            ck_assert_int_eq(nearer, k);
        }
    }
}

START_TEST(whitening_takes_the_correlation_out_alike_on_every_level) {
    enum { COUNT = 2000 };
    static Root roots[COUNT];
    static Whitening whitening;
    Random random = {6};
    for (size_t k = 0; k < COUNT; k++) {
        for (int i = 0; i < SIFT_SIZE; i++) {
            /* The second value follows the first. */
            roots[k].values[i] =
                (uint8_t)(i == 1 ? roots[k].values[0] : random_below(&random, i == 0 ? 100 : 30));
        }
    }
    ck_assert(whitening_learn(roots, COUNT, &whitening) && whitening_is_sound(&whitening));

    double first = 0;
    double second = 0;
    for (size_t k = 0; k < COUNT; k++) {
        Root plain = roots[k];
        word_kernels(CPU_SCALAR)->whiten(&whitening, &plain);
        for (CpuLevel level = CPU_AVX2; level <= cpu_supported_level(); level++) {
            Root root = roots[k];
            word_kernels(level)->whiten(&whitening, &root);
            ck_assert_mem_eq(&root, &plain, sizeof root);
        }
        first += abs(plain.values[0] - WHITENED_MIDDLE);
        second += abs(plain.values[1] - WHITENED_MIDDLE);
    }
    ck_assert_double_lt(second, first / 4);
    ck_assert_double_eq_tol(first / COUNT, WHITENED_LENGTH / sqrt(SIFT_SIZE), 1.5);
}

START_TEST(votes_go_by_the_number_of_differing_bits) {
    float votes[CODE_BITS + 1];
    for (int i = 0; i <= CODE_BITS; i++) {
        votes[i] = (float)i;
    }
    const Code codes[] = {{{0xff, 0}}, {{0xf0, 7}}, {{~UINT64_C(0xff), UINT64_MAX}}};
    float scores[] = {0, 100, 0};
    word_kernels(_i)->vote(codes[0], codes, (const uint32_t[]){2, 1, 0}, 3, votes, scores);
    ck_assert(scores[0] == 128 && scores[1] == 107 && scores[2] == 0);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, whitening_takes_the_correlation_out_alike_on_every_level);
    int levels = (int)cpu_supported_level() + 1;
    tcase_add_loop_test(tests, the_best_two_costs_are_exactly_the_solvers, 0, levels);
    tcase_add_loop_test(tests, the_screen_finds_noisy_twins_at_the_solvers_costs_with_plain_cs_bits, 0,
                        levels);
    tcase_add_loop_test(tests, encoding_gives_plain_cs_bits_and_rings_of_equal_mass, 0, levels);
    tcase_add_loop_test(tests, the_nearest_words_are_those_of_a_plain_search, 0, levels);
    tcase_add_loop_test(tests, votes_go_by_the_number_of_differing_bits, 0, levels);
}
