#include "engine/pairs/ties.h"

#include <complex.h>
#include <math.h>

/* Each round weighs the ties by their misses in the last, so that a few strays do not decide. */
enum { ROUNDS = 4 };

/* In median misses: a tie that is missed by so much counts half. */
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

Matrix ties_similarity(const Ties *ties) {
    Matrix map = matrix_scaling(1, 1, 0, 0);
    for (int round = 0; round < ROUNDS; round++) {
        double width = round > 0 ? LOSS_WIDTH * ties_miss(ties, &map, MEDIAN_SHARE) + 1e-9 : INFINITY;
        double total = 0;
        double square = 0;
        double complex a_sum = 0;
        double complex b_sum = 0;
        double complex product = 0;
        for (const Tie *tie = ties->items; tie < ties->items + ties->count; tie++) {
            double miss = miss_of(tie, &map) / width;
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
        if (!(cabs(factor) > 0 && isfinite(cabs(factor)))) {
            break;
        }
        map = (Matrix){{creal(factor), -cimag(factor), creal(shift), cimag(factor), creal(factor),
                        cimag(shift), 0, 0, 1}};
    }
    return map;
}
