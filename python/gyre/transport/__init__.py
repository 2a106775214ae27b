"""Exact optimal transport on the circle.

A histogram is its positions and its masses. Positions may be in any order, and wrap around at `period`. With no
positions, the masses lie on equally spaced bins from 0. With no masses, all are equal. Each histogram is scaled to a
total of 1. Moving unit mass by d costs |d| ** power, and no root is taken.

    >>> round(solve([0.2, 0.5, 0.8], [0.4, 0.5, 0.7], power=1).cost, 9)
    0.1

Every call releases the GIL, and is safe from many threads.
"""
from ._many import batch, batch_bins, matrix
from ._single import Curve, Histogram, Plan, Transport, curve, interpolate, plan, solve

__all__ = ["Curve", "Histogram", "Plan", "Transport", "batch", "batch_bins", "curve", "interpolate", "matrix", "plan",
           "solve"]
