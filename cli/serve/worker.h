/* An engine serves one call at a time. A worker is a thread with an engine and an open index of its own, and
 * a queue of work items. The server has one for each kind of work, so that quick requests never wait for slow
 * ones. */
#ifndef GYRE_CLI_SERVE_WORKER_H
#define GYRE_CLI_SERVE_WORKER_H

#include "base/packet.h"
#include "cli/serve/options.h"

#include <gyre/gyre.h>

typedef struct Worker Worker;
typedef struct WorkItem WorkItem;

struct WorkItem {
    /* Runs on the worker's thread, and must end with worker_finish. */
    void (*work)(Worker *worker, WorkItem *item);
    void *context;
    Packet *warnings; /* gets the engine's, as texts; or NULL */

    GyreStatus status;
    GyreError error;
    bool is_done;
    WorkItem *next;
};

GyreStatus worker_new(const Options *options, GyreOpenMode mode, Worker **result, GyreError *error);

/* From now on, long calls on this worker stop early. */
void worker_interrupt(Worker *worker);
bool worker_is_interrupted(const Worker *worker);

/* After the work items that are queued. */
void worker_delete(Worker *worker);

/* The work item must last until it is done. */
void worker_post(Worker *worker, WorkItem *item);
GyreStatus worker_await(Worker *worker, WorkItem *item, GyreError *error);

typedef GyreStatus WorkerCall(Worker *worker, void *context, GyreError *error);

/* Runs a function on the worker's thread, and waits for it. */
GyreStatus worker_call(Worker *worker, WorkerCall *call, void *context, Packet *warnings, GyreError *error);

/* ---- For the worker's own thread ---- */

GyreEngine *worker_engine(const Worker *worker);
const Options *worker_options(const Worker *worker);

/* Opens the index if it is not open, or if another file has taken its name. */
GyreStatus worker_index(Worker *worker, GyreIndex **index, GyreError *error);
void worker_close_index(Worker *worker);

/* Takes the next work item off the queue, if there is one and it goes with `first`. */
WorkItem *worker_take_if(Worker *worker, const WorkItem *first,
                         bool (*go_together)(const WorkItem *, const WorkItem *));

/* Wakes whoever waits for the work item, which must not be touched afterwards. */
void worker_finish(Worker *worker, WorkItem *item, GyreStatus status);

#endif
