/* Seconds a problem at quadratic cost: the solver's, then the textbook bisection's. Fails if the two
 * disagree. time_transport bins                    8 bins of total mass 1,024, in a batch time_transport
 * atoms COUNT TOLERANCE   sorted atoms with real masses time_transport file COUNT PATH         the solver
 * alone, and the first cost. The file holds doubles: for each problem positions, masses, positions and masses
 */
#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"
#include "bench/transport/textbook.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BINS = 8,
    MASS = 1024,
    BATCH = 20000,
    ATOMS_A_ROUND = 100000,
    ROUNDS = 5,
    MOST_ATOMS = 1000000,
    LEAST_PROBLEMS = 6
};

static double numbers[4 * MOST_ATOMS * LEAST_PROBLEMS], room[2 * MOST_ATOMS + 2],
    costs[2][ATOMS_A_ROUND + LEAST_PROBLEMS];

/* Sets `seconds` to the least time of the statement, over the rounds. */
#define TIME_BEST(seconds, statement)                                                                        \
    for (int round = 0; round < ROUNDS; round++) {                                                           \
        double start = clock_seconds();                                                                      \
        statement;                                                                                           \
        (seconds) = fmin(seconds, clock_seconds() - start);                                                  \
    }

static int report(const double seconds[2], size_t count, double tolerance) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(costs[0][i] - costs[1][i]) <= tolerance + 1e-11)) {
            fprintf(stderr, "problem %zu: %.17g is not %.17g\n", i, costs[0][i], costs[1][i]);
            return EXIT_FAILURE;
        }
    }
    printf("%g %g\n", seconds[0] / (double)count, seconds[1] / (double)count);
    return EXIT_SUCCESS;
}

static void bisect_bins(void) {
    static const double positions[BINS] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t i = 0; i < BATCH; i++) {
        costs[1][i] = textbook_cost(&(GyreHistogram){BINS, positions, numbers + i * BINS},
                                    &(GyreHistogram){BINS, positions, numbers + (BATCH + i) * BINS}, BINS,
                                    1.5 / MASS, room);
    }
}

static int time_bins(void) {
    static uint32_t masses[2 * BATCH * BINS];
    Random random = {1};
    for (size_t first = 0; first < COUNT_OF(masses); first += BINS) {
        for (uint32_t left = MASS, part; left > 0; left -= part) {
            part = 1 + random_below(&random, left < 100 ? left : 100);
            size_t bin = first + random_below(&random, BINS);
            numbers[bin] = masses[bin] += part;
        }
    }
    double seconds[2] = {INFINITY, INFINITY};
    TIME_BEST(seconds[0],
              gyre_transport_batch_bins(masses, masses + BATCH * BINS, BINS, BATCH, 2, costs[0], NULL))
    TIME_BEST(seconds[1], bisect_bins())
    return report(seconds, BATCH, 0);
}

static int compare_doubles(const void *a, const void *b) {
    return ORDER(*(const double *)a, *(const double *)b);
}

static void solve_all(size_t atoms, size_t count, double tolerance, bool by_textbook) {
    for (size_t i = 0; i < count; i++) {
        const double *first = numbers + 4 * atoms * i;
        GyreHistogram from = {atoms, first, first + atoms};
        GyreHistogram to = {atoms, first + 2 * atoms, first + 3 * atoms};
        GyreTransport result = {.cost = NAN};
        if (by_textbook) {
            /* On the unit circle a quadratic cost's slope is under 4 in the bracket. */
            result.cost = textbook_cost(&from, &to, 1, tolerance / 4, room);
        } else {
            gyre_transport_solve(&from, &to, &(GyreCost){.period = 1, .power = 2, .tolerance = tolerance},
                                 &result, NULL);
        }
        costs[by_textbook][i] = result.cost;
    }
}

/* The target's masses swell around a random point, or large problems would cost next to nothing. */
static int time_atoms(size_t atoms, double tolerance) {
    size_t count = ATOMS_A_ROUND / atoms + LEAST_PROBLEMS;
    Random random = {atoms};
    for (size_t side = 0; side < 2 * count; side++) {
        double *positions = numbers + 2 * atoms * side;
        double phase = random_unit(&(Random){side});
        for (size_t i = 0; i < atoms; i++) {
            positions[i] = random_unit(&random);
        }
        array_sort(positions, atoms, sizeof *positions, compare_doubles);
        for (size_t i = 0; i < atoms; i++) {
            positions[atoms + i] =
                random_unit(&random) * (1.2 + (double)(side % 2) * sin(2 * M_PI * (positions[i] + phase)));
        }
    }
    double seconds[2] = {INFINITY, INFINITY};
    TIME_BEST(seconds[0], solve_all(atoms, count, tolerance, false))
    TIME_BEST(seconds[1], solve_all(atoms, count, tolerance, true))
    return report(seconds, count, tolerance);
}

static int time_file(const char *path, size_t atoms) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        return EXIT_FAILURE;
    }
    size_t count = fread(numbers, 4 * atoms * sizeof *numbers, ATOMS_A_ROUND / atoms, file);
    fclose(file);
    double seconds = INFINITY;
    TIME_BEST(seconds, solve_all(atoms, count, 0, false))
    printf("%g %.17g\n", seconds / (double)count, costs[0][0]);
    return EXIT_SUCCESS;
}

int main(int count, char **words) {
    omp_set_num_threads(1);
    long atoms = count == 4 ? strtol(words[2], NULL, 10) : 0;
    if (count == 2 && strcmp(words[1], "bins") == 0) {
        return time_bins();
    }
    if (atoms >= 1 && atoms <= MOST_ATOMS) {
        return strcmp(words[1], "file") == 0 ? time_file(words[3], (size_t)atoms)
                                             : time_atoms((size_t)atoms, strtod(words[3], NULL));
    }
    fputs("usage: time_transport bins | atoms COUNT TOLERANCE | file COUNT PATH\n", stderr);
    return EXIT_FAILURE;
}
