#include "index/home.h"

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

GyreStatus home_load(const Store *store, Database *database, Home *home, GyreError *error) {
    Rows rows = database_select(database, "SELECT home FROM state", NULL);
    *home = (Home){strdup(rows_next(&rows) ? rows_text(&rows, 0) : ""), folder_of(store)};
    GyreStatus status = rows_end(&rows, GYRE_OK, error);
    if (home->then == NULL || home->now == NULL) {
        status = FAIL_MEMORY(error);
    }
    if (status != GYRE_OK || home->then[0] != '/' || strcmp(home->then, home->now) == 0) {
        home_free(home);
        return status;
    }
    while (strcmp(strrchr(home->then, '/'), strrchr(home->now, '/')) == 0 && path_to_parent(home->then)) {
        path_to_parent(home->now);
    }
    return GYRE_OK;
}

void home_free(Home *home) {
    free(home->then);
    free(home->now);
    *home = (Home){0};
}

static char *transplant(const char *path, const char *from, const char *to) {
    const char *rest = path + strlen(from);
    return path_join(to, rest + (*rest == '/'));
}

GyreStatus home_follow(const Home *home, char **path, GyreError *error) {
    if (home->then == NULL || !path_is_within(*path, home->then) || access(*path, F_OK) == 0) {
        return GYRE_OK;
    }
    char *moved = transplant(*path, home->then, home->now);
    if (moved == NULL) {
        return FAIL_MEMORY(error);
    }
    bool is_there = access(moved, F_OK) == 0;
    free(is_there ? *path : moved);
    *path = is_there ? moved : *path;
    return GYRE_OK;
}

GyreStatus home_trace_back(const Home *home, char **path, GyreError *error) {
    if (home->then == NULL || !path_is_within(*path, home->now)) {
        return GYRE_OK;
    }
    char *earlier = transplant(*path, home->now, home->then);
    if (earlier == NULL) {
        return FAIL_MEMORY(error);
    }
    free(*path);
    *path = earlier;
    return GYRE_OK;
}

static GyreStatus rewrite_path(Database *database, const Home *home, const FileRecord *file,
                               GyreError *error) {
    FileRecord moved = *file;
    moved.path = strdup(file->path);
    GyreStatus status = moved.path != NULL ? home_follow(home, &moved.path, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK && strcmp(moved.path, file->path) != 0) {
        status = files_put(database, &moved, error);
        status = status == GYRE_OK ? files_remove(database, file->path, error) : status;
    }
    free(moved.path);
    return status;
}

GyreStatus home_update(Store *store, GyreError *error) {
    Home home;
    FileList files = {0};
    char *folder = folder_of(store);
    GyreStatus status = home_load(store, store->database, &home, error);
    if (status == GYRE_OK && home.then != NULL) {
        status = files_within(store->database, home.then, &files, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        status = rewrite_path(store->database, &home, &files.items[i], error);
    }
    if (status == GYRE_OK) {
        status = folder != NULL
                     ? database_run(store->database, "UPDATE state SET home = ?", VALUES(TEXT(folder)), error)
                     : FAIL_MEMORY(error);
    }
    free(folder);
    file_list_free(&files);
    home_free(&home);
    return status;
}
