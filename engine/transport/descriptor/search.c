#include "engine/transport/descriptor/search.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* With fewer targets, pricing them all is as quick as the screen and its finalists. */
enum { FEWEST_SCREENED = STRIP_TARGETS };

/* The next query's finalists are gathered while these are priced, so that the stores have time to land. */
static void price_finalists(const RingKernels *kernels, const Rings *queries, size_t count,
                            const Rings *targets, size_t first, const Finalists *finalists, Nearest *nearest) {
    RingBlock blocks[2];
    for (size_t i = 0; i <= count; i++) {
        for (size_t slot = 0; i < count && slot < FINALISTS; slot++) {
            size_t target = first + finalists[i].targets[slot];
            ring_block_place(&blocks[i % 2], slot, &targets[target]);
            blocks[i % 2].labels[slot] = target;
        }
        if (i > 0) {
            Nearest found;
            kernels->find_nearest(&queries[i - 1], 1, &blocks[(i - 1) % 2], 1, &found);
            nearest[i - 1] = nearest_with(nearest_with(nearest[i - 1], found.best), found.second);
        }
    }
}

static bool search_screened(const RingKernels *kernels, const Rings *queries, size_t count,
                            const Rings *targets, size_t target_count, Nearest *nearest) {
    size_t shares = (target_count + MOST_SCREENED - 1) / MOST_SCREENED;
    void *room = array_new(strip_count(target_count / shares + 1) * STRIP_TARGETS, SCREEN_TARGET_BYTES);
    Finalists *finalists = array_new(count, sizeof *finalists);
    bool is_ready = room != NULL && finalists != NULL;
    memset(nearest, 0xff, count * sizeof *nearest);
    for (size_t share = 0; is_ready && share < shares; share++) {
        size_t first = target_count * share / shares;
        size_t end = target_count * (share + 1) / shares;
        kernels->screen(queries, count, targets + first, end - first, room, finalists);
        price_finalists(kernels, queries, count, targets, first, finalists, nearest);
    }
    free(room);
    free(finalists);
    return is_ready;
}

bool rings_search(CpuLevel level, RingSearch search, const Rings *queries, size_t count, const Rings *targets,
                  size_t target_count, Nearest *nearest) {
    const RingKernels *kernels = ring_kernels(level);
    if (search == SEARCH_SCREENED && target_count >= FEWEST_SCREENED) {
        return search_screened(kernels, queries, count, targets, target_count, nearest);
    }
    RingBlock *blocks = array_new(ring_block_count(target_count), sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    rings_to_blocks(targets, target_count, blocks);
    kernels->find_nearest(queries, count, blocks, ring_block_count(target_count), nearest);
    free(blocks);
    return true;
}
