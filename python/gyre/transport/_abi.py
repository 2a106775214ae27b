"""transport.h for ctypes, and arrays as it takes them. A test holds every struct here to the header."""
import ctypes
import functools
from ctypes import Structure, c_bool, c_double, c_size_t, c_uint64, c_void_p
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..errors import ArgumentError

Doubles = NDArray[np.float64]
Price = Callable[[float, float], float]
PriceCallback = ctypes.CFUNCTYPE(c_double, c_double, c_double, c_void_p)


class GyreHistogram(Structure):
    _fields_ = [("count", c_size_t), ("positions", c_void_p), ("masses", c_void_p)]


class GyreCost(Structure):
    _fields_ = [("period", c_double), ("power", c_double), ("price", PriceCallback), ("context", c_void_p),
                ("tolerance", c_double)]


class GyreTransport(Structure):
    _fields_ = [("cost", c_double), ("shift", c_double), ("gap", c_double), ("exact", c_bool)]


class GyreMove(Structure):
    _fields_ = [("from", c_size_t), ("to", c_size_t), ("mass", c_double), ("displacement", c_double)]


class GyreCurvePoint(Structure):
    _fields_ = [("cost", c_double), ("left_slope", c_double), ("right_slope", c_double)]


class GyreArcs(Structure):
    _fields_ = [("centres", GyreHistogram), ("widths", c_void_p), ("width", c_double)]


class GyreGradient(Structure):
    _fields_ = [("position", c_double), ("mass", c_double)]


class GyreTestOptions(Structure):
    _fields_ = [("size", c_size_t), ("draws", c_size_t), ("seed", c_uint64), ("is_weighted", c_bool),
                ("first_draw", c_size_t)]


class GyreTest(Structure):
    _fields_ = [("cost", c_double), ("p_value", c_double), ("draws", c_size_t)]


# A letter for each parameter before the GyreError: pointer, size_t, double.
PARAMETERS = {"solve": "pppp", "plan": "pppppp", "interpolate": "pppdppp", "curve": "ppppzp", "batch": "ppzpp",
              "matrix": "pzpzpp", "batch_bins": "ppzzdp", "solve_arcs": "pppp", "align": "ppppp",
              "gradient": "pppppp", "barycentre": "ppzppzpp", "test": "ppppp", "test_uniform": "pppp"}
TYPES = {"p": c_void_p, "z": c_size_t, "d": c_double}


@functools.cache
def function(name: str) -> Any:
    found = getattr(_native.load("gyre-transport"), f"gyre_transport_{name}")
    found.argtypes = [TYPES[letter] for letter in PARAMETERS[name] + "p"]
    return found


class Cost:
    """A GyreCost, and the calls that use it. An exception in the price function comes out of the call."""

    def __init__(self, power: float, period: float, price: Optional[Price] = None, tolerance: float = 0) -> None:
        self.struct = GyreCost(period=period, power=power, tolerance=tolerance)
        self.failure: Optional[BaseException] = None
        if price is not None:
            self.struct.price = PriceCallback(functools.partial(self.ask, price))
        self.pointer = ctypes.byref(self.struct)

    def ask(self, price: Price, start: float, end: float, _: int) -> float:
        try:
            return float(price(start, end)) if self.failure is None else np.nan
        except BaseException as failure:
            self.failure = failure
            return np.nan

    def call(self, name: str, *arguments: Any) -> None:
        message = _native.Message()
        status = function(name)(*arguments, message)
        if self.failure is not None:
            raise self.failure
        _native.check(status, message)


def doubles(values: ArrayLike, name: str, dimensions: tuple[int, ...] = (1,)) -> Doubles:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} cannot be of {array.dtype}; give real numbers")
    if array.ndim not in dimensions:
        raise ArgumentError(f"{name} cannot have the shape {array.shape}; give {' or '.join(map(str, dimensions))} "
                            f"dimension{'s' * (dimensions != (1,))}")
    return np.ascontiguousarray(array, np.float64)


def structs(kind: type[Structure], count: int) -> Any:
    """An array of them, whose fields are read by name."""
    return np.empty(count, np.dtype(kind))


def address(array: Optional["np.ndarray[Any, Any]"]) -> Optional[int]:
    return None if array is None else array.__array_interface__["data"][0]


def count_atoms(positions: Optional[Doubles], masses: Optional[Doubles], name: str) -> int:
    counts = {array.shape[-1] for array in (positions, masses) if array is not None}
    if len(counts) != 1:
        raise ArgumentError(f"{name} has {'no' if not counts else 'different numbers of'} positions and masses; "
                            "give either, or as many of each")
    return int(counts.pop())


class Atoms:
    """A GyreHistogram, and the arrays that it points to."""

    def __init__(self, positions: Optional[ArrayLike], masses: Optional[ArrayLike], name: str) -> None:
        self.positions = None if positions is None else doubles(positions, name)
        self.masses = None if masses is None else doubles(masses, f"{name}_masses")
        self.count = count_atoms(self.positions, self.masses, name)
        self.struct = GyreHistogram(self.count, address(self.positions), address(self.masses))
        self.pointer = ctypes.byref(self.struct)

    def places(self, period: float) -> Doubles:
        return np.arange(self.count) * period / self.count if self.positions is None else self.positions.copy()


class Arcs:
    """A GyreArcs, and the arrays that it points to. With no widths, bins fill the circle and positions are atoms."""

    def __init__(self, atoms: Atoms, widths: Optional[ArrayLike], period: float, name: str) -> None:
        if widths is None:
            widths = period / max(atoms.count, 1) if atoms.positions is None else 0
        self.atoms, self.widths = atoms, doubles(widths, name, (0, 1))
        if len(self.widths) not in (1, atoms.count):
            raise ArgumentError(f"{name} has {len(self.widths)} numbers for {atoms.count} arcs; give one, or as many")
        self.struct = (GyreArcs(atoms.struct, None, self.widths[0]) if len(self.widths) == 1
                       else GyreArcs(atoms.struct, address(self.widths)))
        self.pointer = ctypes.byref(self.struct)
