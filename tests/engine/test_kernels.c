/* Every vector level that this processor runs, against the solver or against plain C. */
#include "base/memory.h"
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

static void extreme_histograms(Random *random, Histograms *histograms, size_t count) {
    for (size_t i = 0; i < count * CELL_COUNT; i++) {
        for (int bin = 0; bin < CELL_BINS - 1; bin++) {
            histograms[i / CELL_COUNT].sums[bin][i % CELL_COUNT] =
                (int8_t)(((int)random_below(random, 3) - 1) * RUNNING_SUM_LIMIT);
        }
        histograms[i / CELL_COUNT].weights[i % CELL_COUNT] = (uint8_t)(random_below(random, 2) * 255);
    }
}

static uint32_t cost_by_solver(const Histograms *a, const Histograms *b) {
    uint32_t from[CELL_COUNT][CELL_BINS];
    uint32_t to[CELL_COUNT][CELL_BINS];
    double costs[CELL_COUNT];
    histograms_to_masses(a, from);
    histograms_to_masses(b, to);
    gyre_transport_batch_bins((uint32_t *)from, (uint32_t *)to, CELL_BINS, CELL_COUNT, 1, costs, NULL);
    double total = 0;
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        total += costs[cell] * CELL_MASS + abs(a->weights[cell] - b->weights[cell]);
    }
    return (uint32_t)lround(total);
}

static Nearest nearest_by_solver(const Histograms *query, const Histograms *targets, uint32_t count) {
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
    static Histograms histograms[QUERIES + TARGETS];
    const HistogramKernels *kernels = histogram_kernels(_i);
    Random random = {7};
    random_descriptors(&random, descriptors, QUERIES + TARGETS);
    kernels->encode(descriptors, QUERIES + TARGETS, histograms);
    extreme_histograms(&random, histograms + QUERIES - 8, 10);

    static const uint32_t counts[] = {1, 2, 8, 9, TARGETS};
    for (size_t round = 0; round < sizeof counts / sizeof *counts; round++) {
        Nearest nearest[QUERIES];
        ck_assert(histograms_search(_i, SEARCH_EXHAUSTIVE, histograms, QUERIES,
                                    (HistogramTargets){histograms + QUERIES, counts[round], NULL}, nearest));
        for (int i = 0; i < QUERIES; i++) {
            Nearest expected = nearest_by_solver(&histograms[i], histograms + QUERIES, counts[round]);
            ck_assert_uint_eq(nearest[i].best, expected.best);
            ck_assert_uint_eq(nearest[i].second, expected.second);
        }
    }
}

/* One layer and a bit, an odd window, and one that is screened in shares. */
static const int SCREENED_COUNTS[] = {70, 1130, 4500};

START_TEST(the_screen_finds_noisy_twins_at_the_solvers_costs_with_plain_cs_bits) {
    enum { TWINS = 59, MOST = 4500, NOISE = 24 };
    static uint8_t descriptors[(TWINS + MOST) * SIFT_SIZE];
    static Histograms histograms[TWINS + MOST];
    int count = SCREENED_COUNTS[_i % COUNT_OF(SCREENED_COUNTS)];
    CpuLevel level = _i / COUNT_OF(SCREENED_COUNTS);
    Random random = {11};
    for (size_t i = 0; i < sizeof descriptors; i++) {
        descriptors[i] = (uint8_t)random_below(&random, 200);
    }
    for (size_t i = 0; i < (size_t)TWINS * SIFT_SIZE; i++) {
        descriptors[i] = (uint8_t)(descriptors[(size_t)count * SIFT_SIZE + i] + random_below(&random, NOISE));
    }
    histogram_kernels(level)->encode(descriptors, TWINS + count, histograms);
    extreme_histograms(&random, histograms + TWINS, 10);

    /* The extreme targets are queries too: their costs overflow a byte. */
    Nearest nearest[TWINS + 10];
    Nearest plain[TWINS + 10];
    HistogramTargets targets = {histograms + TWINS, count, NULL};
    ck_assert(histograms_search(level, SEARCH_SCREENED, histograms, TWINS + 10, targets, nearest));
    ck_assert(histograms_search(CPU_SCALAR, SEARCH_SCREENED, histograms, TWINS + 10, targets, plain));
    ck_assert(memcmp(nearest, plain, sizeof plain) == 0);
    for (int i = 0; i < TWINS; i++) {
        int twin = count - TWINS + i;
        int second = key_target(nearest[i].second);
        ck_assert_int_eq(key_target(nearest[i].best), twin);
        ck_assert(second < count && second != twin);
        ck_assert_int_eq(key_cost(nearest[i].best),
                         cost_by_solver(&histograms[i], &targets.histograms[twin]));
        ck_assert_int_eq(key_cost(nearest[i].second),
                         cost_by_solver(&histograms[i], &targets.histograms[second]));
    }
}

