#include "index/words/whitening.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLES = 16384 };

/* This share of the mean variance is added in every direction, or the faintest would be all noise. */
static const double SHRINKAGE = 0.3;

typedef double Row[SIFT_SIZE];

static void find_mean(const Root *roots, size_t count, size_t stride, int16_t mean[SIFT_SIZE]) {
    uint32_t sums[SIFT_SIZE] = {0};
    uint32_t taken = 0;
    for (size_t k = 0; k < count; k += stride, taken++) {
        for (int i = 0; i < SIFT_SIZE; i++) {
            sums[i] += roots[k].values[i];
        }
    }
    for (int i = 0; i < SIFT_SIZE; i++) {
        mean[i] = (int16_t)(taken > 0 ? (sums[i] + taken / 2) / taken : 0);
    }
}

/* Its lower triangle, up to a factor, with the shrinkage. Returns what that added to the diagonal. */
static double find_covariance(const Root *roots, size_t count, size_t stride, const int16_t *mean,
                              Row *matrix) {
    enum { RUN = 64 };
    for (size_t first = 0; first < count; first += RUN * stride) {
        int16_t centred[SIFT_SIZE][RUN] = {0};
        for (size_t k = 0; k < RUN && first + k * stride < count; k++) {
            for (int i = 0; i < SIFT_SIZE; i++) {
                centred[i][k] = (int16_t)(roots[first + k * stride].values[i] - mean[i]);
            }
        }
        for (int row = 0; row < SIFT_SIZE; row++) {
            for (int i = 0; i <= row; i++) {
                int sum = 0;
                for (int k = 0; k < RUN; k++) {
                    sum += centred[row][k] * centred[i][k];
                }
                matrix[row][i] += sum;
            }
        }
    }
    double added = 1;
    for (int i = 0; i < SIFT_SIZE; i++) {
        added += SHRINKAGE * matrix[i][i] / SIFT_SIZE;
    }
    for (int i = 0; i < SIFT_SIZE; i++) {
        matrix[i][i] += added;
    }
    return added;
}

/* Cholesky's factor L, in place: the matrix was L L'. */
static void factorise(Row *matrix) {
    for (int row = 0; row < SIFT_SIZE; row++) {
        for (int column = 0; column <= row; column++) {
            double rest = matrix[row][column];
            for (int i = 0; i < column; i++) {
                rest -= matrix[row][i] * matrix[column][i];
            }
            matrix[row][column] = row == column ? sqrt(rest) : rest / matrix[column][column];
        }
    }
}

static void invert_factor(Row *factor, double scale, const int16_t *mean, Whitening *whitening) {
    int8_t rows[SIFT_SIZE][SIFT_SIZE];
    for (int column = 0; column < SIFT_SIZE; column++) {
        double solution[SIFT_SIZE] = {0};
        for (int row = 0; row < SIFT_SIZE; row++) {
            double rest = row == column ? scale : 0;
            for (int i = column; i < row; i++) {
                rest -= factor[row][i] * solution[i];
            }
            solution[row] = rest / factor[row][row];
            rows[row][column] = (int8_t)lround(solution[row]);
        }
    }
    for (int row = 0; row < SIFT_SIZE; row++) {
        int mapped_mean = 0;
        for (int i = 0; i < SIFT_SIZE; i++) {
            mapped_mean += rows[row][i] * mean[i];
        }
        whitening->mapped_mean[row] = (int16_t)mapped_mean;
        vector_block_place(&whitening->rows[row / BLOCK_CENTRES], row % BLOCK_CENTRES, rows[row]);
    }
}

bool whitening_learn(const Root *roots, size_t count, Whitening *whitening) {
    Row *matrix = array_new_zeroed(SIFT_SIZE, sizeof(Row));
    if (matrix == NULL) {
        return false;
    }
    size_t stride = count / MOST_SAMPLES + 1;
    int16_t mean[SIFT_SIZE];
    find_mean(roots, count, stride, mean);
    double least_variance = find_covariance(roots, count, stride, mean, matrix);
    factorise(matrix);
    /* No row of the inverse is longer than 1 over the root of the least variance. */
    invert_factor(matrix, WHITENING_ROW_LENGTH * sqrt(least_variance), mean, whitening);
    free(matrix);
    return true;
}
