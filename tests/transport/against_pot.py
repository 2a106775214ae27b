"""Holds the shared library to POT's exact linear programme on the arc-length cost. Usage: against_pot.py LIBRARY"""
import ctypes as c
import sys

import numpy as np
import ot

from binding import Cost, Result, arc_lengths, draw, histogram, library

CASES, POWERS = 1000, (1, 1.5, 2, 3)

chance, worst = np.random.default_rng(2010), 0
for case in range(CASES):
    period = (1, 2 * np.pi, 0.25)[case % 3]
    (x, a), (y, b) = draw(chance, period), draw(chance, period)
    arcs = arc_lengths(x, y, period)
    for power in POWERS:
        result = Result()
        status = library.gyre_transport_solve(c.byref(histogram(x, a)), c.byref(histogram(y, b)),
                                              c.byref(Cost(period, power)), c.byref(result), None)
        difference = abs(result.cost - ot.emd2(a / a.sum(), b / b.sum(), arcs ** power))
        if status != 0 or not difference < 1e-9:
            sys.exit(f"case {case}, power {power}: status {status}, off by {difference}")
        worst = max(worst, difference)
print(f"{CASES * len(POWERS)} cases agree within {worst:.1e}")
