#include "engine/tidy/destination.h"

#include "base/error.h"
#include "base/path.h"

#include <stdio.h>
#include <stdlib.h>

static void widen_base(Destination *destination, const char *path) {
    char *base = destination->base;
    if (*base == '\0') {
        snprintf(base, sizeof destination->base, "%s", path);
    }
    while ((!path_is_within(path, base) || strcmp(path, base) == 0) && path_to_parent(base)) {
        /* Further up. */
    }
}

Destination destination_new(const char *folder, const FileList *paths, const Batches *batches) {
    Destination destination = {.folder = folder};
    for (size_t i = 0; i < paths->count; i++) {
        widen_base(&destination, paths->items[i].path);
    }
    for (size_t i = 0; i < batches->count; i++) {
        widen_base(&destination, batches->items[i].items[0].from);
    }
    return destination;
}

static bool assign(const Destination *destination, int number, Move *move) {
    const char *within = move->from + (strcmp(destination->base, "/") == 0 ? 0 : strlen(destination->base));
    const char *name = basename(within);
    char subfolder[32] = "";
    if (number > 1) {
        snprintf(subfolder, sizeof subfolder, "again-%d/", number);
    }
    free(move->to);
    if (asprintf(&move->to, "%s%.*s%s%s", destination->folder, (int)(name - within), within, subfolder,
                 name) < 0) {
        move->to = NULL;
    }
    return move->to != NULL;
}

GyreStatus destination_assign(const Destination *destination, Moves *batch, GyreError *error) {
    bool is_taken = true;
    for (int number = 1; is_taken; number++) {
        is_taken = false;
        for (size_t i = 0; i < batch->count; i++) {
            struct stat facts;
            if (!assign(destination, number, &batch->items[i])) {
                return FAIL_MEMORY(error);
            }
            is_taken |= lstat(batch->items[i].to, &facts) == 0;
        }
    }
    return GYRE_OK;
}
