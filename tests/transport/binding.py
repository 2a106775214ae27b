"""The solver's shared library through ctypes. Its path is the program's first argument."""
import ctypes as c
import sys

import numpy as np

library = c.CDLL(sys.argv[1])


class Histogram(c.Structure):
    _fields_ = [("count", c.c_size_t), ("positions", c.c_void_p), ("masses", c.c_void_p)]


class Cost(c.Structure):
    _fields_ = [("period", c.c_double), ("power", c.c_double), ("price", c.c_void_p), ("context", c.c_void_p),
                ("tolerance", c.c_double)]


class Result(c.Structure):
    _fields_ = [("cost", c.c_double), ("shift", c.c_double), ("gap", c.c_double), ("exact", c.c_bool)]


def histogram(positions, masses):
    return Histogram(len(positions), positions.ctypes.data, masses.ctypes.data)


def draw(chance, period, most_atoms=60):
    count = chance.integers(1, most_atoms)
    positions = [chance.uniform(-1, 2, count), chance.integers(0, 12, count) / 12,
                 chance.normal(chance.random(), 0.02, count)][chance.integers(3)]
    masses = [chance.random(count), chance.integers(0, 5, count).astype(float),
              chance.random(count) ** 12][chance.integers(3)]
    masses[0] += 1
    return positions * period, masses


def arc_lengths(x, y, period):
    return np.abs((x[:, None] - y + period / 2) % period - period / 2)
