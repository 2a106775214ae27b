/* Looks at what lies around a file on the disk. */
#ifndef GYRE_ENGINE_DUPLICATES_FOLDER_CONTEXT_H
#define GYRE_ENGINE_DUPLICATES_FOLDER_CONTEXT_H

#include "engine/duplicates/rules/standing.h"
#include "engine/duplicates/scope.h"

/* Starts zeroed but for its scope and places. It remembers the last folder, so ask in the order of the paths.
 */
typedef struct {
    const Scope *scope;
    const Places *places;
    char *folder;
    FileList companions; /* the names there that could be some photo's companion, sorted */
} FolderContext;

GyreStatus folder_context_inspect(FolderContext *folder_context, const char *path, Standing *standing,
                                  GyreError *error);
void folder_context_free(FolderContext *folder_context);

/* The kinds of file that belong together when they are named alike. */
typedef enum { KIND_OTHER, KIND_SIDECAR, KIND_PICTURE, KIND_RAW_OR_VIDEO } NameKind;

NameKind name_kind(const char *name);

/* The length of a name up to its last dot. */
size_t name_stem_length(const char *name);

/* How much of the sidecar's name is the file's: "a.jpg.xmp" belongs to "a.jpg" rather than to "a.cr2". */
size_t name_claim(const char *sidecar, const char *name);

/* Appends the names in a folder that are of those kinds, and sorts them. */
GyreStatus folder_list_names(const char *folder, FileList *names, GyreError *error);

#endif
