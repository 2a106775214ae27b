/* One file's inverted file, as a search reads it. Its images have that file's own numbers. Once open, it is
 * safe from many threads. */
#ifndef GYRE_INDEX_INVERTED_INVERTED_FILE_H
#define GYRE_INDEX_INVERTED_INVERTED_FILE_H

#include "index/images.h"
#include "index/readers.h"
#include "index/words/vocabulary.h"

#include <stdatomic.h>

typedef struct InvertedFile InvertedFile;

/* Images that an unfinished run has not yet put in it are signed here, so all that is committed can be found.
 * Blocks that are read again stay in memory while `cache_room` has bytes left. With NULL for that, it only
 * tells which images there are, and cannot score. */
GyreStatus inverted_file_open(const Store *store, Readers *readers, atomic_llong *cache_room,
                              InvertedFile **result, GyreError *error);
void inverted_file_close(InvertedFile *file);

/* Every image's number is below this. */
size_t inverted_file_limit(const InvertedFile *file);

/* For each number below the limit, 1 over the root of 1 + that image's count of words of this kind. It is 0
 * where there is no image, or no list for the kind. */
const float *inverted_file_norms(const InvertedFile *file, FeatureKind kind);

enum { INVERTED_FILE_SAMPLES = 1024 };

/* Some evenly spaced images; returns how many. */
size_t inverted_file_sample(const InvertedFile *file, const ImageId **images);

/* Writes, for each number below the limit, how well the features' visual words agree with that image's: up to
 * 1 for the same features, near 0 for unrelated ones, and 0 where there is no image. Past `budget`
 * postings it leaves out some of the words, so that a search costs no more in a larger or duller collection.
 * `*share` is the part of them that it used. */
GyreStatus inverted_file_score(InvertedFile *file, const Features *features, FeatureKind kind, int words_each,
                               size_t budget, float *scores, float *share, GyreError *error);

#endif
