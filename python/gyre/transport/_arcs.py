"""Measures with a piecewise constant density."""
import ctypes
from typing import Optional

from numpy.typing import ArrayLike

from ._abi import Arcs, Atoms, Cost, GyreTransport
from ._single import Transport, transport_of


def solve_arcs(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
               b_masses: Optional[ArrayLike] = None, *, a_widths: Optional[ArrayLike] = None,
               b_widths: Optional[ArrayLike] = None, power: float = 2, period: float = 1,
               tolerance: float = 0) -> Transport:
    """As `solve`, with each mass spread evenly over an arc that has its position in the middle.

    The widths are one number, or one for each arc, from 0 to the period. Without them, equally spaced bins fill the
    circle, and given positions stay atoms.
    """
    first = Arcs(Atoms(a, a_masses, "a"), a_widths, period, "a_widths")
    second = Arcs(Atoms(b, b_masses, "b"), b_widths, period, "b_widths")
    cost, found = Cost(power, period, tolerance=tolerance), GyreTransport()
    cost.call("solve_arcs", first.pointer, second.pointer, cost.pointer, ctypes.byref(found))
    return transport_of(found, power, None)


def solve_uniform(a: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None, *,
                  a_widths: Optional[ArrayLike] = None, power: float = 2, period: float = 1,
                  tolerance: float = 0) -> Transport:
    """As `solve_arcs`, onto the uniform measure."""
    return solve_arcs(a, None, a_masses, [1], a_widths=a_widths, power=power, period=period, tolerance=tolerance)
