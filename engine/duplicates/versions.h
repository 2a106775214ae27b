/* The files of the images that may have copies, with all that the rules need to know about them. */
#ifndef GYRE_ENGINE_DUPLICATES_VERSIONS_H
#define GYRE_ENGINE_DUPLICATES_VERSIONS_H

#include "engine/collection/collection.h"
#include "engine/duplicates/rules/standing.h"
#include "engine/duplicates/scope.h"

typedef struct {
    const FileRecord *record;
    Standing standing;
} PlacedFile;

/* Keeps the best name of each file, and sorts them by image and then by standing. Returns how many are left.
 */
size_t placed_files_settle(PlacedFile *files, size_t count);

/* One image of a picture: the files that have these very bytes. */
typedef struct {
    ImageId image;
    ImageId representative;
    const ImageRecord *record;
    Facts facts;             /* read only if it may be compared */
    const PlacedFile *files; /* the one to keep first; a file with several names counts once */
    size_t file_count;
} Version;

typedef struct {
    Version *items; /* those of one picture lie together */
    size_t count;
    Version **by_image; /* NULL for an image with one file and nothing to be compared with */
    PlacedFile *files;
} Versions;

/* `files` is sorted by path, and must outlive the versions. Free them also after a failure. */
GyreStatus versions_gather(const Collection *collection, const Scope *scope, const FileList *files,
                           const uint32_t *representatives, const CandidatePairs *candidates,
                           Versions *versions, GyreError *error);
void versions_free(Versions *versions);

/* One past the last version of the picture whose first is at `start`. */
size_t versions_end(const Versions *versions, size_t start);

#endif
