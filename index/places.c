#include "index/places.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"
#include "index/schema.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

void places_free(Places *places) {
    for (size_t i = 0; i < places->symlink_count; i++) {
        free(places->symlinks[i].target);
        free(places->symlinks[i].path);
    }
    free(places->symlinks);
    file_list_free(&places->roots);
    *places = (Places){0};
}

GyreStatus places_add_symlink(Places *places, const char *path, const char *target, GyreError *error) {
    Symlink link = {strdup(target), strdup(path)};
    if (link.target == NULL || link.path == NULL ||
        !array_reserve(&places->symlinks, &places->symlink_capacity, places->symlink_count + 1,
                       sizeof link)) {
        free(link.target);
        free(link.path);
        return FAIL_MEMORY(error);
    }
    places->symlinks[places->symlink_count++] = link;
    return GYRE_OK;
}

static int compare_targets(const void *first, const void *second) {
    return strcmp(((const Symlink *)first)->target, ((const Symlink *)second)->target);
}

void places_sort(Places *places) {
    file_list_sort(&places->roots);
    array_sort(places->symlinks, places->symlink_count, sizeof(Symlink), compare_targets);
}

/* The place of the first link to `target`, or of the next one in order. */
static size_t find_target(const Places *places, const char *target) {
    size_t low = 0;
    for (size_t high = places->symlink_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(places->symlinks[middle].target, target) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool leads_to(const Places *places, size_t place, const char *target) {
    return place < places->symlink_count && strcmp(places->symlinks[place].target, target) == 0;
}

bool places_reach_only_by_link(const Places *places, const char *path) {
    char above[PATH_MAX];
    snprintf(above, sizeof above, "%s", path);
    bool is_linked = false;
    do {
        if (file_list_find(&places->roots, above[0] != '\0' ? above : "/") != NULL) {
            return false;
        }
        is_linked |= leads_to(places, find_target(places, above), above);
    } while (path_to_parent(above));
    return is_linked;
}

bool places_have_link_to(const Places *places, const char *path) {
    for (size_t place = find_target(places, path); leads_to(places, place, path); place++) {
        char target[PATH_MAX];
        if (realpath(places->symlinks[place].path, target) != NULL && strcmp(target, path) == 0) {
            return true;
        }
    }
    return false;
}

static GyreStatus read_rows(Database *database, Places *places, GyreError *error) {
    Rows rows = database_select(
        database, "SELECT path, '' FROM roots UNION ALL SELECT path, target FROM symlinks", NULL);
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && rows_next(&rows)) {
        const char *path = rows_text(&rows, 0);
        const char *target = rows_text(&rows, 1);
        status = target[0] == '\0'
                     ? file_list_append(&places->roots, (FileRecord){.path = strdup(path)}, error)
                     : places_add_symlink(places, path, target, error);
    }
    return rows_end(&rows, status, error);
}

GyreStatus places_load(Database *database, const RelocationRoot *relocation, Places *places,
                       GyreError *error) {
    *places = (Places){0};
    bool has_tables = false;
    GyreStatus status = schema_has_facts(database, &has_tables, error);
    if (has_tables) {
        status = read_rows(database, places, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < places->roots.count; i++) {
        status = relocation_follow(relocation, &places->roots.items[i].path, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < places->symlink_count; i++) {
        status = relocation_follow(relocation, &places->symlinks[i].path, error);
        status =
            status == GYRE_OK ? relocation_follow(relocation, &places->symlinks[i].target, error) : status;
    }
    places_sort(places);
    return status;
}

GyreStatus places_add(Database *database, const Places *places, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < places->roots.count; i++) {
        status = database_run(database, "INSERT OR IGNORE INTO roots VALUES (?)",
                              VALUES(TEXT(places->roots.items[i].path)), error);
    }
    for (size_t i = 0; status == GYRE_OK && i < places->symlink_count; i++) {
        const Symlink *link = &places->symlinks[i];
        status = database_run(database, "INSERT OR IGNORE INTO symlinks VALUES (?, ?)",
                              VALUES(TEXT(link->target), TEXT(link->path)), error);
    }
    return status;
}

GyreStatus places_forget_roots(Database *database, const char *within, GyreError *error) {
    /* '0' is the character after '/'. */
    return database_run(database,
                        "DELETE FROM roots WHERE path = ?1 OR (path >= ?1 || '/' AND path < ?1 || '0')",
                        VALUES(TEXT(strcmp(within, "/") == 0 ? "" : within)), error);
}

GyreStatus places_prune(Database *database, GyreError *error) {
    return database_run(
        database,
        "DELETE FROM symlinks WHERE NOT EXISTS (SELECT 1 FROM files WHERE files.path = target)"
        " AND NOT EXISTS (SELECT 1 FROM files"
        "  WHERE files.path >= target || '/' AND files.path < target || '0')"
        " AND NOT EXISTS (SELECT 1 FROM opaque_files AS opaque"
        "  WHERE opaque.path = target OR (opaque.path >= target || '/' AND opaque.path < target || '0'))",
        NULL, error);
}

GyreStatus places_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error) {
    Places places;
    GyreStatus status = places_load(database, relocation, &places, error);
    status = status == GYRE_OK ? database_script(database, "DELETE FROM roots; DELETE FROM symlinks", error)
                               : status;
    status = status == GYRE_OK ? places_add(database, &places, error) : status;
    places_free(&places);
    return status;
}
