#include "cli/tables/doubts.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* Names are compared in pairs, so only this many are. */
enum { MOST_COMPARED = 1000 };

/* With fewer terms, a sum comes about by chance. */
enum { FEWEST_TERMS = 3 };

/* Relative. It allows only for the rounding of the addition, since a looser test would pass by chance. */
static const double SUM_SLACK = 1e-9;

static double sum_of(const double *first, size_t count, size_t stride) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += first[i * stride];
    }
    return sum;
}

/* Whether each of `count` series of `length` numbers ends in the sum of the others. */
static bool end_in_sums(const double *numbers, size_t count, size_t series_stride, size_t length,
                        size_t stride) {
    bool are_sums = count > 1 && length > FEWEST_TERMS;
    for (size_t i = 0; are_sums && i < count; i++) {
        const double *series = numbers + i * series_stride;
        double last = series[(length - 1) * stride];
        are_sums = fabs(sum_of(series, length - 1, stride) - last) <= SUM_SLACK * last;
    }
    return are_sums;
}

/* Whole numbers that go up: one by one, or each more than the rest of its row. */
static bool begin_with_ids(const double *masses, size_t rows, size_t bins) {
    bool count_up = rows > 2;
    bool dominate = rows > 1 && bins > 2;
    for (size_t i = 0; i < rows; i++) {
        const double *row = masses + i * bins;
        double step = i > 0 ? row[0] - masses[(i - 1) * bins] : 1;
        if (row[0] != floor(row[0]) || step <= 0) {
            return false;
        }
        count_up &= step == 1;
        dominate &= row[0] > sum_of(row + 1, bins - 1, 1);
    }
    return count_up || dominate;
}

void doubt_rows(const Reader *reader) {
    Table *table = reader->table;
    size_t rows = table->count;
    size_t bins = table->mass_count / rows;
    if (table->names == NULL && table->positions == NULL && reader->hints->names == NULL &&
        begin_with_ids(table->masses, rows, bins)) {
        table_remark(table, true,
                     "its first column was read as masses, but it may name the rows; say which with --names "
                     "yes or --names no");
    }
    if (table->positions == NULL && end_in_sums(table->masses, rows, bins, bins, 1)) {
        table_remark(table, true,
                     "its last column is the sum of the others, and was read as a bin; to leave it out, head "
                     "it 'Total'");
    }
    if (end_in_sums(table->masses, bins, 1, rows, bins)) {
        table_remark(table, true,
                     "its last row is the sum of the others, and was read as a histogram; to leave it out, "
                     "name it 'Total'");
    }
}

static bool are_spelt_alike(const char *first, const char *second) {
    while (true) {
        first += strspn(first, " .");
        second += strspn(second, " .");
        if (*first == '\0' || tolower((unsigned char)*first) != tolower((unsigned char)*second)) {
            return *first == *second;
        }
        first++;
        second++;
    }
}

void doubt_groups(Table *table) {
    for (size_t i = 0; i < table->name_count && i < MOST_COMPARED; i++) {
        for (size_t k = 0; k < i; k++) {
            if (isalpha((unsigned char)*table->names[i]) &&
                are_spelt_alike(table->names[k], table->names[i])) {
                table_remark(table, true,
                             "'%.60s' and '%.60s' were read as two groups; if they are one, spell them alike",
                             table->names[k], table->names[i]);
                return;
            }
        }
    }
}

void doubt_header(const Reader *reader, const char *text) {
    Span header = span_trim(reader->dialect.header);
    Span above = {text, text};
    Lines lines = {.rest = text};
    while (lines_next(&lines) && lines.number < reader->dialect.data.number) {
        above = span_trim(lines.line);
    }
    if (reader->width == 1 && !has_outside_quotes(above, ' ') && heading_of(above) != HEADING_OTHER &&
        heading_of(header) == HEADING_OTHER) {
        table_remark(reader->table, true,
                     "'%.*s' on line %zu was read as a heading; if it is the first value, correct it",
                     SHOWN(header), lines.number);
    }
}