START_TEST(encoding_gives_plain_cs_bits_and_histograms_of_equal_mass) {
    static uint8_t descriptors[TARGETS * SIFT_SIZE];
    static Histograms histograms[TARGETS];
    static Histograms plain[TARGETS];
    random_descriptors(&(Random){3}, descriptors, TARGETS);
    histogram_kernels(_i)->encode(descriptors, TARGETS, histograms);
    histogram_kernels(CPU_SCALAR)->encode(descriptors, TARGETS, plain);
    ck_assert(memcmp(histograms, plain, sizeof histograms) == 0);

    for (int i = 0; i < TARGETS; i++) {
        uint32_t masses[CELL_COUNT][CELL_BINS];
        histograms_to_masses(&histograms[i], masses);
        uint64_t total = 0;
        for (int k = 0; k < CELL_COUNT * CELL_BINS; k++) {
            total += masses[k / CELL_BINS][k % CELL_BINS];
        }
        ck_assert_uint_eq(total, CELL_COUNT * CELL_MASS);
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
    ck_assert(whitening_learn(roots, COUNT, &whitening));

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

START_TEST(a_code_is_the_signs_of_the_residuals_hadamard_transform) {
    Random random = {8};
    Root points[2];
    Root centre;
    Residual flips;
    for (int i = 0; i < CODE_BITS; i++) {
        points[0].values[i] = (uint8_t)random_below(&random, MAX_ROOT_VALUE);
        points[1].values[i] = (uint8_t)random_below(&random, MAX_ROOT_VALUE);
        centre.values[i] = (uint8_t)random_below(&random, MAX_ROOT_VALUE);
        flips.values[i] = random_below(&random, 2) == 0 ? 1 : UINT16_MAX;
    }
    Residual residual = {0};
    word_kernels(_i)->add_residual(&points[0], &centre, &residual);
    word_kernels(_i)->add_residual(&points[1], &centre, &residual);
    Code code = word_kernels(_i)->encode_residual(&residual, &flips);

    for (unsigned bit = 0; bit < CODE_BITS; bit++) {
        int sum = 0;
        for (unsigned i = 0; i < CODE_BITS; i++) {
            int value = points[0].values[i] + points[1].values[i] - 2 * centre.values[i];
            sum += __builtin_parity(bit & i) == (flips.values[i] != 1) ? value : -value;
        }
        ck_assert_int_eq(code.bits[bit / 64] >> bit % 64 & 1, sum > 0);
    }
}

START_TEST(votes_go_by_the_number_of_differing_bits) {
    float votes[CODE_BITS + 1];
    for (int i = 0; i <= CODE_BITS; i++) {
        votes[i] = (float)i;
    }
    /* Each has as many low bits set as its place says, in turns of all the distances. */
    enum { COUNT = 5 * (CODE_BITS + 1) };
    Code codes[COUNT] = {0};
    uint32_t images[COUNT];
    float scores[COUNT];
    for (int i = 0; i < COUNT; i++) {
        for (int bit = 0; bit < i % (CODE_BITS + 1); bit++) {
            codes[i].bits[bit % 2] |= UINT64_C(1) << bit / 2;
        }
        images[i] = COUNT - 1 - i;
        scores[i] = 1000;
    }
    word_kernels(_i)->vote((Code){0}, codes, images, COUNT, votes, scores);
    for (int i = 0; i < COUNT; i++) {
        int differing = i % (CODE_BITS + 1);
        ck_assert_int_eq((int)scores[images[i]], 1000 + (differing <= MOST_VOTING_DISTANCE ? differing : 0));
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, whitening_takes_the_correlation_out_alike_on_every_level);
    int levels = (int)cpu_supported_level() + 1;
    tcase_add_loop_test(tests, the_best_two_costs_are_exactly_the_solvers, 0, levels);
    tcase_add_loop_test(tests, the_screen_finds_noisy_twins_at_the_solvers_costs_with_plain_cs_bits, 0,
                        levels * COUNT_OF(SCREENED_COUNTS));
    tcase_add_loop_test(tests, encoding_gives_plain_cs_bits_and_histograms_of_equal_mass, 0, levels);
    tcase_add_loop_test(tests, the_nearest_words_are_those_of_a_plain_search, 0, levels);
    tcase_add_loop_test(tests, a_code_is_the_signs_of_the_residuals_hadamard_transform, 0, levels);
    tcase_add_loop_test(tests, votes_go_by_the_number_of_differing_bits, 0, levels);
}
