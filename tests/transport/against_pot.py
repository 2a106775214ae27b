"""Holds the shared library to POT's exact linear programme on the arc-length cost. Usage: against_pot.py LIBRARY"""
import ctypes as c
import sys

import numpy as np
import ot

CASES, POWERS = 1000, (1, 1.5, 2, 3)


class Histogram(c.Structure):
    _fields_ = [("count", c.c_size_t), ("positions", c.c_void_p), ("masses", c.c_void_p)]


class Cost(c.Structure):
    _fields_ = [("period", c.c_double), ("power", c.c_double), ("price", c.c_void_p), ("context", c.c_void_p),
                ("tolerance", c.c_double)]


class Result(c.Structure):
    _fields_ = [("cost", c.c_double), ("shift", c.c_double), ("gap", c.c_double), ("exact", c.c_bool)]


def draw(chance, period):
    count = chance.integers(1, 60)
    positions = [chance.uniform(-1, 2, count), chance.integers(0, 12, count) / 12,
                 chance.normal(chance.random(), 0.02, count)][chance.integers(3)]
    masses = [chance.random(count), chance.integers(0, 5, count).astype(float),
              chance.random(count) ** 12][chance.integers(3)]
    masses[0] += 1
    return positions * period, masses


library, chance, worst = c.CDLL(sys.argv[1]), np.random.default_rng(2010), 0
for case in range(CASES):
    period = (1, 2 * np.pi, 0.25)[case % 3]
    (x, a), (y, b) = draw(chance, period), draw(chance, period)
    arcs = np.abs((x[:, None] - y + period / 2) % period - period / 2)
    for power in POWERS:
        result = Result()
        status = library.gyre_transport_solve(c.byref(Histogram(len(x), x.ctypes.data, a.ctypes.data)),
                                              c.byref(Histogram(len(y), y.ctypes.data, b.ctypes.data)),
                                              c.byref(Cost(period, power)), c.byref(result), None)
        difference = abs(result.cost - ot.emd2(a / a.sum(), b / b.sum(), arcs ** power))
        if status != 0 or not difference < 1e-9:
            sys.exit(f"case {case}, power {power}: status {status}, off by {difference}")
        worst = max(worst, difference)
print(f"{CASES * len(POWERS)} cases agree within {worst:.1e}")
