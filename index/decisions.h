/* What people have decided about files. A decision names the file's content, so it lapses when the file is
 * edited, and outlasts everything that happens to the index. */
#ifndef GYRE_INDEX_DECISIONS_H
#define GYRE_INDEX_DECISIONS_H

#include "index/files.h"
#include "index/relocation.h"

typedef struct {
    ContentHash hash;
    char *path;
    int64_t modified, inode; /* by which the file is known again under another name */
    GyreChoice choice;
    ContentHash other; /* as in GyreDecision */
} Decision;

typedef struct {
    Decision *items; /* by their hashes */
    size_t count, capacity;
} Decisions;

/* As they are after any move. Free them also after a failure. */
GyreStatus decisions_load(Database *database, const RelocationRoot *relocation, Decisions *decisions,
                          GyreError *error);
void decisions_free(Decisions *decisions);

/* The one that holds for this file, or NULL. */
const Decision *decisions_find(const Decisions *decisions, const ContentHash *hash, const FileRecord *file);

/* The rest are for a writer. This replaces all that held for the file. */
GyreStatus decisions_put(Database *database, const Decision *decision, GyreError *error);

/* Adds them all, but for files that it has decided already. */
GyreStatus decisions_merge(Database *database, const Decisions *decisions, GyreError *error);

/* Before relocation_update, which forgets where the index was. */
GyreStatus decisions_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error);

/* Appends the file if the index has it with this content, as an image or as an opaque file. */
GyreStatus decisions_find_subject(Database *database, const char *path, const ContentHash *hash,
                                  FileList *found, GyreError *error);

#endif
