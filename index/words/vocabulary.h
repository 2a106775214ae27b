/* Visual words, and an image's signature in them: the aggregated selective match kernel of Tolias, Avrithis
 * and Jegou (ICCV 2013). Once made, a vocabulary is only read, from any number of threads. */
#ifndef GYRE_INDEX_WORDS_VOCABULARY_H
#define GYRE_INDEX_WORDS_VOCABULARY_H

#include "base/cpu.h"
#include "base/observer.h"
#include "extract/features.h"

typedef struct Vocabulary Vocabulary;

enum { CODE_BITS = 128, MAX_WORDS_EACH = 8 };

/* The signs of the summed differences between an image's descriptors in one word and that word's centre. */
typedef struct {
    uint64_t bits[2];
} Code;

typedef struct {
    size_t count;
    uint32_t *words; /* as numbers of lists: rising, each once */
    Code *codes;
} Signature;

/* How many words suit a collection of this many features. It grows in steps, and stops growing. */
size_t vocabulary_words_for(uint64_t feature_count);

/* How many descriptors training wants for that many words. It makes do with fewer, even with none. */
size_t vocabulary_sample_size(size_t word_count);

typedef struct {
    uint8_t *descriptors; /* training overwrites them */
    size_t count;
    size_t word_count; /* from vocabulary_words_for */
    CpuLevel level;
    int threads;
    const Observer *observer;
} Training;

/* Seeded: the same descriptors give the same words. */
GyreStatus vocabulary_train(const Training *training, Vocabulary **result, GyreError *error);
void vocabulary_delete(Vocabulary *vocabulary);

/* The inverted file has a list for each kind of feature and each word: that kind's lists follow each other. A
 * vocabulary from format 1 knows only oriented features. */
typedef struct {
    size_t words;
    int kinds;
} Lists;

Lists vocabulary_lists(const Vocabulary *vocabulary);

static inline size_t lists_count(Lists lists) {
    return lists.words * (size_t)lists.kinds;
}

/* Its stored form, which lasts as long as the vocabulary. */
const uint8_t *vocabulary_bytes(const Vocabulary *vocabulary, size_t *size);

/* Fails with GYRE_ERROR_FORMAT if the bytes are no vocabulary. */
GyreStatus vocabulary_from_bytes(const uint8_t *bytes, size_t size, CpuLevel level, Vocabulary **result,
                                 GyreError *error);

/* Each feature counts toward its `words_each` nearest words: 1 for the index, a few for a query. */
GyreStatus vocabulary_sign(const Vocabulary *vocabulary, const Features *features, FeatureKind kind,
                           int words_each, Signature *signature, GyreError *error);
void signature_free(Signature *signature);

#endif
