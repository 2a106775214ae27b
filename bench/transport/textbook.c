#include "bench/transport/textbook.h"

#include <math.h>

typedef struct {
    size_t count;
    const double *positions;
    const double *levels; /* count + 1 running sums, from 0 to 1 */
} Marginal;

static Marginal accumulate(const GyreHistogram *histogram, double *levels) {
    levels[0] = 0;
    for (size_t i = 0; i < histogram->count; i++) {
        levels[i + 1] = levels[i] + histogram->masses[i];
    }
    for (size_t i = 1; i <= histogram->count; i++) {
        levels[i] /= levels[histogram->count];
    }
    return (Marginal){histogram->count, histogram->positions, levels};
}

typedef struct {
    double cost, slope;
} Value;

/* One merge of the two lists of levels gives both the cost and its slope. */
static Value evaluate(const Marginal *from, const Marginal *to, double period, double shift) {
    double turns = floor(shift);
    double offset = turns - shift;
    size_t j = 0;
    while (j + 1 < to->count && to->levels[j + 1] + offset <= 0) {
        j++;
    }
    Value value = {0, 0};
    double level = 0;
    for (size_t i = 0; i < from->count;) {
        double distance = to->positions[j] + turns * period - from->positions[i];
        double top = to->levels[j + 1] + offset;
        if (from->levels[i + 1] < top) {
            value.cost += (from->levels[i + 1] - level) * distance * distance;
            level = from->levels[++i];
            continue;
        }
        value.cost += (top - level) * distance * distance;
        level = top;
        if (++j == to->count) {
            j = 0;
            turns++;
            offset++;
        }
        double next = to->positions[j] + turns * period - from->positions[i];
        value.slope += next * next - distance * distance;
    }
    return value;
}

double textbook_cost(const GyreHistogram *from, const GyreHistogram *to, double period, double width,
                     double *room) {
    Marginal source = accumulate(from, room);
    Marginal target = accumulate(to, room + from->count + 1);
    double low = -1;
    double high = 1;
    while (high - low >= width) {
        double middle = (low + high) / 2;
        Value value = evaluate(&source, &target, period, middle);
        if (value.slope == 0) {
            return value.cost;
        }
        *(value.slope < 0 ? &low : &high) = middle;
    }

    Value left = evaluate(&source, &target, period, low);
    Value right = evaluate(&source, &target, period, high);
    double step = left.slope < right.slope
                      ? (left.cost - right.cost + right.slope * (high - low)) / (right.slope - left.slope)
                      : 0;
    return left.cost + left.slope * step;
}
