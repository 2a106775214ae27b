/* Verified pairs, written for the tool that comes next. docs/pairs.md describes each format. */
#ifndef GYRE_CLI_EXPORTS_EXPORT_H
#define GYRE_CLI_EXPORTS_EXPORT_H

#include "cli/out_file.h"

#include <stdint.h>

/* Every indexed file, and the folder that their names are counted from. */
typedef struct {
    Invocation *call;
    GyreFile *files; /* by path */
    size_t count, capacity, keyed_count;
    char *folder;
} ImageList;

/* The folder is --image-folder, or the one folder that was named, or the deepest that holds every file. Free
 * it also after a failure. */
GyreStatus image_list_load(Invocation *call, ImageList *image_list, GyreError *error);
void image_list_free(ImageList *image_list);

size_t image_list_place(const ImageList *image_list, const GyreFile *file);

/* From the folder; NULL if the file lies outside it. */
const char *image_list_name(const ImageList *image_list, const GyreFile *file);

typedef struct Export Export;

typedef struct {
    FlagId flag; /* its value says where to write */
    bool needs_inliers;
    GyreStatus (*begin)(Export *export, GyreError *error);
    GyreStatus (*add)(Export *export, const GyrePair *pair, GyreError *error);
    /* Runs whenever `begin` did. Writes what is left if `status` is GYRE_OK, and frees the state. May be
     * NULL. */
    GyreStatus (*end)(Export *export, GyreStatus status, GyreError *error);
} Exporter;

struct Export {
    const Exporter *exporter;
    const ImageList *image_list;
    const char *target;
    OutFile file; /* closed for the exporter, if it opens it */
    void *state;
};

extern const Exporter exporter_pair_list, exporter_colmap, exporter_colmap_database, exporter_openmvg,
    exporter_hugin;

#endif
