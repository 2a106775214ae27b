/* From the paths that a caller names to the files that are searched for. */
#ifndef GYRE_ENGINE_SEARCH_QUESTIONS_H
#define GYRE_ENGINE_SEARCH_QUESTIONS_H

#include "engine/engine.h"

/* A task's input. */
typedef struct {
    GyreBox box;
    size_t place;                /* among the caller's paths */
    bool is_optional;            /* it was found in a folder, and need not be an image */
    const GyreSource *in_memory; /* or NULL; then the path is only a label. No other rank is given one */
    char path[];
} Question;

typedef struct {
    Question **items;
    size_t count, capacity;
} Questions;

/* `boxes` is NULL, or has one for each source. Free them also after a failure. */
GyreStatus questions_pose(const Store *store, const GyreSource *sources, size_t count, const GyreBox *boxes,
                          bool walks_folders, Questions *questions, GyreError *error);
void questions_free(Questions *questions);

#endif
