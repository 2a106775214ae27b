"""Significance tests, on all of OpenMP's threads. Their draws are made in portions, between which Ctrl-C is heard."""
import ctypes
import operator
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ArgumentError
from ._abi import Arcs, Atoms, Cost, GyreTest, GyreTestOptions, Price
from ._many import portions


@dataclass(frozen=True)
class Significance:
    """The outcome of a test."""

    p_value: float  # (1 + the draws that cost at least as much) / (1 + draws)
    cost: float  # the statistic
    distance: float
    draws: int


def run_test(name: str, samples: list[Any], atoms_a_draw: int, cost: Cost, draws: int, seed: int,
             weighted: bool) -> Significance:
    if operator.index(draws) < 1:
        raise ArgumentError(f"a test cannot make {draws} draws; give 1 or more")
    if not 0 <= operator.index(seed) < 2**64:
        raise ArgumentError(f"the seed cannot be {seed}; give a whole number from 0 to 2^64 - 1")
    found, reached = GyreTest(), 0
    for part in portions(draws, atoms_a_draw):
        options = GyreTestOptions(ctypes.sizeof(GyreTestOptions), part.stop - part.start, seed, weighted, part.start)
        cost.call(name, *samples, cost.pointer, ctypes.byref(options), ctypes.byref(found))
        reached += round(found.p_value * (1 + found.draws)) - 1
    distance = found.cost if cost.struct.price else found.cost ** (1 / cost.struct.power)
    return Significance((1 + reached) / (1 + int(draws)), found.cost, distance, int(draws))


def count_observations(sample: Atoms, name: str, weighted: bool) -> int:
    """The library would name its own option. Other faults are left to it."""
    if weighted or sample.masses is None or not np.isfinite(sample.masses).all():
        return sample.count
    if np.any(sample.masses % 1):
        raise ArgumentError(f"{name} has fractions, but a test needs to know how many observations there are; give "
                            "whole counts, or pass weighted=True if each position is one observation")
    return int(sample.masses.clip(0, 2**53).sum())


def two_sample_test(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
                    b_masses: Optional[ArrayLike] = None, *, weighted: bool = False, draws: int = 9999, seed: int = 0,
                    power: float = 2, period: float = 1, price: Optional[Price] = None) -> Significance:
    """A permutation test of whether two samples come from one distribution.

    A mass is a whole number of observations. If `weighted`, each position is one observation, and its mass is a weight
    that stays with it. A seed gives the same p-value on any number of threads.
    """
    first, second = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b")
    count_observations(first, "a_masses", weighted)
    count_observations(second, "b_masses", weighted)
    return run_test("test", [first.pointer, second.pointer], first.count + second.count, Cost(power, period, price),
                    draws, seed, weighted)


def uniformity_test(a: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None, *,
                    a_widths: Optional[ArrayLike] = None, weighted: bool = False, draws: int = 9999, seed: int = 0,
                    power: float = 2, period: float = 1) -> Significance:
    """A Monte Carlo test of whether a sample comes from the uniform distribution.

    Masses are as for `two_sample_test`, and widths as for `solve_arcs`. Grouped or rounded angles are never uniform as
    points, so give them as counts in bins that cover the circle once, the empty ones too.
    """
    sample = Arcs(Atoms(a, a_masses, "a"), a_widths, period, "a_widths")
    observations = count_observations(sample.atoms, "a_masses", weighted)
    return run_test("test_uniform", [sample.pointer], sample.atoms.count if sample.widths.any() else observations,
                    Cost(power, period), draws, seed, weighted)
