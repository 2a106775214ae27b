#include "index/words/clusters.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 8 };

/* More points than this for each centre would hardly move it, and are only labelled at the end. */
enum { AMPLE_POINTS = 512 };

typedef struct {
    uint32_t sums[SIFT_SIZE];
    uint32_t count;
} Cluster;

static void label_points(const WordKernels *kernels, const Root *points, size_t count, size_t stride,
                         const CentreBlock *blocks, int centre_count, int threads, uint8_t *labels) {
#pragma omp parallel for schedule(dynamic, 1024) num_threads(threads) if (threads > 1)
    for (size_t i = 0; i < count; i += stride) {
        CentreKey key;
        kernels->nearest(blocks, centre_count, &points[i], 1, &key);
        labels[i] = (uint8_t)key_centre(key);
    }
}

static void gather_points(const Root *restrict points, size_t count, size_t stride, const uint8_t *labels,
                          Cluster *restrict clusters) {
    for (size_t i = 0; i < count; i += stride) {
        Cluster *cluster = &clusters[labels[i]];
        cluster->count++;
        for (int k = 0; k < SIFT_SIZE; k++) {
            cluster->sums[k] += points[i].values[k];
        }
    }
}

/* The mean of its points; an empty cluster starts anew from a random one. */
static Root next_centre(const Cluster *cluster, const Root *points, size_t count, Random *random) {
    if (cluster->count == 0) {
        return points[random_below(random, (uint32_t)count)];
    }
    Root centre;
    for (int k = 0; k < SIFT_SIZE; k++) {
        centre.values[k] = (uint8_t)((cluster->sums[k] + cluster->count / 2) / cluster->count);
    }
    return centre;
}

GyreStatus clusters_find(const WordKernels *kernels, const Root *points, size_t count, int centre_count,
                         int threads, const Observer *observer, Root *centres, uint8_t *labels,
                         GyreError *error) {
    if (count == 0) {
        memset(centres, 0, centre_count * sizeof *centres);
        return GYRE_OK;
    }
    Cluster *clusters = array_new_zeroed(centre_count, sizeof *clusters);
    CentreBlock *blocks = array_new(centre_count / BLOCK_CENTRES, sizeof *blocks);
    GyreStatus status = clusters != NULL && blocks != NULL ? GYRE_OK : FAIL_MEMORY(error);

    Random random = {count};
    for (int round = 0; status == GYRE_OK && round <= ROUNDS; round++) {
        for (int i = 0; i < centre_count; i++) {
            centres[i] = next_centre(&clusters[i], points, count, &random);
        }
        centres_to_blocks(centres, centre_count, blocks);
        size_t stride = round < ROUNDS ? count / ((size_t)centre_count * AMPLE_POINTS) + 1 : 1;
        label_points(kernels, points, count, stride, blocks, centre_count, threads, labels);
        memset(clusters, 0, centre_count * sizeof *clusters);
        gather_points(points, round < ROUNDS ? count : 0, stride, labels, clusters);
        if (observer != NULL) {
            status = observer_progress(observer, "clustering", round + 1, ROUNDS + 1, error);
        }
    }
    free(clusters);
    free(blocks);
    return status;
}
