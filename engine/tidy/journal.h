/* The record of what was moved into a folder. It has each batch before any of its files moves. It says only
 * what was meant: where a file really is, the disk tells. docs/cleanup.md has the format. */
#ifndef GYRE_ENGINE_TIDY_JOURNAL_H
#define GYRE_ENGINE_TIDY_JOURNAL_H

#include "engine/tidy/batch.h"

typedef struct {
    char *folder; /* resolved */
    char *path;
    int descriptor;     /* -1 while there is no journal */
    Batches batches;    /* that it had when it was opened, but for those that were taken back */
    bool is_unfinished; /* the last of them */
    char *index_path;   /* of the last of them, or NULL */
} Journal;

/* Locks and reads the folder's journal, if it has one. Close it also after a failure. */
GyreStatus journal_open(const char *folder, Journal *journal, GyreError *error);
void journal_close(Journal *journal);

/* Returns once the batch is on the disk. Makes the folder and the journal if need be. */
GyreStatus journal_begin(Journal *journal, const char *index_path, const Moves *batch, GyreError *error);

/* Says whether the last batch has moved, or is all back in its place. */
GyreStatus journal_end(Journal *journal, bool has_moved, GyreError *error);

#endif
