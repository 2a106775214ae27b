/* The insides of a vocabulary: a tree of two levels, with as many words on each branch as it has branches. */
#ifndef GYRE_INDEX_WORDS_TREE_H
#define GYRE_INDEX_WORDS_TREE_H

#include "index/words/kernels.h"

struct Vocabulary {
    const WordKernels *kernels;
    int side;            /* the number of branches */
    Root *centres;       /* the branches', then the words' in order; this is the stored form */
    CentreBlock *blocks; /* the same centres */
};

static inline size_t tree_centre_count(int side) {
    return (size_t)side * (side + 1);
}

#endif
