/* Making, training and storing a vocabulary. */
#include "base/error.h"
#include "base/memory.h"
#include "base/outcome.h"
#include "index/words/clusters.h"
#include "index/words/tree.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_PER_WORD = 32, MAX_SAMPLES = 1 << 20 };

/* More words make the inverted file's lists shorter; fewer are kinder to views that differ much. */
static const struct {
    uint64_t from_features;
    int side;
} SIZES[] = {{0, 32}, {100000, 64}, {4000000, 128}, {32000000, 256}};

size_t vocabulary_words_for(uint64_t feature_count) {
    size_t step = COUNT_OF(SIZES) - 1;
    while (feature_count < SIZES[step].from_features) {
        step--;
    }
    return (size_t)SIZES[step].side * SIZES[step].side;
}

size_t vocabulary_sample_size(size_t word_count) {
    return word_count < MAX_SAMPLES / SAMPLES_PER_WORD ? word_count * SAMPLES_PER_WORD : MAX_SAMPLES;
}

static Vocabulary *vocabulary_new(int side, CpuLevel level) {
    Vocabulary *vocabulary = malloc(sizeof *vocabulary);
    if (vocabulary == NULL) {
        return NULL;
    }
    size_t count = tree_centre_count(side);
    *vocabulary = (Vocabulary){word_kernels(level), side, array_new(count, sizeof(Root)),
                               array_new(count / BLOCK_CENTRES, sizeof(CentreBlock))};
    if (vocabulary->centres == NULL || vocabulary->blocks == NULL) {
        vocabulary_delete(vocabulary);
        return NULL;
    }
    return vocabulary;
}

void vocabulary_delete(Vocabulary *vocabulary) {
    if (vocabulary != NULL) {
        free(vocabulary->centres);
        free(vocabulary->blocks);
        free(vocabulary);
    }
}

static GyreStatus train_branch(Vocabulary *vocabulary, int branch, const Root *points,
                               const uint8_t *branches, size_t count, GyreError *error) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += branches[i] == branch;
    }
    Root *members = array_new(size, sizeof *members);
    uint8_t *labels = array_new(size, sizeof *labels);
    GyreStatus status = members != NULL && labels != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0, taken = 0; status == GYRE_OK && i < count; i++) {
        if (branches[i] == branch) {
            members[taken++] = points[i];
        }
    }
    if (status == GYRE_OK) {
        status = clusters_find(vocabulary->kernels, members, size, vocabulary->side, 1, NULL,
                               vocabulary->centres + (size_t)(1 + branch) * vocabulary->side, labels, error);
    }
    free(members);
    free(labels);
    return status;
}

static GyreStatus train_tree(Vocabulary *vocabulary, const Training *training, Root *points,
                             uint8_t *branches, GyreError *error) {
#pragma omp parallel for num_threads(training->threads)
    for (size_t i = 0; i < training->count; i++) {
        vocabulary->kernels->take_root(training->descriptors + i * SIFT_SIZE, &points[i]);
    }
    Outcome outcome = {clusters_find(vocabulary->kernels, points, training->count, vocabulary->side,
                                     training->threads, training->observer, vocabulary->centres, branches,
                                     error),
                       error};
#pragma omp parallel for schedule(dynamic) num_threads(training->threads)
    for (int branch = 0; branch < vocabulary->side; branch++) {
        if (outcome_is_ok(&outcome)) {
            GyreError own;
            GyreStatus status = train_branch(vocabulary, branch, points, branches, training->count, &own);
            if (status == GYRE_OK) {
                status =
                    observer_progress(training->observer, "training", branch + 1, vocabulary->side, &own);
            }
            outcome_record(&outcome, status, &own);
        }
    }
    return outcome_status(&outcome);
}

GyreStatus vocabulary_train(const Training *training, Vocabulary **result, GyreError *error) {
    *result = NULL;
    int side = BLOCK_CENTRES;
    while (side < MAX_CENTRES && (size_t)side * side < training->word_count) {
        side *= 2;
    }
    Vocabulary *vocabulary = vocabulary_new(side, training->level);
    Root *points = array_new(training->count, sizeof *points);
    uint8_t *branches = array_new(training->count, sizeof *branches);
    GyreStatus status = vocabulary != NULL && points != NULL && branches != NULL
                            ? train_tree(vocabulary, training, points, branches, error)
                            : FAIL_MEMORY(error);
    free(points);
    free(branches);
    if (status != GYRE_OK) {
        vocabulary_delete(vocabulary);
        return status;
    }
    centres_to_blocks(vocabulary->centres, (int)tree_centre_count(side), vocabulary->blocks);
    *result = vocabulary;
    return GYRE_OK;
}

size_t vocabulary_word_count(const Vocabulary *vocabulary) {
    return (size_t)vocabulary->side * vocabulary->side;
}

const uint8_t *vocabulary_bytes(const Vocabulary *vocabulary, size_t *size) {
    *size = tree_centre_count(vocabulary->side) * sizeof(Root);
    return (const uint8_t *)vocabulary->centres;
}

GyreStatus vocabulary_from_bytes(const uint8_t *bytes, size_t size, CpuLevel level, Vocabulary **result,
                                 GyreError *error) {
    *result = NULL;
    int side = BLOCK_CENTRES;
    while (side < MAX_CENTRES && tree_centre_count(side) * sizeof(Root) < size) {
        side *= 2;
    }
    uint8_t all_bits = 0;
    for (size_t i = 0; i < size; i++) {
        all_bits |= bytes[i];
    }
    if (size != tree_centre_count(side) * sizeof(Root) || all_bits > MAX_ROOT_VALUE) {
        return FAIL(error, GYRE_ERROR_FORMAT, "its vocabulary is damaged");
    }

    Vocabulary *vocabulary = vocabulary_new(side, level);
    if (vocabulary == NULL) {
        return FAIL_MEMORY(error);
    }
    memcpy(vocabulary->centres, bytes, size);
    centres_to_blocks(vocabulary->centres, (int)tree_centre_count(side), vocabulary->blocks);
    *result = vocabulary;
    return GYRE_OK;
}
