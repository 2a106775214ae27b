"""Rotations, gradients and barycentres."""
import ctypes
import operator
from dataclasses import dataclass
from typing import Optional, SupportsIndex, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ArgumentError
from ._abi import Atoms, Cost, Doubles, GyreGradient, GyreTransport, address, doubles, structs
from ._many import Histograms

DEFAULT_BINS, MOST_BINS = 360, 1 << 22


@dataclass(frozen=True)
class Alignment:
    """The rotation that makes the cost least."""

    rotation: float  # to add to the positions of `a`, in (-period / 2, period / 2]
    cost: float
    distance: float
    gap: float  # no rotation costs less by more than this


@dataclass(frozen=True, eq=False, repr=False)
class Gradient:
    """The cost, and its derivatives in each argument. Those in the masses are in the masses as they were given."""

    cost: float
    a: Doubles
    b: Doubles
    a_masses: Doubles
    b_masses: Doubles

    def __repr__(self) -> str:
        return f"<Gradient: {len(self.a)} and {len(self.b)} atoms, cost {self.cost:.6g}>"


@dataclass(frozen=True, eq=False, repr=False)
class Barycentre:
    """The histogram of least mean cost to several others."""

    positions: Doubles
    masses: Doubles  # they add up to 1
    cost: float  # the weighted mean

    def __repr__(self) -> str:
        return f"<Barycentre: {len(self.masses)} bins, mean cost {self.cost:.6g}>"


def align(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
          b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1,
          tolerance: float = 0) -> Alignment:
    """The least cost over all rotations of `a`, with that rotation.

    The search is global. If very many rotations are about equally good it ends early, with a gap above the tolerance.
    """
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period, tolerance=tolerance)
    rotation, found = ctypes.c_double(), GyreTransport()
    cost.call("align", first.pointer, second.pointer, cost.pointer, ctypes.byref(rotation), ctypes.byref(found))
    return Alignment(rotation.value, found.cost, found.cost ** (1 / power), found.gap)


def gradient(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
             b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1) -> Gradient:
    """The least cost, and its derivatives in every position and mass.

    Where the cost has a corner, a derivative lies between the one-sided ones. For a mass of 0 it is that of adding
    some.
    """
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period)
    found, by_a, by_b = GyreTransport(), structs(GyreGradient, first.count), structs(GyreGradient, second.count)
    cost.call("gradient", first.pointer, second.pointer, cost.pointer, ctypes.byref(found), address(by_a),
              address(by_b))
    return Gradient(found.cost, by_a["position"].copy(), by_b["position"].copy(), by_a["mass"].copy(),
                    by_b["mass"].copy())


def bin_positions(bins: Union[int, ArrayLike], period: float) -> Doubles:
    if np.ndim(bins) > 0:
        return doubles(bins, "bins").copy()
    count = operator.index(cast(SupportsIndex, bins))
    if not 1 <= count <= MOST_BINS:
        raise ArgumentError(f"there cannot be {count} bins; give a number from 1 to {MOST_BINS}, or their positions")
    return np.arange(count) * period / count


def barycentre(a: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None, *,
               weights: Optional[ArrayLike] = None, bins: Union[int, ArrayLike, None] = None, power: float = 2,
               period: float = 1) -> Barycentre:
    """The histogram on `bins` whose mean cost to the rows is least. `weights` has one number for each row.

    `bins` is their number, or their positions. By default they are the rows' own equally spaced bins, or else 360.
    """
    rows, cost = Histograms(a, a_masses, "a"), Cost(power, period)
    if bins is None:
        bins = rows.longest if a is None else DEFAULT_BINS
    positions = bin_positions(bins, period)
    shares = None if weights is None else doubles(weights, "weights")
    if shares is not None and len(shares) != len(rows.structs):
        raise ArgumentError(f"there are {len(shares)} weights for {len(rows.structs)} rows; give one for each")

    masses, mean_cost = np.empty(len(positions)), ctypes.c_double()
    cost.call("barycentre", address(rows.structs), address(shares), len(rows.structs), cost.pointer, address(positions),
              len(positions), address(masses), ctypes.byref(mean_cost))
    return Barycentre(positions, masses, mean_cost.value)
