/* `gyre transport --matrix`: the distance from each histogram of one table to each of the other. */
#include "base/memory.h"
#include "base/numbers.h"
#include "cli/output/escape.h"
#include "cli/transport/job.h"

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

/* From `rows` histograms of the first table, from `first` on, to all of the last. */
static GyreStatus price_arcs(const TransportJob *job, size_t first, size_t rows, size_t columns,
                             double *costs, GyreError *error) {
    size_t first_column = job_member_count(job) - columns;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < rows * columns; i++) {
        GyreTransport result = {0};
        status = job_solve_arcs(job, first + i / columns, first_column + i % columns, &result, error);
        costs[i] = result.cost;
    }
    return status;
}

GyreStatus transport_print_matrix(const TransportJob *job, GyreError *error) {
    Invocation *call = job->call;
    const Table *from = &job->tables[0];
    const Table *to = &job->tables[call->operand_count - 1];
    const GyreCost *cost = &job->cost;
    size_t step = min_size(CELLS_AT_ONCE / to->count + 1, from->count);
    double *cells = array_new(step * to->count, sizeof *cells);
    GyreStatus status = cells != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t first = 0; status == GYRE_OK && first < from->count && may_go_on(); first += step) {
        size_t rows = min_size(step, from->count - first);
        status = has_flag(call, FLAG_ARCS)
                     ? price_arcs(job, first, rows, to->count, cells, error)
                     : gyre_transport_matrix(from->histograms + first, rows, to->histograms, to->count, cost,
                                             cells, error);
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
