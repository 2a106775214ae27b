/* The screen, for the including file's Bytes and its operations on them. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H

#include "engine/transport/descriptor/nearest_loops.h"

enum { SKETCH_PLANES = 2 * SKETCH_ROWS, SKETCH_TILE_BLOCKS = 2 * TILE_BLOCKS };

static inline void screen_tile(const Sketch *sketch, const SketchBlock *blocks, size_t count,
                               Leaders leaders[BLOCK_VECTORS]) {
    Bytes query[SKETCH_PLANES];
#pragma GCC unroll 8
    for (int i = 0; i < SKETCH_PLANES; i++) {
        query[i] = repeat_eight((const uint8_t *)sketch + i * HALF_RINGS);
    }

    for (int vector = 0; vector < BLOCK_VECTORS; vector++) {
        int first = vector * VECTOR_TARGETS;
        Leaders own = leaders[vector];
        for (const SketchBlock *block = blocks; block < blocks + count; block++) {
            Words costs = {0};
#pragma GCC unroll 8
            for (int i = 0; i < SKETCH_PLANES; i++) {
                costs += (Words)bytes_distance(query[i], *(const Bytes *)block->planes[i][first]);
            }
            own = leaders_with(own, costs, &block->labels[first]);
        }
        leaders[vector] = own;
    }
}

static void screen(const Sketch *queries, size_t count, const SketchBlock *blocks, size_t block_count,
                   Finalists *finalists) {
    for (size_t first = 0; first < count; first += GROUP_QUERIES) {
        size_t size = min_size(GROUP_QUERIES, count - first);
        Leaders leaders[GROUP_QUERIES][BLOCK_VECTORS];
        memset(leaders, 0xff, sizeof leaders);
        for (size_t tile = 0; tile < block_count; tile += SKETCH_TILE_BLOCKS) {
            for (size_t i = 0; i < size; i++) {
                screen_tile(&queries[first + i], blocks + tile,
                            min_size(SKETCH_TILE_BLOCKS, block_count - tile), leaders[i]);
            }
        }
        for (size_t i = 0; i < size; i++) {
            for (int slot = 0; slot < BLOCK_TARGETS; slot++) {
                const Leaders *own = &leaders[i][slot / VECTOR_TARGETS];
                finalists[first + i].places[slot] = (Nearest){(uint32_t)own->best[slot % VECTOR_TARGETS],
                                                              (uint32_t)own->second[slot % VECTOR_TARGETS]};
            }
        }
    }
}

#endif
