/* Looks one new file up in the index, by the same stages and rules as for indexed ones. */
#ifndef GYRE_ENGINE_DUPLICATES_LOOKUP_H
#define GYRE_ENGINE_DUPLICATES_LOOKUP_H

#include "engine/collection/collection.h"
#include "engine/duplicates/rules/verdict.h"

enum { MOST_TRIED = 32 };

typedef struct {
    Collection collection;
    const FileList *fresh;     /* all that are looked up: none of them counts as the index's copy */
    const GyreSource *sources; /* of those among them that are no files, by what stands for their inodes */
    OpaqueFiles opaque;
} Library;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool was_read;
    const FileRecord *fresh;
    ImageRecord record;
    ImageId tried[MOST_TRIED];
    size_t tried_count;

    FileRecord known; /* the indexed file that it is reported with; with no path while there is none */
    unsigned relations;
    Verdict verdict; /* on the fresh one */
    bool is_better;
} Lookup;

/* `lookup` starts zeroed. Release its `known.path` with free. Safe to call from many threads. */
void lookup_run(const Library *library, const FileRecord *fresh, Lookup *lookup);

/* Whether the index has a file that makes it surplus. */
bool lookup_is_settled(const Lookup *lookup);

#endif
