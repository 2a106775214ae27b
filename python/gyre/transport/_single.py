"""One problem at a time."""
import ctypes
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._abi import Atoms, Cost, Doubles, GyreCurvePoint, GyreMove, GyreTransport, Price, address, doubles, structs
from ._picture import plan_as_svg


@dataclass(frozen=True)
class Transport:
    """The cheapest way to move one histogram onto another."""

    cost: float  # no root is taken
    distance: float  # the cost to the power 1 / power; with a price function, the cost
    shift: float  # the mass that crosses position 0 forwards, less that which crosses it backwards
    gap: float  # the least cost is at most this far below
    exact: bool  # all masses were whole numbers, and none was rounded


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The moves of an optimal transport, in order around the circle. In a notebook it shows as a picture."""

    transport: Transport
    sources: NDArray[np.intp]  # atoms, by their places in the caller's arrays
    targets: NDArray[np.intp]
    masses: Doubles  # they add up to 1
    displacements: Doubles  # forwards is positive
    a_positions: Doubles
    b_positions: Doubles
    period: float

    @property
    def cost(self) -> float:
        return self.transport.cost

    def matrix(self) -> Doubles:
        """The coupling: the mass that goes from each atom of `a` to each of `b`."""
        coupling = np.zeros((len(self.a_positions), len(self.b_positions)))
        np.add.at(coupling, (self.sources, self.targets), self.masses)
        return coupling

    def __len__(self) -> int:
        return len(self.masses)

    def _repr_svg_(self) -> str:
        return plan_as_svg(self.a_positions[self.sources] / self.period, self.displacements / self.period, self.masses)

    def __repr__(self) -> str:
        return f"<Plan: {len(self)} moves, cost {self.cost:.6g}>"


class Histogram(NamedTuple):
    positions: Doubles
    masses: Doubles


class Curve(NamedTuple):
    """The slopes differ at a corner."""

    costs: Doubles
    left_slopes: Doubles
    right_slopes: Doubles


def transport_of(found: GyreTransport, power: float, price: Optional[Price]) -> Transport:
    distance = found.cost if price else found.cost ** (1 / power)
    return Transport(found.cost, distance, found.shift, found.gap, found.exact)


def solve(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
          b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1, price: Optional[Price] = None,
          tolerance: float = 0) -> Transport:
    """The least cost of moving the atoms at `a` onto those at `b`.

    `price(start, end)` takes the place of the power. It must be a Monge cost that stays the same when both points move
    by a period, and grows without bound. `tolerance` is how far above the least cost the answer may be.
    """
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period, price, tolerance)
    found = GyreTransport()
    cost.call("solve", first.pointer, second.pointer, cost.pointer, ctypes.byref(found))
    return transport_of(found, power, price)


def plan(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
         b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1, price: Optional[Price] = None,
         tolerance: float = 0) -> Plan:
    """As `solve`, with the moves."""
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period, price, tolerance)
    found, moves, count = GyreTransport(), structs(GyreMove, first.count + second.count), ctypes.c_size_t()
    cost.call("plan", first.pointer, second.pointer, cost.pointer, ctypes.byref(found), address(moves),
              ctypes.byref(count))
    moves = moves[:count.value]
    return Plan(transport_of(found, power, price), moves["from"].astype(np.intp), moves["to"].astype(np.intp),
                moves["mass"].copy(), moves["displacement"].copy(), first.places(period), second.places(period), period)


def interpolate(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
                b_masses: Optional[ArrayLike] = None, *, amount: float = 0.5, power: float = 2, period: float = 1,
                price: Optional[Price] = None) -> Histogram:
    """The histogram that the optimal plan gives `amount` of the way, from 0 to 1."""
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period, price)
    (positions, masses), count = np.empty((2, first.count + second.count)), ctypes.c_size_t()
    cost.call("interpolate", first.pointer, second.pointer, cost.pointer, float(amount), address(positions),
              address(masses), ctypes.byref(count))
    return Histogram(positions[:count.value], masses[:count.value])


def curve(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
          b_masses: Optional[ArrayLike] = None, *, shifts: ArrayLike, power: float = 2, period: float = 1,
          price: Optional[Price] = None) -> Curve:
    """The cost of the best plan with each of these shifts. It is convex and piecewise linear."""
    first, second, cost = Atoms(a, a_masses, "a"), Atoms(b, b_masses, "b"), Cost(power, period, price)
    given = doubles(shifts, "shifts")
    points = structs(GyreCurvePoint, len(given))
    cost.call("curve", first.pointer, second.pointer, cost.pointer, address(given), len(given), address(points))
    return Curve(points["cost"].copy(), points["left_slope"].copy(), points["right_slope"].copy())
