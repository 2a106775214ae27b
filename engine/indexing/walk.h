/* Finds the files under the paths that a user names. */
#ifndef GYRE_ENGINE_INDEXING_WALK_H
#define GYRE_ENGINE_INDEXING_WALK_H

#include "index/places.h"
#include "index/walk_rules.h"

/* A folder that gyre_tidy has moved files into holds this file. No index takes anything from there, or a file
 * that is about to be deleted could become the one to keep. */
#define JOURNAL_NAME ".gyre-journal"

typedef struct {
    FileList files;    /* sorted, each once, with resolved paths and no image yet */
    FileList videos;   /* likewise */
    FileList named;    /* the user's paths, resolved and sorted */
    FileList targets;  /* where links led */
    FileList excluded; /* files and folders that the rules left out */
    Places places;     /* to be remembered */
    size_t skipped;    /* with a warning each */
} Survey;

/* Follows links, and passes by hidden names and the index's own files. A path that does not exist gets a
 * warning, unless none does: that is an error. `rules` is NULL unless the files are to be indexed. */
GyreStatus walk_paths(const Store *store, GyreTexts paths, const WalkRules *rules, Survey *survey,
                      GyreError *error);
void survey_free(Survey *survey);

/* Whether the user named this very file or folder. */
bool survey_was_named(const Survey *survey, const char *path);

/* Whether the user would want to hear that this file is no image. */
bool survey_expects_image(const Survey *survey, const char *path);

#endif
