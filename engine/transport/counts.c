#include "engine/transport/counts.h"

#include <math.h>

/* Beside the mode's, a smaller probability is lost in rounding. */
static const double NEGLIGIBLE = 1e-17;

/* Both laws have P(k + 1) / P(k) = (trials - k) (marked - fall k) / ((k + 1) (unmarked + fall (k + 1))). */
typedef struct {
    double trials, marked, unmarked, fall;
    double least, mode, most;
} Law;

static double ratio_after(const Law *law, double count) {
    return (law->trials - count) * (law->marked - law->fall * count) /
           ((count + 1) * (law->unmarked + law->fall * (count + 1)));
}

/* Adds up the probabilities, the mode's as 1, and stops at the count that brings the sum past `goal`. */
static double sum_until(const Law *law, double goal, double *count) {
    double sum = 1;
    double weight = 1;
    *count = law->mode;
    while (sum <= goal && *count < law->most && weight > NEGLIGIBLE) {
        weight *= ratio_after(law, (*count)++);
        sum += weight;
    }
    *count = sum <= goal ? law->mode : *count;
    weight = 1;
    while (sum <= goal && *count > law->least && weight > NEGLIGIBLE) {
        weight /= ratio_after(law, --*count);
        sum += weight;
    }
    return sum;
}

static double draw(Random *random, Law law) {
    double count;
    law.mode = fmin(fmax(floor(law.mode), law.least), law.most);
    double total = sum_until(&law, INFINITY, &count);
    sum_until(&law, random_unit(random) * total, &count);
    return count;
}

double draw_binomial(Random *random, double trials, double chance) {
    return chance >= 1 ? trials
                       : draw(random, (Law){trials, chance, 1 - chance, 0, 0, (trials + 1) * chance, trials});
}

double draw_hypergeometric(Random *random, double total, double marked, double taken) {
    if (marked == 1) {
        return random_unit(random) * total < taken;
    }
    double unmarked = total - marked - taken;
    return draw(random, (Law){taken, marked, unmarked, 1, fmax(-unmarked, 0),
                              (taken + 1) * (marked + 1) / (total + 2), fmin(marked, taken)});
}
