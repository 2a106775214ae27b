#include "engine/copies/alignment.h"

#include "base/cholesky.h"

#include <math.h>
#include <string.h>

enum { UNKNOWNS = TONE_TERMS + 2 * BEND_TERMS, MAX_STEPS = 14, MARGIN = 2, BATCH = 8, LANES = 4 };

/* In pixels. */
static const double SETTLED_STEP = 0.04;

/* Holds an unknown where it is when the pictures say nothing about it, as flat ones do. */
static const double DAMPING = 2;

typedef struct {
    float normal[UNKNOWNS][UNKNOWNS]; /* only the lower triangle is whole */
    float right[UNKNOWNS];
    double misfit, weight;
} System;

/* Pixels enter the system several at a time, because loading and storing it costs more than the sums. */
typedef struct {
    float slopes[BATCH][UNKNOWNS];
    float residuals[BATCH], weights[BATCH];
    int count;
} Batch;

_Static_assert(UNKNOWNS % LANES == 0, "a row of the system is whole vectors");

/* The residual, and how each unknown changes the prediction. */
static float linearise(const Plane *moving, const Alignment *alignment, int x, int y, Point point,
                       float level, float slopes[UNKNOWNS]) {
    float centre = plane_sample(moving, point);
    float left = plane_sample(moving, (Point){point.x - 1, point.y});
    float right = plane_sample(moving, (Point){point.x + 1, point.y});
    float up = plane_sample(moving, (Point){point.x, point.y - 1});
    float down = plane_sample(moving, (Point){point.x, point.y + 1});
    slopes[0] = 1;
    slopes[1] = centre - 128;
    slopes[2] = slopes[1] * slopes[1] / 256;
    slopes[3] = left + right + up + down - 4 * centre;

    double terms[BEND_TERMS];
    alignment_terms(alignment, x, y, terms);
    double gain = alignment->tone[1] + alignment->tone[2] * slopes[1] / 128;
    for (int i = 0; i < BEND_TERMS; i++) {
        slopes[TONE_TERMS + i] = (float)(gain * (right - left) / 2 * terms[i]);
        slopes[TONE_TERMS + BEND_TERMS + i] = (float)(gain * (down - up) / 2 * terms[i]);
    }
    return (float)(level - alignment_tone(alignment, centre) - alignment->tone[3] * slopes[3]);
}

/* Places that are not in use have a weight of 0. */
static void add_batch(Batch *restrict batch, System *restrict system) {
    for (int row = 0; row < UNKNOWNS; row++) {
        float factors[BATCH];
#pragma GCC unroll 8
        for (int i = 0; i < BATCH; i++) {
            factors[i] = batch->weights[i] * batch->slopes[i][row];
            system->right[row] += factors[i] * batch->residuals[i];
        }
#pragma omp simd
        for (int column = 0; column < (row / LANES + 1) * LANES; column++) {
            float sum = system->normal[row][column];
#pragma GCC unroll 8
            for (int i = 0; i < BATCH; i++) {
                sum += factors[i] * batch->slopes[i][column];
            }
            system->normal[row][column] = sum;
        }
    }
    memset(batch->weights, 0, sizeof batch->weights);
    batch->count = 0;
}

static void gather(const Plane *still, const Plane *moving, const uint8_t *ignored, int stride,
                   const Alignment *alignment, float tolerance, System *restrict system) {
    memset(system, 0, sizeof *system);
    Batch batch = {0};
    for (int y = MARGIN; y < still->height - MARGIN; y += stride) {
        /* Staggered, so that no column is passed over throughout. */
        for (int x = MARGIN + y / stride % stride; x < still->width - MARGIN; x += stride) {
            Point point = alignment_apply(alignment, x, y);
            if (ignored[y * still->width + x] || !plane_holds(moving, point, MARGIN)) {
                continue;
            }
            float residual = linearise(moving, alignment, x, y, point, still->values[y * still->width + x],
                                       batch.slopes[batch.count]);
            float weight = 1 / (1 + residual * residual / (tolerance * tolerance));
            system->misfit += weight * fabsf(residual);
            system->weight += weight;
            batch.residuals[batch.count] = residual;
            batch.weights[batch.count++] = weight;
            if (batch.count == BATCH) {
                add_batch(&batch, system);
            }
        }
    }
    add_batch(&batch, system);
}

/* Moves the first `count` unknowns, and returns about how far the bend moved. */
static double take_step(const System *system, int count, Alignment *alignment) {
    double normal[UNKNOWNS * UNKNOWNS];
    double step[UNKNOWNS] = {0};
    for (int row = 0; row < count; row++) {
        for (int column = 0; column <= row; column++) {
            normal[row * count + column] = system->normal[row][column];
        }
        normal[row * count + row] += 1e-4 * system->normal[row][row] + DAMPING;
        step[row] = system->right[row];
    }
    cholesky_factor(normal, count);
    cholesky_solve(normal, count, step);

    double moved = 0;
    for (int i = 0; i < TONE_TERMS; i++) {
        alignment->tone[i] += step[i];
    }
    for (int i = 0; i < 2 * BEND_TERMS; i++) {
        alignment->bend[i / BEND_TERMS][i % BEND_TERMS] += step[TONE_TERMS + i];
        moved += step[TONE_TERMS + i] * step[TONE_TERMS + i];
    }
    return sqrt(moved);
}

void alignment_refine(const Plane *still, const Plane *moving, const uint8_t *ignored, int stride,
                      Alignment *alignment) {
    /* The first step fits the tones alone, and trusts every pixel. */
    float tolerance = 100;
    for (int step = 0; step < MAX_STEPS; step++) {
        System system;
        gather(still, moving, ignored, stride, alignment, tolerance, &system);
        double moved = take_step(&system, step == 0 ? TONE_TERMS : UNKNOWNS, alignment);
        float next = (float)(1 + 2.5 * system.misfit / (system.weight + 1e-6));
        if (step > 1 && moved < SETTLED_STEP && next > 0.7F * tolerance) {
            return;
        }
        tolerance = next;
    }
}
