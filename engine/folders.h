/* Folders that a caller names to narrow a job. */
#ifndef GYRE_ENGINE_FOLDERS_H
#define GYRE_ENGINE_FOLDERS_H

#include "engine/engine.h"

/* Resolved and sorted, for file_list_covers. A mistyped one would protect or find nothing, so each must be on
 * the disk or have files in the index. Free them also after a failure. */
GyreStatus folders_resolve(Catalog *catalog, GyreTexts names, FileList *folders, GyreError *error);

/* No folders stand for all. */
static inline bool folders_admit(const FileList *folders, const char *path) {
    return folders->count == 0 || file_list_covers(folders, path);
}

#endif
