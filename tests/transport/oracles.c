#include "tests/transport/oracles.h"

#include <math.h>

size_t oracle_unit_atoms(const uint32_t *masses, size_t bins, size_t scale, double *positions) {
    size_t count = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        for (size_t unit = 0; unit < masses[bin] * scale; unit++) {
            positions[count++] = (double)bin;
        }
    }
    return count;
}

double oracle_arc_cost(double from, double to, double period, double power) {
    double arc = fabs(to - from);
    if (arc >= period) {
        arc = fmod(arc, period);
    }
    return pow(fmin(arc, period - arc), power);
}

double oracle_cyclic_shifts(const double *from, const double *to, size_t count, double period, double power) {
    double best = INFINITY;
    for (size_t shift = 0; shift < count; shift++) {
        double sum = 0;
        for (size_t i = 0; i < count && sum < best; i++) {
            sum += oracle_arc_cost(from[i], to[(i + shift) % count], period, power);
        }
        best = fmin(best, sum);
    }
    return best / (double)count;
}

double oracle_assignment(const double *prices, size_t count) {
    /* best[set] is the cheapest way to give the first sources, one each, the targets in `set`. */
    double best[1 << ASSIGNMENT_MOST_ATOMS] = {0};
    unsigned everything = (1U << count) - 1;
    for (unsigned set = 1; set <= everything; set++) {
        size_t source = (size_t)__builtin_popcount(set) - 1;
        best[set] = INFINITY;
        for (size_t target = 0; target < count; target++) {
            if ((set >> target) & 1) {
                best[set] = fmin(best[set], best[set ^ (1U << target)] + prices[source * count + target]);
            }
        }
    }
    return best[everything] / (double)count;
}
