/* `gyre transport` between two histograms. */
#include "base/memory.h"
#include "cli/out_file.h"
#include "cli/transport/job.h"

#include <math.h>
#include <stdlib.h>

/* What the flags add to a solution. */
typedef struct {
    double rotation; /* or NaN */
    GyreTest test;   /* of no draws, without --test */
    const char *why_inexact;
} Findings;

static void record_move(Records *records, const Solved *solved, const GyreMove *move) {
    record_exact(records, "from", atom_position(solved, 0, move->from));
    record_exact(records, "to", atom_position(solved, 1, move->to));
    record_exact(records, "mass", move->mass);
    record_exact(records, "displacement", move->displacement);
}

static void print_solution(const Solved *solved, const Findings *findings, bool with_plan) {
    const GyreTransport *result = &solved->result;
    printf("distance  %.12g\ncost      %.12g\nshift     %.12g\nexact     %s\n",
           pow(result->cost, 1 / solved->cost.power), result->cost, result->shift,
           result->exact ? "yes" : findings->why_inexact);
    if (!isnan(findings->rotation)) {
        printf("rotation  %.12g\ngap       %.3g\n", findings->rotation, result->gap);
    }
    if (findings->test.draws > 0) {
        printf("p-value   %.6g, from %zu permutations\n", findings->test.p_value, findings->test.draws);
    }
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
static void record_solution(Records *records, const Solved *solved, const Findings *findings,
                            bool with_plan) {
    records_header(records, with_plan                    ? "from,to,mass,displacement"
                            : !isnan(findings->rotation) ? "cost,distance,shift,exact,rotation,gap"
                            : findings->test.draws > 0   ? "cost,distance,shift,exact,p_value,draws"
                                                         : "cost,distance,shift,exact");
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
    if (!isnan(findings->rotation)) {
        record_exact(records, "rotation", findings->rotation);
        record_exact(records, "gap", solved->result.gap);
    }
    record_test(records, &findings->test);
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

static GyreStatus solve_points(const Invocation *call, Solved *solved, GyreError *error) {
    const GyreHistogram *from = solved->histograms[0];
    const GyreHistogram *to = solved->histograms[1];
    if (!has_flag(call, FLAG_PLAN) && !has_flag(call, FLAG_PLOT)) {
        return gyre_transport_solve(from, to, &solved->cost, &solved->result, error);
    }
    solved->moves = array_new(from->count + to->count, sizeof(GyreMove));
    return solved->moves != NULL ? gyre_transport_plan(from, to, &solved->cost, &solved->result,
                                                       solved->moves, &solved->move_count, error)
                                 : FAIL_MEMORY(error);
}

/* The plan and the plot then show `turned`, whose positions the caller frees. */
static GyreStatus solve_aligned(const Invocation *call, Solved *solved, GyreHistogram *turned,
                                double *rotation, GyreError *error) {
    const GyreHistogram *from = solved->histograms[0];
    GyreTransport best;
    GyreStatus status =
        gyre_transport_align(from, solved->histograms[1], &solved->cost, rotation, &best, error);
    if (status != GYRE_OK) {
        return status;
    }
    double *positions = array_new(from->count, sizeof *positions);
    if (positions == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < from->count; i++) {
        positions[i] =
            fmod(atom_position(solved, 0, i) + *rotation + solved->cost.period, solved->cost.period);
    }
    *turned = (GyreHistogram){from->count, positions, from->masses};
    solved->histograms[0] = turned;
    status = solve_points(call, solved, error);
    solved->result.gap = best.gap;
    solved->result.exact = false;
    return status;
}

static GyreStatus test_pair(const TransportJob *job, GyreTest *test, GyreError *error) {
    Member first = job_member(job, 0);
    Member second = job_member(job, 1);
    GyreTestOptions options = job->test_options;
    options.is_weighted = first.table->is_weighted || second.table->is_weighted;
    GyreStatus status = member_check_counts(first, options.is_weighted, error);
    status = status == GYRE_OK ? member_check_counts(second, options.is_weighted, error) : status;
    return status == GYRE_OK
               ? gyre_transport_test(first.histogram, second.histogram, &job->cost, &options, test, error)
               : status;
}

GyreStatus transport_print_pair(const TransportJob *job, GyreError *error) {
    Invocation *call = job->call;
    Solved solved = job_pose_pair(job);
    Findings findings = {.rotation = NAN, .why_inexact = "no: real masses, solved to the limit of rounding"};
    GyreHistogram turned = {0};
    GyreStatus status;
    if (has_flag(call, FLAG_ARCS)) {
        findings.why_inexact = "no: arcs, solved to the limit of rounding";
        status = job_solve_arcs(job, 0, 1, &solved.result, error);
    } else if (has_flag(call, FLAG_ALIGN)) {
        findings.why_inexact = "no: the best rotation costs at most the gap less";
        status = solve_aligned(call, &solved, &turned, &findings.rotation, error);
    } else {
        status = solve_points(call, &solved, error);
    }
    if (status == GYRE_OK && has_flag(call, FLAG_TEST)) {
        status = test_pair(job, &findings.test, error);
    }

    if (status == GYRE_OK && has_flag(call, FLAG_PLOT)) {
        OutFile file;
        catch_signals();
        status = out_file_open(call, call->values[FLAG_PLOT], &file, error);
        status = out_file_close(&file, status == GYRE_OK ? plot_write(file.stream, &solved, error) : status,
                                error);
    }
    if (status == GYRE_OK && call->records.format == FORMAT_TEXT) {
        print_solution(&solved, &findings, has_flag(call, FLAG_PLAN));
    } else if (status == GYRE_OK) {
        record_solution(&call->records, &solved, &findings, has_flag(call, FLAG_PLAN));
    }
    free(solved.moves);
    free((void *)turned.positions);
    return status;
}
