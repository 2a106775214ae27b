#include "engine/parallel/leader.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/parallel/communicator.h"

#include <stdlib.h>

/* In one request. It bounds the results that wait to be finished. */
enum { ITEMS_A_RANK = 256 };

typedef struct {
    Packet packet;
    Bytes results; /* those that are left */
} Reply;

typedef struct {
    const Collection *collection;
    Communicator *communicator;
    const Batch *batch;
    size_t first, end; /* of its items */
    Reply *replies;    /* by rank */
} Round;

static int rank_of(const Round *round, size_t item) {
    return (int)(round->batch->rank(round->batch->context, item) % (size_t)round->communicator->size);
}

/* Returns where the items begin. */
static size_t write_request(const Round *round, Packet *request) {
    const GyreIndex *index = round->collection->index;
    const Catalog *catalog = round->collection->catalog;
    const Batch *batch = round->batch;
    RequestHead head = {.threads_asked = index->engine->threads_asked, .settings = index->engine->settings};
    while (round->communicator->tasks[head.task] != batch->task) {
        head.task++;
    }
    if (!batch->task->is_writer) {
        head.index_count = catalog_index_count(catalog);
        head.revision = catalog_totals(catalog)->revision;
    }
    packet_put(request, &head, sizeof head);
    for (size_t i = 0; i < head.index_count; i++) {
        packet_put_text(request, index->stores[i]->path);
    }
    codec_pack(&batch->task->common, batch->common, request);

    size_t start = request->size;
    for (size_t item = round->first; item < round->end; item++) {
        Bytes input = batch->input(batch->context, item);
        packet_put(request, &(int){rank_of(round, item)}, sizeof(int));
        packet_put(request, input.start, input.size);
    }
    return start;
}

/* Returns the first failure. */
static GyreStatus take_reply(const Round *round, int rank, GyreStatus status, GyreError *error) {
    Reply *reply = &round->replies[rank];
    round->communicator->receive(rank, &reply->packet);
    Bytes rest = packet_bytes(&reply->packet);
    const ReplyHead *head = bytes_take(&rest).start;
    for (Bytes warnings = bytes_take(&rest); warnings.size > 0;) {
        observer_warn(&round->collection->index->engine->observer, "%s",
                      (const char *)bytes_take(&warnings).start);
    }
    reply->results = bytes_take(&rest);
    if (status != GYRE_OK) {
        return status;
    }
    return reply->packet.size == 0   ? FAIL_MEMORY(error)
           : head->status != GYRE_OK ? FAIL(error, head->status, "rank %d: %s", rank, head->error.message)
                                     : GYRE_OK;
}

static GyreStatus exchange(const Round *round, GyreError *error) {
    Packet request = {0};
    size_t start = write_request(round, &request);
    if (request.is_short) {
        free(request.bytes);
        return FAIL_MEMORY(error);
    }
    pthread_mutex_lock(&round->communicator->mutex);
    round->communicator->send(packet_bytes(&request));
    Reply *own = &round->replies[0];
    GyreStatus status =
        share_run(round->collection, round->batch->task, round->batch->common,
                  (Bytes){request.bytes + start, request.size - start}, 0, &own->packet, error);
    own->results = packet_bytes(&own->packet);
    for (int rank = 1; rank < round->communicator->size; rank++) {
        status = take_reply(round, rank, status, error);
    }
    pthread_mutex_unlock(&round->communicator->mutex);
    free(request.bytes);
    return status;
}

static GyreStatus finish_items(const Round *round, GyreError *error) {
    const Batch *batch = round->batch;
    const Codec *codec = &batch->task->result;
    GyreStatus status = GYRE_OK;
    for (size_t item = round->first; status == GYRE_OK && item < round->end; item++) {
        void *result = codec_unpack(codec, round->collection->index->engine,
                                    &round->replies[rank_of(round, item)].results);
        status = result != NULL ? batch->finish(batch->context, item, result, error) : FAIL_MEMORY(error);
        codec_delete(codec, result);
    }
    return status;
}

GyreStatus leader_run(const Collection *collection, const Batch *batch, GyreError *error) {
    Communicator *communicator = collection->index->engine->communicator;
    size_t size = (size_t)communicator->size;
    Round round = {collection, communicator, batch, 0, 0, array_new_zeroed(size, sizeof(Reply))};
    GyreStatus status = round.replies != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (; status == GYRE_OK && round.first < batch->count; round.first = round.end) {
        round.end = min_size(round.first + size * ITEMS_A_RANK, batch->count);
        status = exchange(&round, error);
        status = status == GYRE_OK ? finish_items(&round, error) : status;
        for (size_t rank = 0; rank < size; rank++) {
            free(round.replies[rank].packet.bytes);
            round.replies[rank] = (Reply){0};
        }
    }
    free(round.replies);
    return status;
}
