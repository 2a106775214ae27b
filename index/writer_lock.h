/* One writer at a time, for a whole command and not only for a transaction. The lock is a file beside the
 * index, which names its holder; the system lets go of it when that process dies. */
#ifndef GYRE_INDEX_WRITER_LOCK_H
#define GYRE_INDEX_WRITER_LOCK_H

#include "base/observer.h"

typedef struct {
    char *path; /* NULL when not held */
    int descriptor;
} WriterLock;

/* Says who is in the way, and waits until they are done or the observer asks to stop. With no observer it
 * does not wait, and fails with GYRE_ERROR_BUSY. */
GyreStatus writer_lock_take(const char *index_path, const char *name, const Observer *observer,
                            WriterLock *lock, GyreError *error);
void writer_lock_release(WriterLock *lock);

#endif
