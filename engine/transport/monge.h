/* Costs given by a callback, of which nothing is known beforehand. */
#ifndef GYRE_TRANSPORT_MONGE_H
#define GYRE_TRANSPORT_MONGE_H

#include "engine/transport/search.h"

/* Tries the cost on a grid of moves. Passing is no proof; failing is. */
GyreStatus monge_check_cost(const Cost *cost, GyreError *error);

/* Sets the problem's whole turns, and gives a bracket of one turn that holds a minimum. `room` is as for the
 * search. */
GyreStatus monge_find_bracket(Problem *problem, uint32_t *room, Bracket *bracket, GyreError *error);

/* Tries the cost on the neighbouring moves of the plan that was found. */
GyreStatus monge_check_plan(const Problem *problem, int64_t shift, GyreError *error);

#define FAIL_NOT_FINITE(error)                                                                               \
    FAIL(error, GYRE_ERROR_ARGUMENT,                                                                         \
         "the cost's callback gave a price that is not finite; make it finite for every move")

#endif
