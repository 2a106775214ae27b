#include "engine/transport/monte_carlo.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "engine/transport/failure.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_DRAWS = 9999, DRAWS_A_BATCH = 32 };

static const double MOST_OBSERVATIONS = 1e9;

/* A draw that ties with the observed cost must count, though rounding may put it this share below. */
static const double TIE = 1e-9;

GyreStatus test_options_read(const GyreTestOptions *given, GyreTestOptions *options, GyreError *error) {
    *options = (GyreTestOptions){0};
    if (given != NULL && given->size <= sizeof given->size) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the options have no size; set it to sizeof(GyreTestOptions)");
    }
    for (size_t i = sizeof *options; given != NULL && i < given->size; i++) {
        if (((const char *)given)[i] != 0) {
            return FAIL(error, GYRE_ERROR_ARGUMENT,
                        "an option is set that this version lacks; update the library");
        }
    }
    if (given != NULL) {
        memcpy(options, given, min_size(given->size, sizeof *options));
    }
    options->draws = options->draws > 0 ? options->draws : DEFAULT_DRAWS;
    return GYRE_OK;
}

GyreStatus count_observations(const GyreHistogram *sample, const char *name, bool is_weighted, double *count,
                              GyreError *error) {
    *count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        double observations = observations_at(sample, i, is_weighted);
        if (observations != floor(observations)) {
            return FAIL(error, GYRE_ERROR_ARGUMENT,
                        "mass %zu of `%s` is %g, but a test needs to know how many observations there are; "
                        "give whole counts, or set `is_weighted`",
                        i, name, observations);
        }
        *count += observations;
    }
    if (*count > MOST_OBSERVATIONS) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "`%s` has %g observations, over the limit of %g; test a part of them", name, *count,
                    MOST_OBSERVATIONS);
    }
    return GYRE_OK;
}

GyreStatus monte_carlo_test(const NullModel *model, const GyreTestOptions *options, double observed,
                            GyreTest *test, GyreError *error) {
    Failure failure = {.error = error};
    uint64_t stream = random_next(&(Random){options->seed}) + options->first_draw;
    size_t reached = 0;
#pragma omp parallel reduction(+ : reached)
    {
        Workspace workspace = {.numbers = array_new(model->number_count, sizeof(double))};
#pragma omp for schedule(dynamic, DRAWS_A_BATCH)
        for (size_t i = 0; i < options->draws; i++) {
            /* Each draw has a generator of its own, so it does not matter which thread makes it. */
            Random random = {random_next(&(Random){stream + i})};
            GyreError cause;
            bool reaches = false;
            GyreStatus status =
                workspace.numbers != NULL
                    ? model->draw(model->context, &workspace, &random, observed * (1 - TIE), &reaches, &cause)
                    : FAIL_MEMORY(&cause);
            if (status != GYRE_OK) {
                failure_record(&failure, status, "draw", i, &cause);
            }
            reached += reaches;
        }
        solver_free(&workspace.solver);
        quantiles_free(&workspace.quantiles);
        free(workspace.numbers);
    }
    *test = (GyreTest){observed, (1 + (double)reached) / (1 + (double)options->draws), options->draws};
    return failure.status;
}
