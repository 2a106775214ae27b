#include "index/draft.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char path[PATH_MAX + 16];
    char text[128];
} Mark;

/* The revision tells of commits that are still in the log, and the rest of another file put in its place. */
static Mark mark_for(const Store *store, const char *draft) {
    Mark mark = {0};
    Totals totals;
    struct stat file;
    snprintf(mark.path, sizeof mark.path, "%s-of", draft);
    /* A damaged index may have no revision to read, but then nothing can write to it either. */
    store_totals(store->database, &totals, NULL);
    if (stat(store->path, &file) == 0) {
        snprintf(mark.text, sizeof mark.text, "%" PRId64 " %ju %jd.%09ld\n", totals.revision,
                 (uintmax_t)file.st_ino, (intmax_t)file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
    }
    return mark;
}

void draft_take_up(const Store *store, const char *path) {
    Mark mark = mark_for(store, path);
    char found[sizeof mark.text];
    FILE *file = fopen(mark.path, "re");
    bool is_current =
        file != NULL && fgets(found, sizeof found, file) != NULL && strcmp(found, mark.text) == 0;
    if (file != NULL) {
        fclose(file);
    }
    unlink(mark.path);
    if (!is_current) {
        store_delete_files(path);
    }
}

void draft_keep(const Store *store, const char *path) {
    Mark mark = mark_for(store, path);
    FILE *file = fopen(mark.path, "wxe");
    if (file != NULL) {
        fputs(mark.text, file);
        fclose(file);
    }
}
