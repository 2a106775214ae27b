#include "engine/tidy/apply.h"

#include "engine/duplicates/presence.h"
#include "engine/duplicates/rules/standing.h"
#include "engine/tidy/drive.h"
#include "engine/tidy/mover.h"
#include "engine/tidy/restore.h"

static GyreStatus check_file(const Observer *observer, Move *move, bool *is_sound, GyreError *error) {
    ContentHash found;
    move->mount_length = drive_mount_length(move->from);
    *is_sound = lstat(move->from, &move->facts) == 0;
    GyreStatus status =
        *is_sound ? content_hash_file(move->from, UINT64_MAX, &found, is_sound, error) : GYRE_OK;
    if (*is_sound && move->is_sidecar) {
        move->hash = found;
    }
    *is_sound = *is_sound && content_hashes_are_equal(&found, &move->hash);
    if (status == GYRE_OK && !*is_sound) {
        observer_warn(
            observer,
            "left '%s': it cannot be read, or no longer has the bytes that were indexed; see whether it "
            "is damaged",
            move->from);
    }
    return status;
}

static bool are_one_file(const char *first, const char *second) {
    struct stat facts[2];
    if (stat(first, &facts[0]) != 0 || stat(second, &facts[1]) != 0) {
        return false;
    }
    FileStamp stamps[2] = {file_stamp(&facts[0]), file_stamp(&facts[1])};
    return sightings_are_one_file(&stamps[0], &stamps[1]);
}

/* `path` is where the file is now. */
static GyreStatus check_keeper(const Observer *observer, const Move *move, const char *path, bool *is_sound,
                               GyreError *error) {
    GyreStatus status =
        content_hash_check_file(move->keeper, UINT64_MAX, &move->keeper_hash, is_sound, error);
    *is_sound = *is_sound && !are_one_file(move->keeper, path);
    if (status == GYRE_OK && !*is_sound) {
        observer_warn(observer,
                      path == move->from
                          ? "left '%s': its keeper '%s' is missing or has changed; see whether that is "
                            "damaged"
                          : "put '%s' back: its keeper '%s' went with it, so they are one file under "
                            "two paths; forget one of those with `gyre remove`",
                      move->from, move->keeper);
    }
    return status;
}

static GyreStatus check_keepers(const Observer *observer, const Moves *batch, bool has_moved, bool *are_sound,
                                GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && *are_sound && i < batch->count; i++) {
        const Move *move = &batch->items[i];
        status = move->is_sidecar
                     ? GYRE_OK
                     : check_keeper(observer, move, has_moved ? move->to : move->from, are_sound, error);
    }
    return status;
}

/* Sets `*count` to how many have moved. */
static GyreStatus move_files(const Observer *observer, const Moves *batch, size_t *count, GyreError *error) {
    for (*count = 0; *count < batch->count; ++*count) {
        const Move *move = &batch->items[*count];
        int failure = move_file(move->from, move->to, &move->hash, &move->facts);
        if (failure != 0) {
            GyreStatus status = move_failure_status(failure, move->from, move->to, error);
            if (status == GYRE_OK) {
                observer_warn(observer, "left '%s': cannot move it to '%s': %s; mend that, and tidy again",
                              move->from, move->to, move_failure_text(failure));
            }
            return status;
        }
    }
    return GYRE_OK;
}

GyreStatus batch_abandon(const Store *store, Journal *journal, const Moves *batch, bool *is_back,
                         GyreError *error) {
    Restoration restoration = {.observer = store->observer, .folder = journal->folder};
    GyreStatus status = batch_restore(&restoration, batch, is_back, error);
    return status == GYRE_OK ? journal_end(journal, !*is_back, error) : status;
}

GyreStatus batch_apply(const Store *store, Journal *journal, Moves *batch, bool *has_moved,
                       GyreError *error) {
    const Observer *observer = store->observer;
    bool is_safe = true;
    GyreStatus status = GYRE_OK;
    *has_moved = false;
    for (size_t i = 0; status == GYRE_OK && is_safe && i < batch->count; i++) {
        status = check_file(observer, &batch->items[i], &is_safe, error);
    }
    status = status == GYRE_OK ? check_keepers(observer, batch, false, &is_safe, error) : status;
    status = status == GYRE_OK && is_safe ? journal_begin(journal, store->path, batch, error) : status;
    if (status != GYRE_OK || !is_safe) {
        return status;
    }

    Moves moved = {.items = batch->items};
    status = move_files(observer, batch, &moved.count, error);
    is_safe = moved.count == batch->count;
    status = status == GYRE_OK ? check_keepers(observer, batch, true, &is_safe, error) : status;
    *has_moved = status == GYRE_OK && is_safe;
    if (*has_moved) {
        return journal_end(journal, true, error);
    }
    bool is_back = false;
    GyreStatus abandoned = batch_abandon(store, journal, &moved, &is_back, status == GYRE_OK ? error : NULL);
    return status == GYRE_OK ? abandoned : status;
}
