/* Searches every part of a catalog by visual words, each on its own rank, and merges their hits. */
#ifndef GYRE_ENGINE_SEARCH_WORD_SEARCH_H
#define GYRE_ENGINE_SEARCH_WORD_SEARCH_H

#include "engine/parallel/tasks.h"
#include "engine/search/word_scores.h"

/* Gives each query as many hits as it wants, and after them any others that are the best of few. The caller
 * frees the items, also after a failure. */
GyreStatus word_search(const Collection *collection, const WordQuery *queries, size_t count, WordHits *hits,
                       GyreError *error);

/* Its steps, for a caller that deals out its own tasks. `word_hits_keep_best` comes after the last part. */
GyreStatus word_search_part(const Catalog *catalog, size_t part, WordQuery query, WordHits *hits,
                            GyreError *error);
GyreStatus word_hits_append(WordHits *hits, const WordHits *more, GyreError *error);
void word_hits_keep_best(WordHits *hits, size_t wanted);

void word_hits_pack(const void *value, Packet *packet);
bool word_hits_unpack(const GyreEngine *engine, Bytes *bytes, void *value);
void word_hits_free(void *value);
#define WORD_HITS_CODEC                                                                                      \
    { sizeof(WordHits), word_hits_pack, word_hits_unpack, word_hits_free }

#endif
