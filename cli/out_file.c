#include "cli/out_file.h"

#include "base/memory.h"
#include "base/path.h"
#include "cli/out_names.h"
#include "cli/out_seal.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LOG_HEADER_SIZE = 32 };

static GyreStatus fail_to_write(const char *name, GyreError *error) {
    return FAIL(error, GYRE_ERROR_IO,
                "cannot write '%s': %s; name a place that exists, that you may write, and that has room",
                name, errno != 0 ? strerror(errno) : "a write failed");
}

static bool is_input(const Invocation *call, const struct stat *file, const char *name) {
    bool found = file_is_at(file, index_name(call)) || file_is_at(file, call->values[FLAG_PRESET]);
    for (size_t i = 0; !found && i < call->operand_count; i++) {
        /* The operand of `gyre backup` is the output itself. */
        found = call->operands[i] != name && file_is_at(file, call->operands[i]);
    }
    GyreTexts lists = flag_texts(call, FLAG_FILES_FROM);
    for (size_t i = 0; !found && i < lists.count; i++) {
        found = file_is_at(file, lists.items[i]);
    }
    return found;
}

/* The edits to an SQLite database may still be in its log. */
static bool has_logged_changes(const char *path) {
    char name[PATH_MAX + 16];
    struct stat log;
    snprintf(name, sizeof name, "%s-wal", path);
    return stat(name, &log) == 0 && log.st_size > LOG_HEADER_SIZE;
}

GyreStatus out_file_check(const Invocation *call, const char *name, GyreError *error) {
    struct stat earlier;
    if (stat(name, &earlier) != 0 || !S_ISREG(earlier.st_mode)) {
        return GYRE_OK;
    }
    if (is_input(call, &earlier, name)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "will not overwrite '%s': it is an input; choose another name", name);
    }
    /* An empty file, as mktemp makes, holds nothing to lose. */
    if (earlier.st_size == 0 || has_flag(call, FLAG_FORCE)) {
        return GYRE_OK;
    }
    char *path = path_resolve(name);
    if (path == NULL) {
        return FAIL_MEMORY(error);
    }
    SealState seal = seal_check(path);
    seal = seal == SEAL_INTACT && has_logged_changes(path) ? SEAL_BROKEN : seal;
    free(path);
    return seal == SEAL_INTACT
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_ARGUMENT,
                      "will not overwrite '%s': %s; choose another name, or add --force", name,
                      seal == SEAL_BROKEN ? "it has been changed since Gyre wrote it"
                                          : "it is not marked as a file that Gyre wrote");
}

static GyreStatus open_draft(OutFile *file, GyreError *error) {
    file->path = path_resolve(file->name);
    int folder_length = file->path != NULL ? (int)(strrchr(file->path, '/') - file->path) : 0;
    if (file->path == NULL || asprintf(&file->draft, "%.*s/.gyre-XXXXXX", folder_length, file->path) < 0) {
        file->draft = NULL;
        return FAIL_MEMORY(error);
    }
    int descriptor = mkstemp(file->draft);
    if (descriptor < 0) {
        return fail_to_write(file->name, error);
    }
    file->stream = fdopen(descriptor, "wb");
    if (file->stream == NULL) {
        close(descriptor);
        unlink(file->draft);
        return FAIL_MEMORY(error);
    }
    return GYRE_OK;
}

GyreStatus out_file_open(const Invocation *call, const char *name, OutFile *file, GyreError *error) {
    *file = (OutFile){.call = call, .name = name};
    struct stat earlier;
    if (stat(name, &earlier) == 0 && !S_ISREG(earlier.st_mode)) {
        file->stream = fopen(name, "wb");
        return file->stream != NULL ? GYRE_OK : fail_to_write(name, error);
    }
    GyreStatus status = out_file_check(call, name, error);
    if (status != GYRE_OK) {
        return status;
    }
    catch_signals();
    return open_draft(file, error);
}

GyreStatus out_database_open(const Invocation *call, const char *name, OutFile *file, GyreError *error) {
    *file = (OutFile){0};
    struct stat earlier;
    if (stat(name, &earlier) == 0 && !S_ISREG(earlier.st_mode)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot write a database to '%s': it is %s; name a file",
                    name, S_ISDIR(earlier.st_mode) ? "a folder" : "not a regular file");
    }
    GyreStatus status = out_name_check_not_index(call, name, error);
    status = status == GYRE_OK ? out_file_open(call, name, file, error) : status;
    file->is_database = true;
    return status;
}

/* SQLite would play the log of the database that was there into the new one. */
static void remove_logs(const char *path) {
    static const char *const endings[] = {"-shm", "-wal", "-journal"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char log[PATH_MAX + 16];
        snprintf(log, sizeof log, "%s%s", path, endings[i]);
        unlink(log);
    }
}

static mode_t mode_for(const char *path) {
    struct stat earlier;
    mode_t mask = umask(0);
    umask(mask);
    return stat(path, &earlier) == 0 ? earlier.st_mode & 0777 : 0666 & ~mask;
}

static GyreStatus put_in_place(const OutFile *file, GyreError *error) {
    /* A long run gives someone the time to edit what is there. */
    GyreStatus status = out_file_check(file->call, file->name, error);
    if (status != GYRE_OK) {
        return status;
    }
    seal_apply(file->draft, file->path);
    chmod(file->draft, mode_for(file->path));
    if (file->is_database) {
        remove_logs(file->path);
    }
    return rename(file->draft, file->path) == 0 ? GYRE_OK : fail_to_write(file->name, error);
}

GyreStatus out_file_close(OutFile *file, GyreStatus status, GyreError *error) {
    if (file->stream != NULL) {
        errno = 0;
        bool is_whole = fflush(file->stream) == 0 && !ferror(file->stream);
        is_whole = fclose(file->stream) == 0 && is_whole;
        if (status == GYRE_OK && caught_signal() != 0) {
            status = FAIL_CANCELLED(error);
        }
        if (status == GYRE_OK && !is_whole) {
            status = fail_to_write(file->name, error);
        }
        if (status == GYRE_OK && file->draft != NULL) {
            status = put_in_place(file, error);
        }
        if (status != GYRE_OK && file->draft != NULL) {
            unlink(file->draft);
        }
    }
    free(file->path);
    free(file->draft);
    *file = (OutFile){0};
    return status;
}

GyreStatus make_folder(const char *path, GyreError *error) {
    return path_make_folder(path) ? GYRE_OK : fail_to_write(path, error);
}
