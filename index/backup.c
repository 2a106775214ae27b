#include "index/backup.h"

#include "base/error.h"
#include "base/path.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static GyreStatus copy_view(const Store *store, const char *path, const char *name, GyreError *error) {
    /* Without a view of its own, the copy would start over at each commit of another process. */
    Database *view = NULL;
    Database *copy = NULL;
    Totals totals;
    GyreStatus status = store_open_view(store, &view, &totals, error);
    status = status == GYRE_OK ? database_open(path, name, DATABASE_CREATE, &copy, error) : status;
    status = status == GYRE_OK ? database_copy(copy, view, store->observer, "copying", error) : status;
    status = status == GYRE_OK ? database_check_unchanged(view, error) : status;
    database_close(copy);
    database_close(view);
    return status;
}

GyreStatus backup_write(const Store *store, const char *name, GyreError *error) {
    if (store->sharding.count > 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "cannot back up index '%s' to one file, as it has shards; copy it with `gyre merge "
                    "--shards %d --db COPY %s`",
                    store->name, store->sharding.count, store->name);
    }
    struct stat earlier;
    bool existed = stat(name, &earlier) == 0;
    if (existed && (!S_ISREG(earlier.st_mode) || earlier.st_size > 0)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "will not overwrite '%s' with a backup; name a new file",
                    name);
    }
    char *path = path_resolve(name);
    if (path == NULL) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status = store_owns_path(store, path)
                            ? FAIL(error, GYRE_ERROR_ARGUMENT,
                                   "'%s' belongs to the index; give the backup another name", name)
                            : copy_view(store, path, name, error);
    if (status != GYRE_OK && status != GYRE_ERROR_ARGUMENT && truncate(path, 0) == 0 && !existed) {
        unlink(path);
    }
    free(path);
    return status;
}
