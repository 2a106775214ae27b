#include "engine/tidy/restore.h"

#include "base/error.h"
#include "base/path.h"
#include "engine/duplicates/presence.h"
#include "engine/tidy/drive.h"
#include "engine/tidy/mover.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static bool exists(const char *path) {
    struct stat facts;
    return lstat(path, &facts) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

GyreStatus move_failure_status(int failure, const char *from, const char *to, GyreError *error) {
    if (failure == ENOSPC || failure == EDQUOT) {
        return FAIL(
            error, GYRE_ERROR_IO,
            "cannot move '%s' to '%s': %s; nothing is lost, so make room and run the same command again",
            from, to, move_failure_text(failure));
    }
    return failure == ENOMEM ? FAIL_MEMORY(error) : GYRE_OK;
}

/* A move across file systems was cut short, and left the file whole in both places. */
static GyreStatus is_in_both_places(const Move *move, bool *is_so, GyreError *error) {
    struct stat facts;
    *is_so = lstat(move->from, &facts) == 0 && facts.st_mtim.tv_sec == move->facts.st_mtim.tv_sec &&
             !presence_may_be_one_file(move->from, move->to);
    return *is_so ? content_hash_check_file(move->from, UINT64_MAX, &move->hash, is_so, error) : GYRE_OK;
}

/* Sets `*obstacle` if there is one. */
static GyreStatus find_obstacle(const Move *move, const char **obstacle, GyreError *error) {
    bool is_clear = false;
    GyreStatus status = content_hash_check_file(move->to, UINT64_MAX, &move->hash, &is_clear, error);
    const char *cause = "it has changed since it was moved, or cannot be read";
    if (is_clear && exists(move->from)) {
        status = is_in_both_places(move, &is_clear, error);
        cause = "another file has taken its name";
    } else if (is_clear) {
        is_clear = drive_is_present(move->from, move->mount_length);
        cause = "its drive seems to be unplugged";
    }
    *obstacle = is_clear ? NULL : cause;
    return status;
}

static void remove_empty_folders(const char *top, const char *path) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    while (path_to_parent(folder) && strlen(folder) > strlen(top) &&
           (rmdir(folder) == 0 || errno == ENOENT)) {
        /* Further up. */
    }
}

static GyreStatus move_back(Restoration *restoration, const Move *move, bool *is_back, GyreError *error) {
    int failure = !exists(move->from)     ? move_file(move->to, move->from, &move->hash, &move->facts)
                  : unlink(move->to) == 0 ? 0
                                          : errno;
    GyreStatus status = move_failure_status(failure, move->to, move->from, error);
    if (status == GYRE_OK && failure != 0) {
        observer_warn(restoration->observer, "cannot move '%s' back to '%s': %s; mend that, and undo again",
                      move->to, move->from, move_failure_text(failure));
    }
    *is_back = failure == 0;
    GyreRelocation relocation = {move->to, move->from, NULL, "restored", (uint64_t)move->facts.st_size};
    if (*is_back && restoration->callback != NULL && !restoration->is_stopped &&
        !restoration->callback(restoration->user, &relocation)) {
        restoration->is_stopped = true;
    }
    return status;
}

GyreStatus batch_restore(Restoration *restoration, const Moves *batch, bool *is_back, GyreError *error) {
    GyreStatus status = GYRE_OK;
    *is_back = true;
    for (size_t i = 0; status == GYRE_OK && *is_back && i < batch->count; i++) {
        const Move *move = &batch->items[i];
        const char *obstacle = NULL;
        move_discard_part(move->from);
        move_discard_part(move->to);
        status = exists(move->to) ? find_obstacle(move, &obstacle, error) : GYRE_OK;
        if (status == GYRE_OK && obstacle != NULL) {
            observer_warn(restoration->observer, "left '%s'%s where it is: %s; it came from '%s'", move->to,
                          batch->count > 1 ? ", and the files that belong with it," : "", obstacle,
                          move->from);
            *is_back = false;
        }
    }
    for (size_t i = 0; status == GYRE_OK && *is_back && i < batch->count; i++) {
        const Move *move = &batch->items[i];
        restoration->missing += !exists(move->to) && !exists(move->from);
        status = exists(move->to) ? move_back(restoration, move, is_back, error) : GYRE_OK;
        remove_empty_folders(restoration->folder, move->to);
    }
    return status;
}
