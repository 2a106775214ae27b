"""Many problems, on all of OpenMP's threads. They go to the library in portions, between which Ctrl-C is heard."""
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ArgumentError, Error
from ._abi import Cost, Doubles, GyreHistogram, GyreTransport, Price, address, count_atoms, doubles, structs

ATOMS_AT_ONCE = 1 << 22


def as_rows(values: Any, name: str) -> Any:
    """None, a table, or a list of rows that differ in length."""
    if isinstance(values, (list, tuple)) and len({np.shape(row) for row in values}) > 1:
        return [doubles(row, name) for row in values]
    return None if values is None else np.atleast_2d(doubles(values, name, (1, 2)))


def addresses(rows: Any) -> Any:
    if isinstance(rows, np.ndarray):
        return np.arange(len(rows), dtype=np.uint64) * np.uint64(rows.strides[0]) + np.uint64(address(rows) or 0)
    return 0 if rows is None else [address(row) for row in rows]


def lengths(rows: Any) -> Any:
    return rows.shape[1] if isinstance(rows, np.ndarray) else np.array([len(row) for row in rows])


def common_count(*counts: int) -> int:
    """A single row stands for all."""
    others = set(counts) - {1}
    if len(others) > 1:
        raise ArgumentError(f"there are {' and '.join(map(str, sorted(others)))} rows; give as many of each, or one")
    return others.pop() if others else 1


class Histograms:
    """An array of GyreHistogram, and the rows that it points to."""

    def __init__(self, positions: Optional[ArrayLike], masses: Optional[ArrayLike], name: str) -> None:
        self.rows = as_rows(positions, name), as_rows(masses, f"{name}_masses")
        given = [rows for rows in self.rows if rows is not None]
        if not given:
            count_atoms(None, None, name)
        self.structs = structs(GyreHistogram, common_count(*map(len, given)))
        if np.any(lengths(given[0]) != lengths(given[-1])):
            raise ArgumentError(f"{name} has different numbers of positions and masses; give as many of each")
        self.structs["count"] = lengths(given[0])
        self.structs["positions"], self.structs["masses"] = map(addresses, self.rows)
        self.longest = int(self.structs["count"].max(initial=1))


@contextmanager
def counting_from(first: int) -> Iterator[None]:
    """The library numbers a failed problem within its portion."""
    try:
        yield
    except Error as failure:
        message = re.sub(r"^problem (\d+)", lambda found: f"problem {int(found[1]) + first}", str(failure))
        raise type(failure)(message) from None


def portions(count: int, atoms_each: int) -> Iterator[slice]:
    step = max(ATOMS_AT_ONCE // max(atoms_each, 1), 64)
    return (slice(first, min(first + step, count)) for first in range(0, count, step))


def batch(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
          b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1, price: Optional[Price] = None,
          tolerance: float = 0) -> Doubles:
    """The cost from each row of `a` to the same row of `b`. Rows may differ in length, and one row stands for all."""
    first, second = Histograms(a, a_masses, "a"), Histograms(b, b_masses, "b")
    cost = Cost(power, period, price, tolerance)
    count = common_count(len(first.structs), len(second.structs))
    sources, targets = (np.ascontiguousarray(np.broadcast_to(each.structs, count)) for each in (first, second))
    results = structs(GyreTransport, count)
    for part in portions(count, first.longest + second.longest):
        with counting_from(part.start):
            cost.call("batch", address(sources[part]), address(targets[part]), part.stop - part.start, cost.pointer,
                      address(results[part]))
    return results["cost"].copy()


def matrix(a: Optional[ArrayLike] = None, b: Optional[ArrayLike] = None, a_masses: Optional[ArrayLike] = None,
           b_masses: Optional[ArrayLike] = None, *, power: float = 2, period: float = 1, price: Optional[Price] = None,
           tolerance: float = 0) -> Doubles:
    """The cost from each row of `a` to each of `b`; with no `b` and no `b_masses`, to each of `a`."""
    first, cost = Histograms(a, a_masses, "a"), Cost(power, period, price, tolerance)
    second = first if b is None and b_masses is None else Histograms(b, b_masses, "b")
    is_symmetric = second is first and price is None
    costs = np.empty((len(first.structs), len(second.structs)))
    step = max(int((ATOMS_AT_ONCE / (first.longest + second.longest)) ** 0.5), 8)
    for top in range(0, costs.shape[0], step):
        for left in range(top if is_symmetric else 0, costs.shape[1], step):
            rows, columns = slice(top, top + step), slice(left, left + step)
            block = np.empty(costs[rows, columns].shape)
            cost.call("matrix", address(first.structs[rows]), block.shape[0], address(second.structs[columns]),
                      block.shape[1], cost.pointer, address(block))
            costs[rows, columns] = block
            if is_symmetric:
                costs[columns, rows] = block.T
    return costs


def whole_masses(values: ArrayLike, name: str) -> Any:
    array = np.asarray(values)
    if array.dtype.kind not in "iu":
        raise TypeError(f"{name} cannot be of {array.dtype}; give whole numbers, or use batch")
    if array.ndim != 2 or array.min(initial=0) < 0 or array.max(initial=0) >= 2**32:
        raise ArgumentError(f"{name} must be a table of numbers from 0 to 2^32 - 1, with a row for each histogram")
    return np.ascontiguousarray(array, np.uint32)


def batch_bins(a_masses: ArrayLike, b_masses: ArrayLike, *, power: float = 2) -> Doubles:
    """The fastest call: as `batch`, for whole masses on bins that lie one unit apart."""
    sources, targets = whole_masses(a_masses, "a_masses"), whole_masses(b_masses, "b_masses")
    if sources.shape != targets.shape:
        raise ArgumentError(f"the shapes {sources.shape} and {targets.shape} differ; give tables of one shape")
    costs, bins = np.empty(len(sources)), sources.shape[1]
    for part in portions(len(costs), bins):
        with counting_from(part.start):
            Cost(power, bins).call("batch_bins", address(sources[part]), address(targets[part]), bins,
                                   part.stop - part.start, float(power), address(costs[part]))
    return costs
