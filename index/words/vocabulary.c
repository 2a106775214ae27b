/* Making, training and storing a vocabulary. */
#include "base/error.h"
#include "base/memory.h"
#include "base/outcome.h"
#include "index/words/clusters.h"
#include "index/words/tree.h"
#include "index/words/whitening.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_PER_WORD = 64, MAX_SAMPLES = 1 << 20 };

/* More words make the inverted file's lists shorter; fewer are kinder to views that differ much. */
static const struct {
    uint64_t from_features;
    int side;
} SIZES[] = {{0, 32}, {75000, 64}, {240000, 128}, {12000000, 256}};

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

static size_t stored_size(int side, bool whitens) {
    return tree_centre_count(side) * sizeof(Root) + (whitens ? sizeof(Whitening) : 0);
}

static Vocabulary *vocabulary_new(int side, bool whitens, CpuLevel level) {
    Vocabulary *vocabulary = malloc(sizeof *vocabulary);
    if (vocabulary == NULL) {
        return NULL;
    }
    size_t count = tree_centre_count(side);
    *vocabulary = (Vocabulary){word_kernels(level), side, array_new(stored_size(side, whitens), 1), NULL,
                               array_new(count / BLOCK_CENTRES, sizeof(CentreBlock))};
    if (vocabulary->centres == NULL || vocabulary->blocks == NULL) {
        vocabulary_delete(vocabulary);
        return NULL;
    }
    vocabulary->whitening = whitens ? (Whitening *)(vocabulary->centres + count) : NULL;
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

static bool make_points(Vocabulary *vocabulary, const Training *training, Root *points) {
#pragma omp parallel for num_threads(training->threads)
    for (size_t i = 0; i < training->count; i++) {
        Root descriptor = points[i];
        vocabulary->kernels->take_root(descriptor.values, &points[i]);
    }
    if (!whitening_learn(points, training->count, vocabulary->whitening)) {
        return false;
    }
#pragma omp parallel for num_threads(training->threads)
    for (size_t i = 0; i < training->count; i++) {
        vocabulary->kernels->whiten(vocabulary->whitening, &points[i]);
    }
    return true;
}

static GyreStatus train_tree(Vocabulary *vocabulary, const Training *training, const Root *points,
                             uint8_t *branches, GyreError *error) {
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
    Vocabulary *vocabulary = vocabulary_new(side, true, training->level);
    Root *points = (Root *)training->descriptors;
    uint8_t *branches = array_new(training->count, sizeof *branches);
    GyreStatus status = vocabulary != NULL && branches != NULL && make_points(vocabulary, training, points)
                            ? train_tree(vocabulary, training, points, branches, error)
                            : FAIL_MEMORY(error);
    free(branches);
    if (status != GYRE_OK) {
        vocabulary_delete(vocabulary);
        return status;
    }
    centres_to_blocks(vocabulary->centres, (int)tree_centre_count(side), vocabulary->blocks);
    *result = vocabulary;
    return GYRE_OK;
}

Lists vocabulary_lists(const Vocabulary *vocabulary) {
    return (Lists){(size_t)vocabulary->side * vocabulary->side,
                   vocabulary->whitening != NULL ? FEATURE_KINDS : 1};
}

const uint8_t *vocabulary_bytes(const Vocabulary *vocabulary, size_t *size) {
    *size = stored_size(vocabulary->side, vocabulary->whitening != NULL);
    return (const uint8_t *)vocabulary->centres;
}

static bool is_sound(const Vocabulary *vocabulary) {
    const uint8_t *values = (const uint8_t *)vocabulary->centres;
    uint8_t all_bits = 0;
    for (size_t i = 0; i < stored_size(vocabulary->side, false); i++) {
        all_bits |= values[i];
    }
    return all_bits <= MAX_ROOT_VALUE;
}

GyreStatus vocabulary_from_bytes(const uint8_t *bytes, size_t size, CpuLevel level, Vocabulary **result,
                                 GyreError *error) {
    *result = NULL;
    int side = BLOCK_CENTRES;
    while (side < MAX_CENTRES && stored_size(side, true) < size) {
        side *= 2;
    }
    bool whitens = size == stored_size(side, true);
    if (size != stored_size(side, whitens)) {
        return FAIL(error, GYRE_ERROR_FORMAT, "its vocabulary is damaged");
    }

    Vocabulary *vocabulary = vocabulary_new(side, whitens, level);
    if (vocabulary == NULL) {
        return FAIL_MEMORY(error);
    }
    memcpy(vocabulary->centres, bytes, size);
    if (!is_sound(vocabulary)) {
        vocabulary_delete(vocabulary);
        return FAIL(error, GYRE_ERROR_FORMAT, "its vocabulary is damaged");
    }
    centres_to_blocks(vocabulary->centres, (int)tree_centre_count(side), vocabulary->blocks);
    *result = vocabulary;
    return GYRE_OK;
}
