#include "engine/folders.h"

#include "base/error.h"
#include "base/path.h"

#include <unistd.h>

static GyreStatus check_known(Catalog *catalog, const char *name, const char *path, GyreError *error) {
    if (name[0] != '\0' && access(path, F_OK) == 0) {
        return GYRE_OK;
    }
    FileList files = {0};
    GyreStatus status = name[0] != '\0' ? catalog_files_within(catalog, path, &files, error) : GYRE_OK;
    if (status == GYRE_OK && files.count == 0) {
        status =
            FAIL(error, GYRE_ERROR_IO, "cannot find '%s', on the disk or in the index; check the path", name);
    }
    file_list_free(&files);
    return status;
}

GyreStatus folders_resolve(Catalog *catalog, GyreTexts names, FileList *folders, GyreError *error) {
    *folders = (FileList){0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < names.count; i++) {
        status = file_list_append(folders, (FileRecord){.path = path_resolve(names.items[i])}, error);
        status =
            status == GYRE_OK ? check_known(catalog, names.items[i], folders->items[i].path, error) : status;
    }
    file_list_sort(folders);
    return status;
}
