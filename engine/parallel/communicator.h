/* Several processes on one job. Rank 0, the leader, runs the job as it would alone, and sends batches of
 * tasks to the workers. How bytes travel is not the engine's business; mpi/ does that. */
#ifndef GYRE_ENGINE_PARALLEL_COMMUNICATOR_H
#define GYRE_ENGINE_PARALLEL_COMMUNICATOR_H

#include "engine/parallel/tasks.h"

struct Communicator {
    int size;
    const Task *const *tasks; /* a request names one by its place here */
    /* Sends a request to all the workers. */
    void (*send)(Bytes request);
    /* Waits for one's reply to the last request. */
    void (*receive)(int rank, Packet *reply);
    pthread_mutex_t mutex; /* held from a request to its last reply */
};

/* A request is this, the paths of the indexes, the packed common value, and each item's rank and input. */
typedef struct {
    size_t task;
    int threads_asked;
    size_t index_count;
    int64_t revision; /* of the leader's catalog */
    Settings settings;
} RequestHead;

/* A reply is this, the warnings, and the packed results. */
typedef struct {
    GyreStatus status;
    GyreError error;
} ReplyHead;

void codec_pack(const Codec *codec, const void *value, Packet *packet);

/* A new value, or NULL when out of memory. */
void *codec_unpack(const Codec *codec, const GyreEngine *engine, Bytes *bytes);
void codec_delete(const Codec *codec, void *value);

/* Does the items of one rank, and packs their results. */
GyreStatus share_run(const Collection *collection, const Task *task, const void *common, Bytes items,
                     int rank, Packet *results, GyreError *error);

#endif
