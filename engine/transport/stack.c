#include "engine/transport/stack.h"

#include "base/error.h"
#include "base/memory.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ATOMS = 1 << 30, LARGE_BYTES = 1 << 20, SMALL_BUCKET = 24 };

static const double LARGEST_WHOLE_MASS = 0x1p53;

typedef struct {
    double largest;
    bool is_whole;
} Masses;

static inline double mass_of(const GyreHistogram *histogram, size_t atom) {
    return histogram->masses != NULL ? histogram->masses[atom] : 1;
}

static GyreStatus survey_masses(const GyreHistogram *histogram, const char *name, Masses *found,
                                GyreError *error) {
    double largest = histogram->masses == NULL;
    bool is_whole = true;
    for (size_t i = 0; histogram->masses != NULL && i < histogram->count; i++) {
        double mass = histogram->masses[i];
        if (!(mass >= 0 && mass <= DBL_MAX)) {
            return FAIL(error, GYRE_ERROR_ARGUMENT, "mass %zu of `%s` is %g; use a finite mass of 0 or more",
                        i, name, mass);
        }
        largest = mass > largest ? mass : largest;
        is_whole = is_whole && mass <= LARGEST_WHOLE_MASS && mass == (double)(int64_t)mass;
    }
    *found = (Masses){largest, is_whole};
    return largest > 0
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_ARGUMENT, "all masses of `%s` are zero; give it some mass", name);
}

typedef struct {
    double *positions;
    int64_t *levels;
    uint32_t *origins;
} Arrays;

static bool reserve(Stack *stack, size_t count, Arrays *arrays) {
    size_t slots = count + 1 + LEVEL_PADDING;
    size_t size = slots * (sizeof(double) + sizeof(int64_t) + sizeof(uint32_t));
    if (size > stack->capacity) {
        free(stack->memory);
        stack->memory = size >= LARGE_BYTES ? array_new_large(size, 1) : malloc(size);
        stack->capacity = stack->memory != NULL ? size : 0;
    }
    if (stack->memory == NULL) {
        return false;
    }
    arrays->positions = stack->memory;
    arrays->levels = (int64_t *)(arrays->positions + slots);
    arrays->origins = (uint32_t *)(arrays->levels + slots);
    return true;
}

typedef struct {
    const GyreHistogram *histogram;
    double period;
    double buckets_a_unit;
} Source;

static int compare_origins(const void *first, const void *second, void *context) {
    const Source *source = context;
    uint32_t a = *(const uint32_t *)first;
    uint32_t b = *(const uint32_t *)second;
    int order = ORDER(histogram_position(source->histogram, a, source->period),
                      histogram_position(source->histogram, b, source->period));
    return order != 0 ? order : ORDER(a, b);
}

static inline size_t bucket_of(const Source *source, size_t atom) {
    size_t count = source->histogram->count;
    size_t bucket = (size_t)(int64_t)(histogram_position(source->histogram, atom, source->period) *
                                      source->buckets_a_unit);
    return bucket < count ? bucket : count - 1;
}

/* A bucket for each atom, so spread positions sort in linear time. The levels and the positions serve as
 * scratch space meanwhile. */
static void sort_atoms(Source source, const Arrays *arrays) {
    size_t count = source.histogram->count;
    int64_t *ends = arrays->levels;
    double *buckets = arrays->positions;
    memset(ends, 0, (count + 1) * sizeof *ends);
    for (size_t i = 0; i < count; i++) {
        buckets[i] = (double)bucket_of(&source, i);
        ends[(int64_t)buckets[i] + 1]++;
    }
    for (size_t i = 1; i < count; i++) {
        ends[i] += ends[i - 1];
    }
    for (size_t i = 0; i < count; i++) {
        arrays->origins[ends[(int64_t)buckets[i]]++] = (uint32_t)i;
    }
    for (int64_t bucket = 0, start = 0; bucket < (int64_t)count; start = ends[bucket++]) {
        if (ends[bucket] - start > SMALL_BUCKET) {
            qsort_r(arrays->origins + start, (size_t)(ends[bucket] - start), sizeof(uint32_t),
                    compare_origins, &source);
        }
    }

    for (size_t i = 0; i < count; i++) {
        uint32_t origin = arrays->origins[i];
        double position = histogram_position(source.histogram, origin, source.period);
        size_t place = i;
        for (; place > 0 && arrays->positions[place - 1] > position; place--) {
            arrays->positions[place] = arrays->positions[place - 1];
            arrays->origins[place] = arrays->origins[place - 1];
        }
        arrays->positions[place] = position;
        arrays->origins[place] = origin;
    }
}

static GyreStatus place_atoms(Source source, const char *name, const Arrays *arrays, GyreError *error) {
    const GyreHistogram *histogram = source.histogram;
    bool is_sorted = true;
    double previous = 0;
    for (size_t i = 0; i < histogram->count; i++) {
        if (histogram->positions != NULL && !isfinite(histogram->positions[i])) {
            return FAIL(error, GYRE_ERROR_ARGUMENT, "position %zu of `%s` is %g; use a finite position", i,
                        name, histogram->positions[i]);
        }
        arrays->positions[i] = histogram_position(histogram, i, source.period);
        arrays->origins[i] = (uint32_t)i;
        is_sorted &= arrays->positions[i] >= previous;
        previous = arrays->positions[i];
    }
    if (!is_sorted) {
        sort_atoms(source, arrays);
    }
    return GYRE_OK;
}

