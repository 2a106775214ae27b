#include "base/memory.h"
#include "cli/out_file.h"
#include "cli/output/plot.h"
#include "cli/tables/matrix.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static void record_move(Records *records, const Solved *solved, const GyreMove *move) {
    record_exact(records, "from", atom_position(solved, 0, move->from));
    record_exact(records, "to", atom_position(solved, 1, move->to));
    record_exact(records, "mass", move->mass);
    record_exact(records, "displacement", move->displacement);
}

static void print_solution(const Solved *solved, bool with_plan) {
    const GyreTransport *result = &solved->result;
    printf("distance  %.12g\ncost      %.12g\nshift     %.12g\nexact     %s\n",
           pow(result->cost, 1 / solved->cost.power), result->cost, result->shift,
           result->exact ? "yes" : "no: real masses, solved to the limit of rounding");
    if (with_plan) {
        printf("\n%12s %12s %12s %13s\n", "from", "to", "mass", "displacement");
    }
    for (const GyreMove *move = solved->moves; with_plan && move < solved->moves + solved->move_count;
         move++) {
        printf("%12.6g %12.6g %12.6g %+13.6g\n", atom_position(solved, 0, move->from),
               atom_position(solved, 1, move->to), move->mass, move->displacement);
    }
}

/* CSV has one kind of row: the moves if they are asked for, else the result. */
static void record_solution(Records *records, const Solved *solved, bool with_plan) {
    records_header(records, with_plan ? "from,to,mass,displacement" : "cost,distance,shift,exact");
    if (with_plan && records->format == FORMAT_CSV) {
        for (size_t i = 0; i < solved->move_count; i++) {
            record_begin(records);
            record_move(records, solved, &solved->moves[i]);
            record_end(records);
        }
        return;
    }
    record_begin(records);
    record_exact(records, "cost", solved->result.cost);
    record_exact(records, "distance", pow(solved->result.cost, 1 / solved->cost.power));
    record_exact(records, "shift", solved->result.shift);
    record_boolean(records, "exact", solved->result.exact);
    if (with_plan) {
        record_open(records, "plan", '[');
        for (size_t i = 0; i < solved->move_count; i++) {
            record_open(records, NULL, '{');
            record_move(records, solved, &solved->moves[i]);
            record_close(records, '}');
        }
        record_close(records, ']');
    }
    record_end(records);
}

/* Degrees or hours on a circle of length 1 give an answer, but hardly the one that was wanted. */
static void warn_of_period(Invocation *call, const Solved *solved) {
    for (int side = 0; side < 2 && !has_flag(call, FLAG_PERIOD); side++) {
        for (size_t atom = 0; atom < solved->histograms[side]->count; atom++) {
            if (fabs(atom_position(solved, side, atom)) >= 3) {
                warn(call,
                     "'%s' has the position %g, and the circle's length is 1; for degrees or hours add "
                     "--period 360 or "
                     "--period 24",
                     solved->names[side], atom_position(solved, side, atom));
                return;
            }
        }
    }
}

static GyreStatus solve_pair(Invocation *call, const Table tables[2], const GyreCost *cost,
                             GyreError *error) {
    const GyreHistogram *from = tables[0].histograms;
    const GyreHistogram *to = tables[1].histograms;
    Solved solved = {
        .names = {call->operands[0], call->operands[1]}, .histograms = {from, to}, .cost = *cost};
    warn_of_period(call, &solved);
    GyreStatus status;
    if (has_flag(call, FLAG_PLAN) || has_flag(call, FLAG_PLOT)) {
        solved.moves = array_new(from->count + to->count, sizeof(GyreMove));
        status = solved.moves != NULL ? gyre_transport_plan(from, to, cost, &solved.result, solved.moves,
                                                            &solved.move_count, error)
                                      : FAIL_MEMORY(error);
    } else {
        status = gyre_transport_solve(from, to, cost, &solved.result, error);
    }

    if (status == GYRE_OK && has_flag(call, FLAG_PLOT)) {
        OutFile file;
        status = out_file_open_text(call, call->values[FLAG_PLOT], &file, error);
        status = out_file_close(&file, status == GYRE_OK ? plot_write(file.stream, &solved, error) : status,
                                error);
    }
    if (status == GYRE_OK && call->records.format == FORMAT_TEXT) {
        print_solution(&solved, has_flag(call, FLAG_PLAN));
    } else if (status == GYRE_OK) {
        record_solution(&call->records, &solved, has_flag(call, FLAG_PLAN));
    }
    free(solved.moves);
    return status;
}

