/* The kernels that confirm copies, at every vector level, against the definitions and against plain C. */
#include "base/random.h"
#include "engine/duplicates/confirm/kernels.h"
#include "tests/support/suite.h"

#include <math.h>

enum { STRIDE = 10, CORNER = STRIDE + 1, STEP = 12 };

/* Adds one cosine of the orthonormal transform, by its definition. */
static void add_cosine(float *samples, int across, int down, double coefficient) {
    for (int i = 0; i < BLOCK_SIZE; i++) {
        int x = i % BLOCK_SIDE;
        int y = i / BLOCK_SIDE;
        samples[CORNER + y * STRIDE + x] +=
            (float)(coefficient * (across > 0 ? 0.5 : sqrt(0.125)) * cos((2 * x + 1) * across * M_PI / 16) *
                    (down > 0 ? 0.5 : sqrt(0.125)) * cos((2 * y + 1) * down * M_PI / 16));
    }
}

START_TEST(the_excess_is_the_distance_from_the_intervals) {
    Intervals intervals = {.is_quantised = true};
    for (int changed = 0; changed < BLOCK_SIZE; changed++) {
        Random random = {(uint64_t)changed};
        float target[STRIDE * STRIDE] = {0};
        float prediction[STRIDE * STRIDE] = {0};
        for (int i = 0; i < BLOCK_SIZE; i++) {
            intervals.steps[i] = (float)(STEP + i);
            /* One lies 8 short of its interval, and the others near the centre of theirs. */
            double error = i == changed ? -intervals.steps[i] / 2 - 8 : 4 * (random_unit(&random) - 0.5);
            add_cosine(target, i % BLOCK_SIDE, i / BLOCK_SIDE, 3 * intervals.steps[i]);
            add_cosine(prediction, i % BLOCK_SIDE, i / BLOCK_SIDE, 3 * intervals.steps[i] + error);
        }
        BlockExcess found =
            confirm_kernels(_i)->measure_block(target + CORNER, prediction + CORNER, STRIDE, &intervals);
        BlockExcess plain = confirm_kernels(CPU_SCALAR)
                                ->measure_block(target + CORNER, prediction + CORNER, STRIDE, &intervals);
        ck_assert_float_eq_tol(found.excess, 8.0F * 8 / BLOCK_SIZE, 1e-3F);
        ck_assert(found.counted == 63 && found.centred == 63 - (changed > 0) &&
                  found.outside == (changed > 0));
        ck_assert_mem_eq(&found, &plain, sizeof found);
    }
}

START_TEST(rows_are_blended_split_and_halved_with_plain_cs_bits) {
    enum { COUNT = 37 };
    const float weights[] = {-0.1F, 0.7F, 0.4F};
    uint32_t rows[3][COUNT];
    struct {
        Pixel blended[COUNT];
        float planes[2][PLANE_COUNT][COUNT], halved[COUNT / 2];
        uint8_t is_clipped[COUNT];
    } results[2];
    Random random = {7};
    for (int i = 0; i < 3 * COUNT; i++) {
        rows[i / COUNT][i % COUNT] = i % COUNT > 0 ? (uint32_t)random_next(&random) : 0x800000ff;
    }
    memset(results, 0, sizeof results);
    for (int k = 0; k < 2; k++) {
        const ConfirmKernels *kernels = confirm_kernels(k == 0 ? (CpuLevel)_i : CPU_SCALAR);
        kernels->blend_rows((const uint8_t *)rows, sizeof *rows, sizeof *rows, weights, 3,
                            (float *)results[k].blended);
        kernels->split_pixels(results[k].blended, COUNT, results[k].planes[0][0], COUNT);
        kernels->split_bytes(rows[0], COUNT, results[k].planes[1][0], COUNT, results[k].is_clipped);
        kernels->halve(results[k].planes[0][0], results[k].planes[1][0], COUNT / 2, results[k].halved);
    }
    ck_assert_mem_eq(&results[0], &results[1], sizeof *results);
    /* Half-transparent red, by the formulas of JFIF. */
    const float expected[PLANE_COUNT] = {76.245F, -43.028F, 127.5F, 128};
    for (int i = 0; i < 2 * PLANE_COUNT; i++) {
        ck_assert_float_eq_tol(results[0].planes[i / PLANE_COUNT][i % PLANE_COUNT][0],
                               expected[i % PLANE_COUNT], 0.01F);
    }
    ck_assert(results[0].is_clipped[0]);
}

void add_tests(TCase *tests) {
    int levels = (int)cpu_supported_level() + 1;
    tcase_add_loop_test(tests, the_excess_is_the_distance_from_the_intervals, 0, levels);
    tcase_add_loop_test(tests, rows_are_blended_split_and_halved_with_plain_cs_bits, 0, levels);
}