/* Stacks the masses, each times both factors, and drops those that come to nothing. Returns how many are
 * left; or 0 if the total passes LARGEST_TOTAL. */
static size_t pile_up(const GyreHistogram *histogram, double first_factor, double second_factor,
                      const Arrays *arrays) {
    size_t count = 0;
    int64_t level = 0;
    arrays->levels[0] = 0;
    for (size_t i = 0; i < histogram->count && level <= LARGEST_TOTAL; i++) {
        int64_t mass = (int64_t)(mass_of(histogram, arrays->origins[i]) * first_factor * second_factor);
        level += mass;
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): place_atoms has set them all. */
        arrays->positions[count] = arrays->positions[i];
        arrays->origins[count] = arrays->origins[i];
        arrays->levels[count + 1] = level;
        count += mass != 0;
    }
    return level <= LARGEST_TOTAL ? count : 0;
}

/* In four parts, each with Kahan's correction. */
static double sum_masses(const GyreHistogram *histogram, double factor) {
    double sums[4] = {0};
    double lost[4] = {0};
    for (size_t first = 0; first < histogram->count; first += 4) {
        for (size_t k = 0; k < 4; k++) {
            double term =
                (first + k < histogram->count ? mass_of(histogram, first + k) * factor : 0) - lost[k];
            double sum = sums[k] + term;
            lost[k] = (sum - sums[k]) - term;
            sums[k] = sum;
        }
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Rounding leaves the top a few parts in 10^16 off. The last atom that can bear the difference takes it. */
static void set_top(int64_t *levels, size_t count, int64_t total) {
    int64_t excess = levels[count] - total;
    size_t bearer = count;
    while (bearer > 1 && (levels[bearer] - levels[bearer - 1]) / 1024 <= llabs(excess)) {
        bearer--;
    }
    for (size_t i = bearer; i <= count; i++) {
        levels[i] -= excess;
    }
}

static bool whole_total_fits(const GyreHistogram *histogram, double largest) {
    return largest * (double)histogram->count <= 0x1p60 || sum_masses(histogram, 1) <= 0x1p61 * (1 - 1e-15);
}

GyreStatus stack_build(Stack *stack, const GyreHistogram *histogram, const char *name, double period,
                       GyreError *error) {
    if (histogram == NULL || histogram->count == 0 || histogram->count > MOST_ATOMS) {
        return FAIL(error, histogram != NULL && histogram->count > 0 ? GYRE_ERROR_LIMIT : GYRE_ERROR_ARGUMENT,
                    "`%s` has %zu atoms; give it 1 to %d", name, histogram != NULL ? histogram->count : 0,
                    MOST_ATOMS);
    }
    Masses masses;
    Arrays arrays;
    GyreStatus status = survey_masses(histogram, name, &masses, error);
    if (status == GYRE_OK) {
        status = reserve(stack, histogram->count, &arrays)
                     ? place_atoms((Source){histogram, period, (double)histogram->count / period}, name,
                                   &arrays, error)
                     : FAIL_MEMORY(error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    stack->is_whole = masses.is_whole && whole_total_fits(histogram, masses.largest);
    size_t count;
    if (stack->is_whole) {
        count = pile_up(histogram, 1, 1, &arrays);
    } else {
        /* A power of two brings huge and tiny masses into range with no rounding. */
        double factor = ldexp(1, -(int)fmax(logb(masses.largest), -1000));
        count = pile_up(histogram, factor, (double)REAL_TOTAL / sum_masses(histogram, factor), &arrays);
        set_top(arrays.levels, count, REAL_TOTAL);
    }
    side_close(arrays.positions, arrays.levels, count, period);
    stack->side = (Side){count, arrays.positions, arrays.levels};
    stack->total = arrays.levels[count];
    stack->origins = arrays.origins;
    return GYRE_OK;
}

void stack_free(Stack *stack) {
    free(stack->memory);
    *stack = (Stack){0};
}

Side stack_scale(const Stack *stack, int64_t total, int64_t *room) {
    Side side = stack->side;
    if (total == stack->total) {
        return side;
    }
    int64_t factor = total / stack->total;
    bool is_multiple = total % stack->total == 0;
    double ratio = (double)total / (double)stack->total;
    room[0] = 0;
    for (size_t i = 1; i <= side.count; i++) {
        int64_t level = is_multiple ? side.levels[i] * factor : (int64_t)((double)side.levels[i] * ratio);
        /* Every atom keeps some mass, and leaves some for those above it. */
        int64_t most = total - (int64_t)(side.count - i);
        room[i] = level <= room[i - 1] ? room[i - 1] + 1 : level < most ? level : most;
    }
    room[side.count] = total;
    memcpy(room + side.count + 1, side.levels + side.count + 1, LEVEL_PADDING * sizeof *room);
    side.levels = room;
    return side;
}
