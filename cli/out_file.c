#include "cli/out_file.h"

#include "base/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static GyreStatus fail_to_write(const char *name, GyreError *error) {
    return FAIL(error, GYRE_ERROR_IO,
                "cannot write '%s': %s; name a place that exists, that you may write, and that has room",
                name, errno != 0 ? strerror(errno) : "a write failed");
}

static bool is_at(const struct stat *file, const char *path) {
    struct stat other;
    return path != NULL && stat(path, &other) == 0 && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

static bool is_input(const Invocation *call, const struct stat *file) {
    bool found = is_at(file, index_name(call)) || is_at(file, call->values[FLAG_PRESET]);
    for (size_t i = 0; !found && i < call->operand_count; i++) {
        found = is_at(file, call->operands[i]);
    }
    return found;
}

/* Photos and databases have a NUL near their start, and text has none. */
static bool is_binary(const char *path) {
    char head[1024];
    FILE *file = fopen(path, "rb");
    size_t size = file != NULL ? fread(head, 1, sizeof head, file) : 0;
    if (file != NULL) {
        fclose(file);
    }
    return memchr(head, 0, size) != NULL;
}

static GyreStatus open_draft(OutFile *file, const struct stat *earlier, GyreError *error) {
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
    mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, earlier != NULL ? earlier->st_mode & 0777 : 0666 & ~mask);
    file->stream = fdopen(descriptor, "wb");
    if (file->stream == NULL) {
        close(descriptor);
        unlink(file->draft);
        return FAIL_MEMORY(error);
    }
    return GYRE_OK;
}

static GyreStatus open_file(const Invocation *call, const char *name, bool is_text, OutFile *file,
                            GyreError *error) {
    *file = (OutFile){.name = name};
    struct stat earlier;
    bool exists = stat(name, &earlier) == 0;
    if (exists && !S_ISREG(earlier.st_mode)) {
        file->stream = fopen(name, "wb");
        return file->stream != NULL ? GYRE_OK : fail_to_write(name, error);
    }
    if (exists && is_input(call, &earlier)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "will not overwrite '%s': it is an input; choose another name", name);
    }
    if (exists && is_text && is_binary(name)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "will not overwrite '%s': it is not a text file; choose another name", name);
    }
    catch_signals();
    return open_draft(file, exists ? &earlier : NULL, error);
}

GyreStatus out_file_open_text(const Invocation *call, const char *name, OutFile *file, GyreError *error) {
    return open_file(call, name, true, file, error);
}

GyreStatus out_file_open_binary(const Invocation *call, const char *name, OutFile *file, GyreError *error) {
    return open_file(call, name, false, file, error);
}

GyreStatus out_file_close(OutFile *file, GyreStatus status, GyreError *error) {
    if (file->stream != NULL) {
        errno = 0;
        bool is_whole = fflush(file->stream) == 0 && !ferror(file->stream);
        is_whole = fclose(file->stream) == 0 && is_whole;
        if (status == GYRE_OK && caught_signal() != 0) {
            status = FAIL_CANCELLED(error);
        }
        if (status == GYRE_OK &&
            (!is_whole || (file->draft != NULL && rename(file->draft, file->path) != 0))) {
            status = fail_to_write(file->name, error);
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
