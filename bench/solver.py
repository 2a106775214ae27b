"""The transport solver on one core, beside the textbook bisection and POT, and the paper's two timing plots."""
import tempfile
import time
from pathlib import Path

import numpy as np
import ot
from matplotlib.figure import Figure

import significance
from common import BUILD, run, table

PROGRAM = BUILD / "bench/transport/time_transport"
TOLERANCE, POT_ATOMS, POT_PROBLEMS = 1e-10, 1000, 10


def seconds(*words: object, level: str = "avx512") -> list[float]:
    return [float(word) for word in run(PROGRAM, *words, environment={"GYRE_CPU": level}).split()]


def beside_pot() -> list[float]:
    """Unsorted atoms. POT gets its cost matrix for free."""
    problems = np.random.default_rng(1).random((POT_PROBLEMS, 4, POT_ATOMS))
    with tempfile.NamedTemporaryFile() as file:
        problems.tofile(file.name)
        ours, first_cost = seconds("file", POT_ATOMS, file.name)
    times, costs = [], []
    for x, a, y, b in problems:
        prices = ((x[:, None] - y + 0.5) % 1 - 0.5) ** 2
        started = time.perf_counter()
        costs.append(ot.emd2(a / a.sum(), b / b.sum(), prices, numItermax=10 ** 8))
        times.append(time.perf_counter() - started)
    if abs(costs[0] - first_cost) > 1e-9:
        raise SystemExit(f"the solver's {first_cost} is not POT's {costs[0]}")
    return [ours, float(np.mean(times))]


def plot(path: Path) -> None:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    sizes, digits = range(100, 2001, 190), range(2, 15)
    experiments = [([2 * size for size in sizes], [seconds("atoms", size, TOLERANCE) for size in sizes],
                    "n0 + n1, at tolerance 1e-10"),
                   ([-each for each in digits], [seconds("atoms", 10, 10.0 ** -each) for each in digits],
                    "log10 of the tolerance, at 10 atoms a side")]
    for axes, (steps, times, label) in zip(figure.subplots(1, 2), experiments):
        axes.plot(steps, 1e6 * np.array(times), "o-", markersize=3, label=["Gyre", "textbook bisection"])
        axes.set(xlabel=label, ylabel="microseconds", ylim=(0, None))
        axes.legend(frameon=False)
    figure.savefig(path, dpi=100, metadata={"Software": None})


def measure(_data: Path) -> str:
    found = [("8 whole bins, in a batch", "textbook", seconds("bins")),
             ("... held to AVX2", "textbook", seconds("bins", level="avx2")),
             ("100,000 sorted atoms a side", "textbook", seconds("atoms", 100000, TOLERANCE)),
             ("1,000,000 sorted atoms a side", "textbook", seconds("atoms", 1000000, TOLERANCE)),
             ("1,000 unsorted atoms a side", "POT's `emd2`", beside_pot())]
    plot(BUILD / "transport-timing.png")
    return table(("problem", "Gyre, µs", "beside", "its µs", "Gyre's speed"),
                 [(name, 1e6 * ours, peer, 1e6 * theirs, f"{theirs / ours:.1f}x")
                  for name, peer, (ours, theirs) in found]) + "\n" + significance.measure()
