/* The inner loops of the vocabulary, one table for each vector level. All levels give the same bits. */
#ifndef GYRE_INDEX_WORDS_KERNELS_H
#define GYRE_INDEX_WORDS_KERNELS_H

#include "index/words/vocabulary.h"

enum {
    /* The length of a root: short enough that a dot product fits in 16 bits. */
    ROOT_LENGTH = 240,
    MAX_ROOT_VALUE = 127,
    BLOCK_CENTRES = 32,
    MAX_CENTRES = 256,
    QUAD = 4
};

/* Codes that differ in more bits give no vote. It would be a thousandth of a close code's. */
enum { MOST_VOTING_DISTANCE = 56 };

/* RootSIFT (Arandjelovic and Zisserman, CVPR 2012) in bytes: a descriptor or the centre of a cluster. */
typedef struct {
    uint8_t values[SIFT_SIZE];
} Root;

/* Vectors side by side, so that each lane of a register holds four values of one. */
typedef struct {
    _Alignas(64) int8_t quads[SIFT_SIZE / QUAD][BLOCK_CENTRES][QUAD];
} VectorBlock;

typedef struct {
    VectorBlock values;
    int32_t squares[BLOCK_CENTRES];
} CentreBlock;

/* A linear map that takes most of the correlation out of roots' values, so that no few directions rule their
 * distances. Its sums wrap at 16 bits. */
typedef struct {
    VectorBlock rows[SIFT_SIZE / BLOCK_CENTRES];
    int16_t mapped_mean[SIFT_SIZE];
} Whitening;

/* A row is at most this long, so that the sums fit. The others keep a whitened root's dot products within 16
 * bits. */
enum { WHITENING_ROW_LENGTH = 127, WHITENED_LENGTH = 64, WHITENED_MIDDLE = 20 };

typedef struct {
    _Alignas(64) uint16_t values[CODE_BITS];
} Residual;

/* A centre's number in the low byte; above it the squared distance, less the point's own squared length. */
typedef int32_t CentreKey;

static inline int key_centre(CentreKey key) {
    return (int)((uint32_t)key % MAX_CENTRES);
}

typedef struct {
    void (*take_root)(const uint8_t *descriptor, Root *root);

    /* Maps it, scales it to WHITENED_LENGTH, and adds WHITENED_MIDDLE to each value. */
    void (*whiten)(const Whitening *whitening, Root *root);

    /* The keys of the `wanted` nearest among `count` centres, which fill whole blocks, nearest first. */
    void (*nearest)(const CentreBlock *blocks, int count, const Root *point, int wanted, CentreKey *keys);

    /* Adds the point's difference from the centre. Sums wrap, which takes over a hundred like points. */
    void (*add_residual)(const Root *point, const Root *centre, Residual *residual);

    /* The signs of its Hadamard transform, after each value has been multiplied by that of `flips`. That
     * turns it at random, so that every bit tells about as much. */
    Code (*encode_residual)(const Residual *residual, const Residual *flips);

    /* Adds votes[the number of bits in which codes[i] differs from `code`] to scores[images[i]], up to
     * MOST_VOTING_DISTANCE. */
    void (*vote)(Code code, const Code *codes, const uint32_t *images, size_t count,
                 const float votes[CODE_BITS + 1], float *scores);
} WordKernels;

const WordKernels *word_kernels(CpuLevel level);

extern const WordKernels word_kernels_avx2;
extern const WordKernels word_kernels_avx512;

void vector_block_place(VectorBlock *block, int slot, const void *values);

/* `count` is a multiple of BLOCK_CENTRES. */
void centres_to_blocks(const Root *centres, int count, CentreBlock *blocks);

#endif
