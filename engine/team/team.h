/* Several processes on one job. The leader runs the job as it would alone, and hands out its two heavy parts:
 * reading files into shards, and errands. How bytes travel is not the engine's business; mpi/ does that. */
#ifndef GYRE_ENGINE_TEAM_TEAM_H
#define GYRE_ENGINE_TEAM_TEAM_H

#include "base/packet.h"
#include "engine/engine.h"

struct Team {
    int size;
    /* Sends a request to all the others. */
    void (*send)(Bytes request);
    /* Waits for one's reply to the last request. */
    void (*receive)(int rank, Packet *reply);
};

/* Does the share of one rank. A reply holds its warnings, its failure, and what it made. */
typedef GyreStatus (*Share)(GyreIndex *index, int rank, int size, Bytes orders, Packet *made,
                            GyreError *error);

typedef enum { SHARE_INTAKE, SHARE_ERRANDS } ShareKind;

/* For the leader: has every rank, itself included, do its share. `made` has a zeroed packet for each. */
GyreStatus team_run(GyreIndex *index, ShareKind kind, Bytes orders, Packet *made, GyreError *error);

/* What one of the others keeps from request to request. A zeroed one is ready. */
typedef struct {
    GyreEngine *engine;
    GyreIndex *index;
    Packet warnings;
} Member;

void member_serve(Member *member, int rank, int size, Bytes request, Packet *reply);
void member_free(Member *member);

#endif
