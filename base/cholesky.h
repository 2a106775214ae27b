/* Small symmetric positive definite systems, stored by rows. Any other matrix gives NaN. */
#ifndef GYRE_BASE_CHOLESKY_H
#define GYRE_BASE_CHOLESKY_H

#include <math.h>

/* In place, in the lower triangle, with the diagonal inverted. */
static inline void cholesky_factor(double *matrix, int order) {
    for (int row = 0; row < order; row++) {
        for (int column = 0; column <= row; column++) {
            double sum = matrix[row * order + column];
            for (int k = 0; k < column; k++) {
                sum -= matrix[row * order + k] * matrix[column * order + k];
            }
            matrix[row * order + column] =
                row == column ? 1 / sqrt(sum) : sum * matrix[column * order + column];
        }
    }
}

/* The right-hand side becomes the solution. */
static inline void cholesky_solve(const double *factor, int order, double *vector) {
    for (int i = 0; i < order; i++) {
        for (int k = 0; k < i; k++) {
            vector[i] -= factor[i * order + k] * vector[k];
        }
        vector[i] *= factor[i * order + i];
    }
    for (int i = order - 1; i >= 0; i--) {
        for (int k = i + 1; k < order; k++) {
            vector[i] -= factor[k * order + i] * vector[k];
        }
        vector[i] *= factor[i * order + i];
    }
}

#endif
