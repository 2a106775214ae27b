/* From an image's features to its words and their codes. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "index/words/tree.h"

#include <stdlib.h>

/* Branches searched for a feature's words: the nearest word is often not on the nearest branch. */
enum { PROBES = 4 };

/* Any bits would do, but stored codes depend on them. */
static const uint64_t SIGN_FLIPS[2] = {0x9e3779b97f4a7c15U, 0xbf58476d1ce4e5b9U};

/* A word in the high half and a feature in the low one, so that sorting brings a word's features together. */
typedef uint64_t Assignment;

/* The branches that a feature's words are sought on, and the nearest words of each. */
typedef struct {
    CentreKey branches[PROBES];
    CentreKey words[PROBES][MAX_WORDS_EACH];
} Probes;

/* Branch by branch, so that each one's words are fetched into the cache only once. `order` has room for every
 * probe. */
static void probe_branches(const Vocabulary *vocabulary, const Root *roots, int count, int words_each,
                           Probes *probes, uint32_t *order) {
    int side = vocabulary->side;
    uint32_t starts[MAX_CENTRES + 1] = {0};
    for (int i = 0; i < count; i++) {
        vocabulary->kernels->nearest(vocabulary->blocks, side, &roots[i], PROBES, probes[i].branches);
        for (int probe = 0; probe < PROBES; probe++) {
            starts[key_centre(probes[i].branches[probe]) + 1]++;
        }
    }
    for (int branch = 1; branch < side; branch++) {
        starts[branch] += starts[branch - 1];
    }
    for (int i = 0; i < count * PROBES; i++) {
        order[starts[key_centre(probes[i / PROBES].branches[i % PROBES])]++] = (uint32_t)i;
    }
    for (int i = 0; i < count * PROBES; i++) {
        uint32_t feature = order[i] / PROBES;
        uint32_t probe = order[i] % PROBES;
        const CentreBlock *words =
            vocabulary->blocks + (1 + key_centre(probes[feature].branches[probe])) * side / BLOCK_CENTRES;
        vocabulary->kernels->nearest(words, side, &roots[feature], words_each, probes[feature].words[probe]);
    }
}

static void assign(int side, const Probes *probes, uint32_t feature, int words_each,
                   Assignment *assignments) {
    int taken[PROBES] = {0};
    for (int k = 0; k < words_each; k++) {
        int best = 0;
        for (int probe = 1; probe < PROBES; probe++) {
            best = probes->words[probe][taken[probe]] < probes->words[best][taken[best]] ? probe : best;
        }
        int word = key_centre(probes->branches[best]) * side + key_centre(probes->words[best][taken[best]++]);
        assignments[k] = (Assignment)word << 32 | feature;
    }
}

/* Two stable passes over the bytes of the word, which has 16 bits at most. */
static void sort_by_word(Assignment *assignments, Assignment *spare, size_t count) {
    for (int shift = 32; shift < 48; shift += 8) {
        const Assignment *from = shift == 32 ? assignments : spare;
        Assignment *to = shift == 32 ? spare : assignments;
        size_t starts[257] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(uint8_t)(from[i] >> shift) + 1]++;
        }
        for (int digit = 1; digit < 256; digit++) {
            starts[digit] += starts[digit - 1];
        }
        for (size_t i = 0; i < count; i++) {
            to[starts[(uint8_t)(from[i] >> shift)]++] = from[i];
        }
    }
}

static void aggregate(const Vocabulary *vocabulary, const Root *roots, const Assignment *assignments,
                      size_t count, FeatureKind kind, Signature *signature) {
    uint32_t first_list = (uint32_t)(kind * vocabulary_lists(vocabulary).words);
    Residual flips;
    for (int i = 0; i < CODE_BITS; i++) {
        flips.values[i] = (SIGN_FLIPS[i / 64] >> i % 64 & 1) != 0 ? UINT16_MAX : 1;
    }
    for (size_t next = 0; next < count;) {
        uint32_t word = (uint32_t)(assignments[next] >> 32);
        const Root *centre = &vocabulary->centres[vocabulary->side + word];
        Residual residual = {0};
        for (; next < count && assignments[next] >> 32 == word; next++) {
            vocabulary->kernels->add_residual(&roots[(uint32_t)assignments[next]], centre, &residual);
        }
        signature->words[signature->count] = first_list + word;
        signature->codes[signature->count++] = vocabulary->kernels->encode_residual(&residual, &flips);
    }
}

GyreStatus vocabulary_sign(const Vocabulary *vocabulary, const Features *features, FeatureKind kind,
                           int words_each, Signature *signature, GyreError *error) {
    words_each = clamp_int(words_each, 1, MAX_WORDS_EACH);
    size_t count = (size_t)features->count * words_each;
    Root *roots = array_new(features->count, sizeof *roots);
    Assignment *assignments = array_new(2 * count, sizeof *assignments);
    *signature = (Signature){0, array_new(count, sizeof(uint32_t)), array_new(count, sizeof(Code))};
    Probes *probes = array_new(features->count, sizeof *probes);
    uint32_t *order = array_new(features->count, PROBES * sizeof *order);
    bool ready = roots != NULL && probes != NULL && order != NULL && assignments != NULL &&
                 signature->words != NULL && signature->codes != NULL;

    if (ready) {
        for (int i = 0; i < features->count; i++) {
            tree_point(vocabulary, features_descriptor(features, i), &roots[i]);
        }
        probe_branches(vocabulary, roots, features->count, words_each, probes, order);
        for (int i = 0; i < features->count; i++) {
            assign(vocabulary->side, &probes[i], i, words_each, assignments + (size_t)i * words_each);
        }
        sort_by_word(assignments, assignments + count, count);
        aggregate(vocabulary, roots, assignments, count, kind, signature);
    } else {
        signature_free(signature);
    }
    free(roots);
    free(probes);
    free(order);
    free(assignments);
    return ready ? GYRE_OK : FAIL_MEMORY(error);
}

void signature_free(Signature *signature) {
    free(signature->words);
    free(signature->codes);
    *signature = (Signature){0};
}
