#include "engine/parallel/communicator.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void codec_pack(const Codec *codec, const void *value, Packet *packet) {
    if (codec->pack != NULL) {
        codec->pack(value, packet);
    } else {
        packet_put(packet, value, codec->size);
    }
}

void *codec_unpack(const Codec *codec, const GyreEngine *engine, Bytes *bytes) {
    void *value = array_new_zeroed(codec->size, 1);
    if (value != NULL && codec->unpack == NULL) {
        memcpy(value, bytes_take(bytes).start, codec->size);
    } else if (value != NULL && !codec->unpack(engine, bytes, value)) {
        codec_delete(codec, value);
        return NULL;
    }
    return value;
}

void codec_delete(const Codec *codec, void *value) {
    if (value != NULL && codec->release != NULL) {
        codec->release(value);
    }
    free(value);
}

typedef struct {
    const Task *task;
    Bytes *inputs;
    size_t count, capacity;
    Packet *results;
} Share;

static Bytes share_input(void *context, size_t item) {
    return ((const Share *)context)->inputs[item];
}

static GyreStatus pack_result(void *context, size_t item, void *result, GyreError *error) {
    (void)item;
    const Share *share = context;
    codec_pack(&share->task->result, result, share->results);
    return share->results->is_short ? FAIL_MEMORY(error) : GYRE_OK;
}

GyreStatus share_run(const Collection *collection, const Task *task, const void *common, Bytes items,
                     int rank, Packet *results, GyreError *error) {
    Share share = {.task = task, .results = results};
    while (items.size > 0) {
        bool is_own = *(const int *)bytes_take(&items).start == rank;
        if (!array_reserve(&share.inputs, &share.capacity, share.count + 1, sizeof(Bytes))) {
            free(share.inputs);
            return FAIL_MEMORY(error);
        }
        share.inputs[share.count] = bytes_take(&items);
        share.count += is_own;
    }
    Batch batch = {task, common, share.count, &share, share_input, NULL, pack_result};
    GyreStatus status = batch_run_here(collection, &batch, error);
    free(share.inputs);
    return status;
}
