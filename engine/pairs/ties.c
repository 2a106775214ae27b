#include "engine/pairs/ties.h"

#include <complex.h>
#include <math.h>

/* Each round weighs the ties by their misses in the last, so that a few strays do not decide. */
enum { ROUNDS = 3 };

/* A fit through two ties is taken only with this share of the miss of the fit through all. */
static const double CLEARLY_BETTER = 0.25;

/* The width of the robust loss, in median misses: a tie on something that moved then counts for little. */
static const double LOSS_WIDTH = 2;

Ties ties_reversed(const Ties *ties) {
    Ties reversed = *ties;
    for (Tie *tie = reversed.items; tie < reversed.items + ties->count; tie++) {
        *tie = (Tie){tie->b_x, tie->b_y, tie->a_x, tie->a_y};
    }
    return reversed;
}

double ties_quantile(const Ties *ties, double values[MOST_TIES], double share) {
    for (int i = 1; i < ties->count; i++) {
        double value = values[i];
        int place = i;
        for (; place > 0 && values[place - 1] > value; place--) {
            values[place] = values[place - 1];
        }
        values[place] = value;
    }
    return ties->count > 0 ? values[(int)(share * (double)(ties->count - 1) + 0.5)] : INFINITY;
}

static double miss_of(const Tie *tie, const Matrix *map) {
    Point image = matrix_apply(map, tie_in_a(tie));
    double miss =
        sqrt((image.x - tie->b_x) * (image.x - tie->b_x) + (image.y - tie->b_y) * (image.y - tie->b_y));
    return matrix_depth(map, tie_in_a(tie)) > 0 && !isnan(miss) ? miss : INFINITY;
}

double ties_miss(const Ties *ties, const Matrix *map, double share) {
    double misses[MOST_TIES];
    for (int i = 0; i < ties->count; i++) {
        misses[i] = miss_of(&ties->items[i], map);
    }
    return ties_quantile(ties, misses, share);
}

double ties_share_within(const Ties *ties, const Matrix *map, double reach) {
    int count = 0;
    for (int i = 0; i < ties->count; i++) {
        count += miss_of(&ties->items[i], map) < reach;
    }
    return count / (double)ties->count;
}

uint32_t ties_beyond(const Ties *ties, const Matrix *map, double reach) {
    uint32_t bits = 0;
    for (int i = 0; i < ties->count; i++) {
        bits |= (uint32_t)(miss_of(&ties->items[i], map) > reach) << i;
    }
    return bits;
}

/* Weighs each tie by how far `map` misses it, against `width`. Leaves the map as it is if they fix none. */
static void refit_similarity(const Ties *ties, double width, Matrix *map) {
    double total = 0;
    double square = 0;
    double complex a_sum = 0;
    double complex b_sum = 0;
    double complex product = 0;
    for (const Tie *tie = ties->items; tie < ties->items + ties->count; tie++) {
        double miss = miss_of(tie, map) / width;
        double weight = 1 / (1 + miss * miss);
        double complex a = tie->a_x + I * (double)tie->a_y;
        double complex b = tie->b_x + I * (double)tie->b_y;
        total += weight;
        a_sum += weight * a;
        b_sum += weight * b;
        square += weight * creal(a * conj(a));
        product += weight * b * conj(a);
    }
    double complex factor =
        (product - b_sum * conj(a_sum) / total) / (square - creal(a_sum * conj(a_sum)) / total);
    double complex shift = (b_sum - factor * a_sum) / total;
    if (cabs(factor) > 0 && isfinite(cabs(factor))) {
        *map = (Matrix){{creal(factor), -cimag(factor), creal(shift), cimag(factor), creal(factor),
                         cimag(shift), 0, 0, 1}};
    }
}

/* Along a row of like windows, many wrong matches fit an epipolar geometry, and would pull a plain fit too
 * far for the rounds to mend. So fits through two ties compete with it, by their median miss. */
static Matrix first_similarity(const Ties *ties) {
    Matrix best = matrix_scaling(1, 1, 0, 0);
    refit_similarity(ties, INFINITY, &best);
    double least = CLEARLY_BETTER * ties_miss(ties, &best, MEDIAN_SHARE);
    for (int64_t i = 0; i < ties->count / 2; i++) {
        Matrix map = best;
        refit_similarity(&(Ties){2, {ties->items[i], ties->items[i + ties->count / 2]}}, INFINITY, &map);
        double miss = ties_miss(ties, &map, MEDIAN_SHARE);
        best = miss < least ? map : best;
        least = fmin(least, miss);
    }
    return best;
}

Matrix ties_similarity(const Ties *ties) {
    Matrix map = first_similarity(ties);
    for (int round = 0; round < ROUNDS; round++) {
        refit_similarity(ties, LOSS_WIDTH * ties_miss(ties, &map, MEDIAN_SHARE) + 1e-9, &map);
    }
    return map;
}
