/* The insides of a vocabulary: a tree of two levels, with as many words on each branch as it has branches. */
#ifndef GYRE_INDEX_WORDS_TREE_H
#define GYRE_INDEX_WORDS_TREE_H

#include "index/words/kernels.h"

struct Vocabulary {
    const WordKernels *kernels;
    int side;             /* the number of branches */
    Root *centres;        /* the branches', then the words' in order */
    Whitening *whitening; /* right after them, and with them the stored form; NULL in one from format 1 */
    CentreBlock *blocks;  /* the same centres */
};

/* A descriptor as the tree takes it. */
static inline void tree_point(const Vocabulary *vocabulary, const uint8_t *descriptor, Root *point) {
    vocabulary->kernels->take_root(descriptor, point);
    if (vocabulary->whitening != NULL) {
        vocabulary->kernels->whiten(vocabulary->whitening, point);
    }
}

static inline size_t tree_centre_count(int side) {
    return (size_t)side * (side + 1);
}

#endif
