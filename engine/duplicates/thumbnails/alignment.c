#include "engine/duplicates/thumbnails/alignment.h"

#include "base/cholesky.h"

#include <math.h>
#include <string.h>

enum { UNKNOWNS = TONE_TERMS + 2 * WARP_TERMS, MAX_STEPS = 14, MARGIN = 2, BATCH = 8, LANES = 4 };

/* Along one row of pixels the warp is a cubic in u alone. So pixels are summed into a system with half as
 * many unknowns, and each row is spread over the whole one once. */
enum { CUBIC_TERMS = 4, ROW_UNKNOWNS = TONE_TERMS + 2 * CUBIC_TERMS };

/* The power of u in each of alignment_terms(). */
static const int U_POWERS[WARP_TERMS] = {0, 1, 0, 2, 1, 0, 3, 2, 1, 0};

/* In pixels. */
static const double SETTLED_STEP = 0.04;

/* Holds an unknown where it is when the pictures say nothing about it, as flat ones do. */
static const double DAMPING = 2;

/* Marquardt's damping, as a share of the diagonal. It keeps nearly dependent terms of the warp solvable. */
static const double RELATIVE_DAMPING = 1e-4;

/* In grey levels. The first step fits the tones alone, and trusts every pixel. */
static const float FIRST_TOLERANCE = 100;

/* Later steps trust residuals up to this multiple of the mean one, so that an edit does not pull the fit. */
static const double TOLERANCE_FACTOR = 2.5;

/* While a step shrinks the tolerance to less than this share, the fit is still improving. */
static const float SETTLED_TOLERANCE = 0.7F;

typedef struct {
    float normal[UNKNOWNS][UNKNOWNS]; /* only the lower triangle is whole */
    float right[UNKNOWNS];
    double misfit, weight;
} System;

typedef struct {
    float normal[ROW_UNKNOWNS][ROW_UNKNOWNS]; /* likewise */
    float right[ROW_UNKNOWNS];
    float misfit, weight;
    double v_factors[WARP_TERMS]; /* each term without its power of u */
    double warp[2][CUBIC_TERMS];
} Row;

/* Pixels enter the system several at a time, because loading and storing it costs more than the sums. */
typedef struct {
    float slopes[BATCH][ROW_UNKNOWNS];
    float residuals[BATCH];
    int count;
} Batch;

_Static_assert(TONE_TERMS % LANES == 0 && (int)CUBIC_TERMS == LANES, "each axis has one whole vector");

static void start_row(const Alignment *alignment, int y, Row *row) {
    memset(row, 0, sizeof *row);
    alignment_terms(alignment, 2 / alignment->scale, y, row->v_factors); /* where u is 1 */
    for (int i = 0; i < WARP_TERMS; i++) {
        row->warp[0][U_POWERS[i]] += alignment->warp[0][i] * row->v_factors[i];
        row->warp[1][U_POWERS[i]] += alignment->warp[1][i] * row->v_factors[i];
    }
}

static double cubic(const double factors[CUBIC_TERMS], double u) {
    return factors[0] + u * factors[1] + u * u * (factors[2] + u * factors[3]);
}

/* The residual, and how each of a row's unknowns changes the prediction. */
static float linearise(const Plane *moving, const Alignment *alignment, float u, Point point, float level,
                       float slopes[ROW_UNKNOWNS]) {
    float centre = plane_sample(moving, point);
    float left = plane_sample(moving, (Point){point.x - 1, point.y});
    float right = plane_sample(moving, (Point){point.x + 1, point.y});
    float up = plane_sample(moving, (Point){point.x, point.y - 1});
    float down = plane_sample(moving, (Point){point.x, point.y + 1});
    slopes[0] = 1;
    slopes[1] = centre - 128;
    slopes[2] = slopes[1] * slopes[1] / 256;
    slopes[3] = left + right + up + down - 4 * centre;

    float terms[CUBIC_TERMS] = {1, u, u * u, u * u * u};
    float gain = (float)(alignment->tone[1] + alignment->tone[2] * slopes[1] / 128);
    for (int i = 0; i < CUBIC_TERMS; i++) {
        slopes[TONE_TERMS + i] = gain * (right - left) / 2 * terms[i];
        slopes[TONE_TERMS + CUBIC_TERMS + i] = gain * (down - up) / 2 * terms[i];
    }
    return (float)(level - alignment_tone(alignment, centre) - alignment->tone[3] * slopes[3]);
}

