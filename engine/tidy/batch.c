#include "engine/tidy/batch.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>

static void move_free(Move *move) {
    free(move->from);
    free(move->to);
    free(move->keeper);
}

GyreStatus moves_append(Moves *moves, Move move, GyreError *error) {
    if (move.from == NULL || !array_reserve(&moves->items, &moves->capacity, moves->count + 1, sizeof move)) {
        move_free(&move);
        return FAIL_MEMORY(error);
    }
    moves->items[moves->count++] = move;
    return GYRE_OK;
}

void moves_free(Moves *moves) {
    for (size_t i = 0; i < moves->count; i++) {
        move_free(&moves->items[i]);
    }
    free(moves->items);
    *moves = (Moves){0};
}

Moves *batches_append(Batches *batches) {
    if (!array_reserve(&batches->items, &batches->capacity, batches->count + 1, sizeof(Moves))) {
        return NULL;
    }
    batches->items[batches->count] = (Moves){0};
    return &batches->items[batches->count++];
}

void batches_free(Batches *batches) {
    for (size_t i = 0; i < batches->count; i++) {
        moves_free(&batches->items[i]);
    }
    free(batches->items);
    *batches = (Batches){0};
}
