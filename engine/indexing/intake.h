/* Reads new and changed files into the index, many at a time. */
#ifndef GYRE_ENGINE_INDEXING_INTAKE_H
#define GYRE_ENGINE_INDEXING_INTAKE_H

#include "engine/engine.h"
#include "engine/indexing/walk.h"

/* Content that the index has already is not decoded again. Counts what it does in the index's changes. */
GyreStatus intake_files(GyreIndex *index, const Survey *survey, const FileList *files, GyreError *error);

#endif
