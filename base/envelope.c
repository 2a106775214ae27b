#include "base/envelope.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

bool envelope_new(size_t order, size_t *firsts, Envelope *envelope) {
    *envelope = (Envelope){.order = order, .diagonals = array_new(order, sizeof(size_t))};
    envelope->firsts = firsts;
    if (firsts == NULL || envelope->diagonals == NULL) {
        return false;
    }
    for (size_t row = 0; row < order; row++) {
        envelope->count += row - firsts[row] + 1;
        envelope->diagonals[row] = envelope->count - 1;
    }
    envelope->values = array_new_zeroed(envelope->count, sizeof(double));
    return envelope->values != NULL;
}

void envelope_free(Envelope *envelope) {
    free(envelope->firsts);
    free(envelope->diagonals);
    free(envelope->values);
}

static double dot(const double *a, const double *b, size_t count) {
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            sums[k] += a[i + k] * b[i + k];
        }
    }
    for (; i < count; i++) {
        sums[0] += a[i] * b[i];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void envelope_solve(Envelope *envelope, double *vector) {
    for (size_t row = 0; row < envelope->order; row++) {
        size_t first = envelope->firsts[row];
        for (size_t column = first; column <= row; column++) {
            size_t shared = max_size(first, envelope->firsts[column]);
            double *value = envelope_at(envelope, row, column);
            double rest = *value - dot(envelope_at(envelope, row, shared),
                                       envelope_at(envelope, column, shared), column - shared);
            *value = column == row ? sqrt(rest) : rest / *envelope_at(envelope, column, column);
        }
        vector[row] = (vector[row] - dot(envelope_at(envelope, row, first), vector + first, row - first)) /
                      *envelope_at(envelope, row, row);
    }
    for (size_t row = envelope->order; row-- > 0;) {
        vector[row] /= *envelope_at(envelope, row, row);
        for (size_t column = envelope->firsts[row]; column < row; column++) {
            vector[column] -= *envelope_at(envelope, row, column) * vector[row];
        }
    }
}
