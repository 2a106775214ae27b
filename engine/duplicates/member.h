/* A file in its group. */
#ifndef GYRE_ENGINE_DUPLICATES_MEMBER_H
#define GYRE_ENGINE_DUPLICATES_MEMBER_H

#include "base/matrix.h"
#include "engine/duplicates/rules/standing.h"
#include "index/decisions.h"

typedef struct {
    const FileRecord *file;    /* its image is 0 if it is not indexed, or is opaque */
    const ImageRecord *record; /* of an opaque file, only the hash */
    const Standing *standing;
    unsigned relations;
    Verdict verdict; /* on what it holds beside the first */
    bool is_raw;     /* known wherever the group has two contents */
    bool is_aligned;
    Matrix to_first;          /* if so */
    const Decision *decision; /* or NULL */
} Member;

#endif
