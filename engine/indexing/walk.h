/* Finds the files under the paths that a user names. */
#ifndef GYRE_ENGINE_INDEXING_WALK_H
#define GYRE_ENGINE_INDEXING_WALK_H

#include "index/places.h"

typedef struct {
    FileList files;     /* sorted, each once, with resolved paths and no image yet */
    FileList named;     /* the user's paths, resolved and sorted */
    FileList targets;   /* where links led */
    Places places;      /* to be remembered */
    size_t skipped;     /* with a warning each */
    size_t unsupported; /* camera RAW and video files */
} Survey;

/* Follows links, and passes by hidden names and the index's own files. A path that does not exist gets a
 * warning, unless none does: that is an error. */
GyreStatus walk_paths(const Store *store, const char *const *paths, size_t count, Survey *survey,
                      GyreError *error);
void survey_free(Survey *survey);

/* Whether the user named this very file or folder. */
bool survey_was_named(const Survey *survey, const char *path);

/* Whether the user would want to hear that this file is no image. */
bool survey_expects_image(const Survey *survey, const char *path);

#endif