static GyreStatus read_flags(const Invocation *call, GyreCost *cost, TableHints *hints, GyreError *error) {
    const char *decimal = call->values[FLAG_DECIMAL];
    if (decimal != NULL && strcmp(decimal, "point") != 0 && strcmp(decimal, "comma") != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--decimal cannot be '%s'; use point or comma", decimal);
    }
    if (has_flag(call, FLAG_MATRIX) && (has_flag(call, FLAG_PLAN) || has_flag(call, FLAG_PLOT))) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--plan and --plot are for one pair of histograms; leave out --matrix");
    }
    if (!has_flag(call, FLAG_MATRIX) && call->operand_count < 2) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "too few arguments; write `gyre transport A B` or `gyre transport --matrix TABLE`");
    }
    if (call->operand_count == 2 && strcmp(call->operands[0], "-") == 0 &&
        strcmp(call->operands[1], "-") == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "standard input can be read only once; put one histogram in a file");
    }
    size_t threads = (size_t)omp_get_max_threads();
    GyreStatus status = flag_whole(call, FLAG_THREADS, 1, SIZE_MAX, &threads, error);
    omp_set_num_threads((int)threads);
    status = status == GYRE_OK ? flag_real(call, FLAG_POWER, 1, 1000, &cost->power, error) : status;
    status = status == GYRE_OK ? flag_real(call, FLAG_PERIOD, 1e-100, 1e100, &cost->period, error) : status;
    *hints = (TableHints){.decimal = decimal == NULL   ? 0
                                     : *decimal == 'p' ? '.'
                                                       : ',',
                          .has_labels = has_flag(call, FLAG_MATRIX),
                          .period = cost->period};
    return status;
}

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreCost cost = gyre_cost_default();
    TableHints hints;
    Table tables[2] = {{0}};
    GyreStatus status = read_flags(call, &cost, &hints, error);
    for (size_t i = 0; status == GYRE_OK && i < call->operand_count; i++) {
        hints.name = call->operands[i];
        status = table_read(&hints, &tables[i], error);
    }
    if (status == GYRE_OK) {
        status = call->operand_count != 2 || hints.has_labels
                     ? matrix_print(call, &tables[0], &tables[call->operand_count - 1], &cost, error)
                     : solve_pair(call, tables, &cost, error);
    }
    table_free(&tables[0]);
    table_free(&tables[1]);
    return status;
}

const Command command_transport = {
    .name = "transport",
    .operands = "A B",
    .least_operands = 1,
    .most_operands = 2,
    .flags = WITH(FLAG_POWER) | WITH(FLAG_PERIOD) | WITH(FLAG_PLAN) | WITH(FLAG_PLOT) | WITH(FLAG_MATRIX) |
             WITH(FLAG_DECIMAL),
    .summary = "optimal transport between two histograms on a circle",
    .details = "Finds the cheapest way to move the mass of one histogram onto another's, around a circle:\n"
               "of hues, wind directions, phases or times of day. A file has one column (masses on equally\n"
               "spaced bins) or two (position, mass), and - is standard input. The cost is for unit total\n"
               "mass, and the distance is its P-th root.\n",
    .examples = "  gyre transport --period 360 --plot wind.svg january.csv july.csv\n"
                "  gyre transport --period 24 --power 1 --plan weekday.csv sunday.csv\n"
                "  gyre transport --period 360 --matrix --format csv stations.csv\n",
    .run = run,
};
