"""Exact optimal transport on the circle.

A histogram is its positions and its masses. Positions may be in any order, and wrap around at `period`. With no
positions, the masses lie on equally spaced bins from 0. With no masses, all are equal. Each histogram is scaled to a
total of 1. Moving unit mass by d costs |d| ** power, and no root is taken.

    >>> round(solve([0.2, 0.5, 0.8], [0.4, 0.5, 0.7], power=1).cost, 9)
    0.1

    solve, plan, interpolate, curve    one pair of histograms
    batch, batch_bins, matrix          many pairs
    solve_arcs, solve_uniform          masses that are spread over arcs
    align, gradient, barycentre        the best rotation, the cost's derivatives, the mean of many
    two_sample_test, uniformity_test   p-values

Every call releases the GIL, and is safe from many threads.
"""
from ._analysis import Alignment, Barycentre, Gradient, align, barycentre, gradient
from ._arcs import solve_arcs, solve_uniform
from ._many import batch, batch_bins, matrix
from ._significance import Significance, two_sample_test, uniformity_test
from ._single import Curve, Histogram, Plan, Transport, curve, interpolate, plan, solve

__all__ = ["Alignment", "Barycentre", "Curve", "Gradient", "Histogram", "Plan", "Significance", "Transport", "align",
           "barycentre", "batch", "batch_bins", "curve", "gradient", "interpolate", "matrix", "plan", "solve",
           "solve_arcs", "solve_uniform", "two_sample_test", "uniformity_test"]
