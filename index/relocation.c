#include "index/relocation.h"

#include "base/error.h"
#include "base/path.h"
#include "index/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *folder_of(const Store *store) {
    char *folder = strdup(store->path);
    if (folder != NULL) {
        path_to_parent(folder);
    }
    return folder;
}

GyreStatus relocation_load(const Store *store, Database *database, RelocationRoot *relocation,
                           GyreError *error) {
    Rows rows = database_select(database, "SELECT home FROM state", NULL);
    *relocation = (RelocationRoot){strdup(rows_next(&rows) ? rows_text(&rows, 0) : ""), folder_of(store)};
    GyreStatus status = rows_end(&rows, GYRE_OK, error);
    if (relocation->old_root == NULL || relocation->new_root == NULL) {
        status = FAIL_MEMORY(error);
    }
    if (status != GYRE_OK || relocation->old_root[0] != '/' ||
        strcmp(relocation->old_root, relocation->new_root) == 0) {
        relocation_free(relocation);
        return status;
    }
    while (strcmp(strrchr(relocation->old_root, '/'), strrchr(relocation->new_root, '/')) == 0 &&
           path_to_parent(relocation->old_root)) {
        path_to_parent(relocation->new_root);
    }
    return GYRE_OK;
}

void relocation_free(RelocationRoot *relocation) {
    free(relocation->old_root);
    free(relocation->new_root);
    *relocation = (RelocationRoot){0};
}

static char *transplant(const char *path, const char *from, const char *to) {
    const char *rest = path + strlen(from);
    return path_join(to, rest + (*rest == '/'));
}

GyreStatus relocation_follow(const RelocationRoot *relocation, char **path, GyreError *error) {
    if (relocation->old_root == NULL || !path_is_within(*path, relocation->old_root) ||
        access(*path, F_OK) == 0) {
        return GYRE_OK;
    }
    char *moved = transplant(*path, relocation->old_root, relocation->new_root);
    if (moved == NULL) {
        return FAIL_MEMORY(error);
    }
    bool is_there = access(moved, F_OK) == 0;
    free(is_there ? *path : moved);
    *path = is_there ? moved : *path;
    return GYRE_OK;
}

GyreStatus relocation_trace_back(const RelocationRoot *relocation, char **path, GyreError *error) {
    if (relocation->old_root == NULL || !path_is_within(*path, relocation->new_root)) {
        return GYRE_OK;
    }
    char *earlier = transplant(*path, relocation->new_root, relocation->old_root);
    if (earlier == NULL) {
        return FAIL_MEMORY(error);
    }
    free(*path);
    *path = earlier;
    return GYRE_OK;
}

static GyreStatus rewrite_path(Database *database, const RelocationRoot *relocation, const FileRecord *file,
                               GyreError *error) {
    FileRecord moved = *file;
    moved.path = strdup(file->path);
    GyreStatus status =
        moved.path != NULL ? relocation_follow(relocation, &moved.path, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK && strcmp(moved.path, file->path) != 0) {
        status = files_put(database, &moved, error);
        status = status == GYRE_OK ? files_remove(database, file->path, error) : status;
    }
    free(moved.path);
    return status;
}

GyreStatus relocation_update(Store *store, GyreError *error) {
    RelocationRoot relocation;
    FileList files = {0};
    char *folder = folder_of(store);
    GyreStatus status = relocation_load(store, store->database, &relocation, error);
    if (status == GYRE_OK && relocation.old_root != NULL) {
        status = files_within(store->database, relocation.old_root, &files, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        status = rewrite_path(store->database, &relocation, &files.items[i], error);
    }
    if (status == GYRE_OK) {
        status = folder != NULL
                     ? database_run(store->database, "UPDATE state SET home = ?", VALUES(TEXT(folder)), error)
                     : FAIL_MEMORY(error);
    }
    free(folder);
    file_list_free(&files);
    relocation_free(&relocation);
    return status;
}
