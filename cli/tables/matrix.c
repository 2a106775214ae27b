#include "cli/tables/matrix.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "cli/output/escape.h"

#include <math.h>
#include <stdlib.h>

enum { CELLS_AT_ONCE = 1 << 21 };

/* Rows without names go by their numbers, from 1. */
static void write_name(Records *records, const Table *table, size_t row) {
    char number[24];
    snprintf(number, sizeof number, "%zu", row + 1);
    const char *name = table->names != NULL ? table->names[row] : number;
    if (records->format == FORMAT_TEXT) {
        write_for_terminal(stdout, name);
    } else {
        record_text(records, "name", name);
    }
}

static void write_header(Records *records, const Table *to) {
    if (records->format == FORMAT_JSON) {
        return;
    }
    record_begin(records);
    record_text(records, NULL, "");
    for (size_t column = 0; column < to->count; column++) {
        fputs(records->format == FORMAT_TEXT ? "\t" : "", stdout);
        write_name(records, to, column);
    }
    record_end(records);
}

static void write_row(Records *records, const Table *from, size_t row, const double *distances,
                      size_t count) {
    record_begin(records);
    write_name(records, from, row);
    if (records->format == FORMAT_TEXT) {
        for (size_t column = 0; column < count; column++) {
            printf("\t%.6g", distances[column]);
        }
    } else {
        record_numbers(records, "distances", distances, count);
    }
    record_end(records);
}

GyreStatus matrix_print(Invocation *call, const Table *from, const Table *to, const GyreCost *cost,
                        GyreError *error) {
    size_t step = min_size(CELLS_AT_ONCE / to->count + 1, from->count);
    double *cells = array_new(step * to->count, sizeof *cells);
    GyreStatus status = cells != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t first = 0; status == GYRE_OK && first < from->count && may_go_on(); first += step) {
        size_t rows = min_size(step, from->count - first);
        status = gyre_transport_matrix(from->histograms + first, rows, to->histograms, to->count, cost, cells,
                                       error);
        if (status == GYRE_OK && first == 0) {
            write_header(&call->records, to);
        }
        for (size_t i = 0; status == GYRE_OK && i < rows * to->count; i++) {
            cells[i] = pow(cells[i], 1 / cost->power);
        }
        for (size_t row = 0; status == GYRE_OK && row < rows; row++) {
            write_row(&call->records, from, first + row, cells + row * to->count, to->count);
        }
    }
    free(cells);
    return status;
}
