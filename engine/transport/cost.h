/* The price of moving unit mass between two points of the unrolled circle. */
#ifndef GYRE_TRANSPORT_COST_H
#define GYRE_TRANSPORT_COST_H

#include <gyre/status.h>

#include <math.h>
#include <stddef.h>

typedef enum { COST_LINEAR, COST_QUADRATIC, COST_POWER, COST_TABLE, COST_CALLBACK } CostKind;

typedef struct {
    CostKind kind;
    double period;
    double power;
    const double *table; /* COST_TABLE: the price of each whole distance */
    double (*callback)(double from, double to, void *context);
    void *context;
} Cost;

/* No shift that the search tries for a power cost moves mass further than this many turns. */
enum { LONGEST_MOVE_TURNS = 3 };

/* |x - y|^power. Fails unless the power is at least 1 and its prices fit in a double. */
GyreStatus cost_init_power(Cost *cost, double period, double power, GyreError *error);

static inline double cost_price(const Cost *cost, double from, double to) {
    double distance = fabs(to - from);
    if (cost->kind == COST_QUADRATIC) {
        return distance * distance;
    }
    if (cost->kind == COST_LINEAR) {
        return distance;
    }
    if (cost->kind == COST_TABLE) {
        return cost->table[(ptrdiff_t)distance];
    }
    if (cost->kind == COST_POWER) {
        return pow(distance, cost->power);
    }
    return cost->callback(from, to, cost->context);
}

/* The derivative of a power's price in the length of a move, signed as the move is; 0 for no move. */
static inline double cost_derivative(const Cost *cost, double displacement) {
    if (cost->kind == COST_QUADRATIC) {
        return 2 * displacement;
    }
    if (cost->kind == COST_LINEAR) {
        return (displacement > 0) - (displacement < 0);
    }
    return copysign(cost->power * pow(fabs(displacement), cost->power - 1), displacement);
}

#endif
