/* Opaque files with the same bytes. Nothing else can be known of them. */
#ifndef GYRE_ENGINE_DUPLICATES_TWINS_H
#define GYRE_ENGINE_DUPLICATES_TWINS_H

#include "engine/duplicates/versions.h"

typedef struct {
    OpaqueFiles opaque;
    FileList records;    /* the files that have twins and are on the disk */
    PlacedFile *files;   /* twins lie together, the one to keep first */
    ImageRecord *images; /* one for each of those, with only its hash */
    size_t count;
    size_t absent; /* left out, as missing or changed */
} Twins;

/* Free them also after a failure. */
GyreStatus twins_gather(Catalog *catalog, const Scope *scope, Twins *twins, GyreError *error);
void twins_free(Twins *twins);

/* Looks for an indexed file that is on the disk, has this one's bytes, and is not among the `strangers`. Sets
 * `found` to a copy of its record, or leaves that alone. Reads nothing unless some file has its size. */
GyreStatus twins_find(const OpaqueFiles *opaque, const FileRecord *file, const FileList *strangers,
                      FileRecord *found, ContentHash *hash, GyreError *error);

#endif
