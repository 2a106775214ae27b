/* How the files were reached: the paths that the user named, and the symbolic links that were followed. */
#ifndef GYRE_INDEX_PLACES_H
#define GYRE_INDEX_PLACES_H

#include "index/files.h"
#include "index/relocation.h"

typedef struct {
    char *target; /* resolved */
    char *path;
} Symlink;

typedef struct {
    FileList roots;
    Symlink *symlinks;
    size_t symlink_count, symlink_capacity;
} Places;

void places_free(Places *places);
GyreStatus places_add_symlink(Places *places, const char *path, const char *target, GyreError *error);

/* Before either question. */
void places_sort(Places *places);

/* Whether a link led to this file or to a folder above it, and it lies under no root. */
bool places_reach_only_by_link(const Places *places, const char *path);

/* Whether one of the links still leads to this very file. */
bool places_have_link_to(const Places *places, const char *path);

/* Sorted, and as they are after any move. An index of format 1 has none. Free them also after a failure. */
GyreStatus places_load(Database *database, const RelocationRoot *relocation, Places *places,
                       GyreError *error);

/* The rest are for a writer. */
GyreStatus places_add(Database *database, const Places *places, GyreError *error);
GyreStatus places_forget_roots(Database *database, const char *within, GyreError *error);

/* A link is remembered, even if it was deleted, for as long as a file that it led to is indexed. */
GyreStatus places_prune(Database *database, GyreError *error);

/* Before relocation_update, which forgets where the index was. */
GyreStatus places_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error);

#endif