static void add_batch(Batch *restrict batch, float tolerance, Row *restrict row) {
    float weights[BATCH];
    for (int i = 0; i < BATCH; i++) {
        float residual = batch->residuals[i];
        weights[i] = (float)(i < batch->count) / (1 + residual * residual / (tolerance * tolerance));
        row->misfit += weights[i] * fabsf(residual);
        row->weight += weights[i];
    }
    for (int line = 0; line < ROW_UNKNOWNS; line++) {
        float factors[BATCH];
#pragma GCC unroll 8
        for (int i = 0; i < BATCH; i++) {
            factors[i] = weights[i] * batch->slopes[i][line];
            row->right[line] += factors[i] * batch->residuals[i];
        }
#pragma omp simd
        for (int column = 0; column < (line / LANES + 1) * LANES; column++) {
            float sum = row->normal[line][column];
#pragma GCC unroll 8
            for (int i = 0; i < BATCH; i++) {
                sum += factors[i] * batch->slopes[i][column];
            }
            row->normal[line][column] = sum;
        }
    }
    batch->count = 0;
}

static void spread_row(const Row *row, System *system) {
    int sources[UNKNOWNS];
    float factors[UNKNOWNS];
    for (int i = 0; i < TONE_TERMS; i++) {
        sources[i] = i;
        factors[i] = 1;
    }
    for (int i = 0; i < 2 * WARP_TERMS; i++) {
        sources[TONE_TERMS + i] = TONE_TERMS + i / WARP_TERMS * CUBIC_TERMS + U_POWERS[i % WARP_TERMS];
        factors[TONE_TERMS + i] = (float)row->v_factors[i % WARP_TERMS];
    }
    /* Two unknowns of one axis may come in the other order, but then they share a vector, which is whole. */
    for (int line = 0; line < UNKNOWNS; line++) {
        system->right[line] += factors[line] * row->right[sources[line]];
        for (int column = 0; column <= line; column++) {
            system->normal[line][column] +=
                factors[line] * factors[column] * row->normal[sources[line]][sources[column]];
        }
    }
    system->misfit += row->misfit;
    system->weight += row->weight;
}

static void gather(const Plane *fixed, const Plane *moving, const uint8_t *ignored, int stride,
                   const Alignment *alignment, float tolerance, System *restrict system) {
    memset(system, 0, sizeof *system);
    Batch batch = {0};
    for (int y = MARGIN; y < fixed->height - MARGIN; y += stride) {
        Row row;
        start_row(alignment, y, &row);
        /* Staggered, so that no column is passed over throughout. */
        for (int x = MARGIN + y / stride % stride; x < fixed->width - MARGIN; x += stride) {
            double u = x * alignment->scale - 1;
            Point point = matrix_apply(&alignment->homography, (Point){x, y});
            point.x += cubic(row.warp[0], u);
            point.y += cubic(row.warp[1], u);
            if (ignored[y * fixed->width + x] || !plane_holds(moving, point, MARGIN)) {
                continue;
            }
            batch.residuals[batch.count] =
                linearise(moving, alignment, (float)u, point, fixed->values[y * fixed->width + x],
                          batch.slopes[batch.count]);
            if (++batch.count == BATCH) {
                add_batch(&batch, tolerance, &row);
            }
        }
        add_batch(&batch, tolerance, &row);
        spread_row(&row, system);
    }
}

/* Moves the first `count` unknowns, and returns about how far the warp moved. */
static double take_step(const System *system, int count, Alignment *alignment) {
    double normal[UNKNOWNS * UNKNOWNS];
    double step[UNKNOWNS] = {0};
    for (int row = 0; row < count; row++) {
        for (int column = 0; column <= row; column++) {
            normal[row * count + column] = system->normal[row][column];
        }
        normal[row * count + row] += RELATIVE_DAMPING * system->normal[row][row] + DAMPING;
        step[row] = system->right[row];
    }
    cholesky_factor(normal, count);
    cholesky_solve(normal, count, step);

    double moved = 0;
    for (int i = 0; i < TONE_TERMS; i++) {
        alignment->tone[i] += step[i];
    }
    for (int i = 0; i < 2 * WARP_TERMS; i++) {
        alignment->warp[i / WARP_TERMS][i % WARP_TERMS] += step[TONE_TERMS + i];
        moved += step[TONE_TERMS + i] * step[TONE_TERMS + i];
    }
    return sqrt(moved);
}

void alignment_refine(const Plane *fixed, const Plane *moving, const uint8_t *ignored, int stride,
                      Alignment *alignment) {
    float tolerance = FIRST_TOLERANCE;
    for (int step = 0; step < MAX_STEPS; step++) {
        System system;
        gather(fixed, moving, ignored, stride, alignment, tolerance, &system);
        double moved = take_step(&system, step == 0 ? TONE_TERMS : UNKNOWNS, alignment);
        float next = (float)(1 + TOLERANCE_FACTOR * system.misfit / (system.weight + 1e-6));
        if (step > 1 && moved < SETTLED_STEP && next > SETTLED_TOLERANCE * tolerance) {
            return;
        }
        tolerance = next;
    }
}
