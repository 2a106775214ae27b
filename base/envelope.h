/* Large symmetric positive definite systems whose rows are zero up to near the diagonal. A Cholesky factor is
 * zero there too, so only the rest of the lower triangle is stored. */
#ifndef GYRE_BASE_ENVELOPE_H
#define GYRE_BASE_ENVELOPE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t order;
    size_t *firsts;    /* each row's first column that may be other than zero */
    size_t *diagonals; /* where each row ends among the values */
    size_t count;
    double *values;
} Envelope;

/* Takes over `firsts`. False when out of memory; free it in either case. */
bool envelope_new(size_t order, size_t *firsts, Envelope *envelope);
void envelope_free(Envelope *envelope);

static inline double *envelope_at(const Envelope *envelope, size_t row, size_t column) {
    return &envelope->values[envelope->diagonals[row] - (row - column)];
}

/* The right-hand side becomes the solution, and the matrix its factor. Any other matrix gives NaN. */
void envelope_solve(Envelope *envelope, double *vector);

#endif
