"""Holds the barycentre to SciPy's linear programme over all the plans. Usage: against_linprog.py LIBRARY"""
import ctypes as c
import sys

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from binding import Cost, Histogram, arc_lengths, draw, histogram, library

CASES, POWERS = 300, (1, 1.5, 2, 3)


def least_mean_cost(members, weights, bins, power):
    """The unknowns are each member's plan, and then the barycentre's masses."""
    prices = [weight * arc_lengths(x, bins, 1).ravel() ** power for weight, (x, _) in zip(weights, members)]
    sent = block_diag(*[np.kron(np.eye(len(x)), np.ones(len(bins))) for x, _ in members])
    received = block_diag(*[np.kron(np.ones(len(x)), np.eye(len(bins))) for x, _ in members])
    equations = np.block([[sent, np.zeros((len(sent), len(bins)))],
                          [received, -np.tile(np.eye(len(bins)), (len(members), 1))]])
    totals = np.concatenate([a / a.sum() for _, a in members] + [np.zeros(len(received))])
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": False}
    return linprog(np.concatenate(prices + [np.zeros(len(bins))]), A_eq=equations, b_eq=totals, options=options).fun


chance, worst = np.random.default_rng(17), 0
for case in range(CASES):
    members = [draw(chance, 1, 9) for _ in range(chance.integers(1, 7))]
    weights = chance.random(len(members)) if case % 3 else np.ones(len(members))
    size, power = chance.integers(1, 14), POWERS[case % 4]
    bins = chance.uniform(-1, 2, size) if case % 5 < 2 else np.arange(size) / size
    masses, cost = np.zeros(size), c.c_double()
    status = library.gyre_transport_barycentre(
        (Histogram * len(members))(*[histogram(*member) for member in members]), weights.ctypes,
        c.c_size_t(len(members)), c.byref(Cost(1, power)), bins.ctypes, c.c_size_t(size), masses.ctypes,
        c.byref(cost), None)
    difference = abs(cost.value - least_mean_cost(members, weights / weights.sum(), bins, power))
    if status != 0 or not difference < 1e-9 or abs(masses.sum() - 1) > 1e-12:
        sys.exit(f"case {case}, power {power}: status {status}, off by {difference}")
    worst = max(worst, difference)
print(f"{CASES} barycentres agree within {worst:.1e}")
