/* An engine serves one call at a time. A desk is a thread with an engine and an open index of its own, at
 * which requests queue. The server has one for each kind of work, so that quick requests never wait for slow
 * ones. */
#ifndef GYRE_CLI_SERVE_DESK_H
#define GYRE_CLI_SERVE_DESK_H

#include "base/packet.h"
#include "cli/serve/options.h"

#include <gyre/gyre.h>

typedef struct Desk Desk;
typedef struct Chore Chore;

struct Chore {
    /* Runs on the desk's thread, and must end with desk_finish. */
    void (*work)(Desk *desk, Chore *chore);
    void *context;
    Packet *warnings; /* gets the engine's, as texts; or NULL */

    GyreStatus status;
    GyreError error;
    bool is_done;
    Chore *next;
};

GyreStatus desk_new(const Options *options, GyreOpenMode mode, Desk **result, GyreError *error);

/* From now on, long calls at this desk stop early. */
void desk_interrupt(Desk *desk);
bool desk_is_interrupted(const Desk *desk);

/* After the chores that are queued. */
void desk_delete(Desk *desk);

/* The chore must last until it is done. */
void desk_post(Desk *desk, Chore *chore);
GyreStatus desk_await(Desk *desk, Chore *chore, GyreError *error);

typedef GyreStatus DeskCall(Desk *desk, void *context, GyreError *error);

/* Runs a function on the desk's thread, and waits for it. */
GyreStatus desk_call(Desk *desk, DeskCall *call, void *context, Packet *warnings, GyreError *error);

/* ---- For the desk's own thread ---- */

GyreEngine *desk_engine(const Desk *desk);
const Options *desk_options(const Desk *desk);

/* Opens the index if it is not open, or if another file has taken its name. */
GyreStatus desk_index(Desk *desk, GyreIndex **index, GyreError *error);
void desk_close_index(Desk *desk);

/* Takes the next chore off the queue, if there is one and it goes with `first`. */
Chore *desk_take_if(Desk *desk, const Chore *first, bool (*go_together)(const Chore *, const Chore *));

/* Wakes whoever waits for the chore, which must not be touched afterwards. */
void desk_finish(Desk *desk, Chore *chore, GyreStatus status);

#endif
