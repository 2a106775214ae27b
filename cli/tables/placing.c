#include "cli/tables/placing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Fewer bins than FEWEST_ROUNDING_BINS are more likely a pattern in the samples than their rounding. */
enum { MOST_GRID_BINS = 3600, FEWEST_ROUNDING_BINS = 8 };

/* In bins: how far from its place a position may be that was written with few digits. */
static const double GRID_SLACK = 2e-3;

/* Relative. A period such as 2 pi may be written with four digits. */
static const double PERIOD_SLACK = 1e-3;

/* On the default circle of length 1, a position this large is likelier to be in degrees or hours. */
static const double FAR_POSITION = 3;

/* On a circle of at least this length, which is in degrees, positions up to a rounded 2 pi look like radians.
 */
static const double LEAST_DEGREE_PERIOD = 180;
static const double LARGEST_RADIAN = 2 * M_PI + 0.01;

static bool is_about(double value, double wanted) {
    return fabs(value - wanted) <= PERIOD_SLACK * wanted;
}

/* The length, in the table's unit, that becomes one period. */
static double length_of_turn(Unit unit, double period) {
    bool is_in_radians = is_about(period, 2 * M_PI) || is_about(period, M_PI);
    bool is_axial = period == 180 || is_about(period, M_PI);
    switch (unit) {
    case UNIT_DEGREES:
        return is_in_radians || period == 1 ? (is_axial ? 180 : 360) : period;
    case UNIT_RADIANS:
    case UNIT_COMPASS:
        return UNITS[unit].period / (is_axial ? 2 : 1);
    case UNIT_CLOCK:
        /* A clock's face, or minutes and seconds. */
        return period == 12 || period == 60 ? period : 24;
    default:
        return UNITS[unit].period > 0 ? UNITS[unit].period : period;
    }
}

static void remark_on_range(Table *table, double period, bool is_period_known) {
    size_t outliers = 0;
    double outlier = 0;
    double largest = 0;
    bool has_fractions = false;
    for (size_t i = 0; i < table->position_count; i++) {
        double position = table->positions[i];
        bool is_outside =
            is_period_known ? position < -period || position > 2 * period : fabs(position) >= FAR_POSITION;
        outlier = is_outside && outliers++ == 0 ? position : outlier;
        largest = fmax(largest, fabs(position));
        has_fractions |= position != floor(position);
    }
    if (outliers > 0 && !is_period_known) {
        table_remark(table, true,
                     "it has the position %g, and the circle's length is 1; for degrees or hours add "
                     "--period 360 or --period 24",
                     outlier);
    } else if (outliers > 0) {
        table_remark(table, true,
                     "%zu of its positions, such as %g, lay far outside the circle of length %g and were "
                     "wrapped around it; check --period, and write NA for a missing value",
                     outliers, outlier, period);
    } else if (table->unit == UNIT_PLAIN && period >= LEAST_DEGREE_PERIOD && has_fractions &&
               largest <= LARGEST_RADIAN) {
        table_remark(
            table, true,
            "no position is above %g, on a circle of length %g; if they are radians, use --period 2pi",
            largest, period);
    }
}

GyreStatus table_place(Table *table, double period, bool is_period_known, GyreError *error) {
    double turn = length_of_turn(table->unit, period);
    for (size_t i = 0; i < table->position_count; i++) {
        double start = table->positions[i];
        if (table->widths != NULL) {
            /* A range such as 350-10 goes across 0. */
            double width = table->widths[i] - start + (table->widths[i] < start ? turn : 0);
            if (!(width >= 0 && width <= turn)) {
                return FAIL(error, GYRE_ERROR_FORMAT,
                            "'%s': the range from %g to %g does not fit on a circle of length %g; give its "
                            "length with --period",
                            table->name, start, table->widths[i], turn);
            }
            start += width / 2 - (table->widths[i] < start && start + width / 2 >= turn ? turn : 0);
            table->widths[i] = fmin(turn == period ? width : width * period / turn, period);
        }
        table->positions[i] = turn == period ? start : start * period / turn;
        if (!isfinite(table->positions[i])) {
            return FAIL(error, GYRE_ERROR_FORMAT, "'%s': the position %g is too large; correct it",
                        table->name, start);
        }
    }
    remark_on_range(table, period, is_period_known);
    return GYRE_OK;
}

static bool lies_on_grid(const Table *table, double step) {
    for (size_t i = 1; i < table->position_count; i++) {
        double steps = (table->positions[i] - table->positions[0]) / step;
        if (!(fabs(steps - round(steps)) <= GRID_SLACK)) {
            return false;
        }
    }
    return true;
}

Grid table_grid(const Table *table, double period) {
    if (table->positions == NULL) {
        return (Grid){table->histograms[0].count, 0};
    }
    size_t stride = UNITS[table->unit].fewest_bins;
    size_t bins = stride > 0 ? stride : table->are_samples ? FEWEST_ROUNDING_BINS : 2;
    for (; bins <= MOST_GRID_BINS; bins += stride > 0 ? stride : 1) {
        double step = period / (double)bins;
        if (lies_on_grid(table, step)) {
            double origin = table->positions[0] - step * floor(table->positions[0] / step + GRID_SLACK);
            return (Grid){bins, fabs(origin) <= GRID_SLACK * step ? 0 : origin};
        }
    }
    return (Grid){0};
}

static const char *name_of_step(Unit unit, double period) {
    if (period == UNITS[unit].period) {
        return UNITS[unit].step;
    }
    return unit > UNIT_COMPASS ? "" : period == 360 ? "degrees" : period == 2 * M_PI ? "radians" : "";
}

void table_describe(const Table *table, double period, char *text, size_t size) {
    size_t atoms = table->histograms[0].count;
    size_t total = 0;
    bool are_alike = true;
    for (size_t i = 0; i < table->count; i++) {
        total += table->histograms[i].count;
        are_alike &= table->histograms[i].count == atoms;
    }

    char several[48] = "";
    char content[96];
    if (table->count > 1) {
        snprintf(several, sizeof several,
                 table->are_samples ? "%zu groups with "
                 : are_alike        ? "%zu histograms of "
                                    : "%zu histograms with ",
                 table->count);
    }
    const char *step = name_of_step(table->unit, period);
    size_t shown = table->are_samples || !are_alike ? total : atoms;
    const char *plural = shown == 1 ? "" : "s";
    if (table->are_samples) {
        snprintf(content, sizeof content, "%zu sample%s", shown, plural);
    } else if (table->widths != NULL) {
        snprintf(content, sizeof content, "%zu range%s", shown, plural);
    } else if (are_alike && table_grid(table, period).bins == atoms) {
        double width = period / (double)atoms;
        snprintf(content, sizeof content, "%zu bin%s of %g%s%.*s", atoms, plural, width,
                 *step != '\0' ? " " : "", (int)strlen(step) - (width == 1 && *step != '\0'), step);
    } else {
        snprintf(content, sizeof content, "%zu position%s", shown, plural);
    }

    bool may_be_angles = table->positions == NULL && table->count == 1 && table->source[0] == '\0';
    snprintf(text, size, "%s%s%s%s%s, period %g%s", several, content, table->unit > UNIT_PLAIN ? ", as " : "",
             table->unit > UNIT_PLAIN ? UNITS[table->unit].name : "", table->source, period,
             may_be_angles ? "; if the numbers are angles and not masses, add --samples" : "");
}
