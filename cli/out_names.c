#include "cli/out_names.h"

#include "base/memory.h"
#include "base/path.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What the flags that name a folder write into it. */
static const struct {
    FlagId flag;
    const char *pattern;
} FOLDER_CONTENTS[] = {
    {FLAG_COLMAP, "/matches.txt"}, {FLAG_COLMAP, "/features/*.txt"}, {FLAG_HUGIN, "/panorama-*.pto"}};

static const char *const INDEX_ENDINGS[] = {"", "-wal", "-shm", "-journal", "-lock", "-rebuild*", "-shard*"};

bool file_is_at(const struct stat *file, const char *path) {
    struct stat other;
    return path != NULL && stat(path, &other) == 0 && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

static bool continues_with(const char *path, const char *start, const char *pattern) {
    size_t length = strlen(start);
    return strncmp(path, start, length) == 0 && fnmatch(pattern, path + length, 0) == 0;
}

GyreStatus out_name_check_not_index(const Invocation *call, const char *name, GyreError *error) {
    char *path = path_resolve(name);
    char *index = path_resolve(index_name(call));
    GyreStatus status = path != NULL && index != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(INDEX_ENDINGS); i++) {
        if (continues_with(path, index, INDEX_ENDINGS[i])) {
            status = FAIL(error, GYRE_ERROR_ARGUMENT,
                          "will not overwrite '%s': it is an input, as %sthe index; choose another name",
                          name, i > 0 ? "part of " : "");
        }
    }
    free(path);
    free(index);
    return status;
}

static bool names_a_folder(FlagId flag) {
    return strcmp(FLAGS[flag].argument, "FOLDER") == 0;
}

/* Whether the output of `flag` at `place` takes the name `path`. */
static bool takes_name(FlagId flag, const char *place, const char *path) {
    bool is_taken = path_is_within(place, path);
    for (size_t i = 0; i < COUNT_OF(FOLDER_CONTENTS); i++) {
        is_taken |=
            FOLDER_CONTENTS[i].flag == flag && continues_with(path, place, FOLDER_CONTENTS[i].pattern);
    }
    return is_taken;
}

static GyreStatus check_file_output(const Invocation *call, FlagId flag, char *const paths[FLAG_COUNT],
                                    GyreError *error) {
    const char *name = call->values[flag];
    for (FlagId other = 0; other < FLAG_COUNT; other++) {
        if (other != flag && paths[other] != NULL && takes_name(other, paths[other], paths[flag])) {
            return FAIL(error, GYRE_ERROR_ARGUMENT,
                        "--%s and --%s would both write '%s'; give each its own name", FLAGS[flag].name,
                        FLAGS[other].name, name);
        }
    }
    /* Who names /dev/stdout asks for just that. */
    struct stat output;
    if (fstat(STDOUT_FILENO, &output) == 0 && file_is_at(&output, name) && !path_is_within(name, "/dev") &&
        !path_is_within(name, "/proc")) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--%s and standard output would both write '%s'; give each its own name",
                    FLAGS[flag].name, name);
    }
    return GYRE_OK;
}

/* Any number of outputs may go to one device or pipe, such as /dev/null. */
static bool is_stream(const char *name) {
    struct stat file;
    return stat(name, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode);
}

GyreStatus out_names_check(const Invocation *call, GyreError *error) {
    char *paths[FLAG_COUNT] = {0};
    GyreStatus status = GYRE_OK;
    for (FlagId flag = 0; status == GYRE_OK && flag < FLAG_COUNT; flag++) {
        if ((OUTPUT_FLAGS & WITH(flag)) != 0 && has_flag(call, flag) && !is_stream(call->values[flag])) {
            paths[flag] = path_resolve(call->values[flag]);
            status = paths[flag] != NULL ? out_name_check_not_index(call, call->values[flag], error)
                                         : FAIL_MEMORY(error);
        }
    }
    for (FlagId flag = 0; status == GYRE_OK && flag < FLAG_COUNT; flag++) {
        status = paths[flag] != NULL && !names_a_folder(flag) ? check_file_output(call, flag, paths, error)
                                                              : GYRE_OK;
    }
    for (FlagId flag = 0; flag < FLAG_COUNT; flag++) {
        free(paths[flag]);
    }
    return status;
}
