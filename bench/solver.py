"""The transport solver on one core, beside the textbook bisection and POT, and the paper's two timing plots. Then its
significance tests: their speed beside a loop over POT, and their size and power beside Watson's and Kuiper's."""
import ctypes
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import ot
from matplotlib.figure import Figure

from common import BUILD, run, table

PROGRAM = BUILD / "bench/transport/time_transport"
TOLERANCE, POT_ATOMS, POT_PROBLEMS = 1e-10, 1000, 10
PERMUTATIONS, POT_PERMUTATIONS = 9999, 40
TRIALS, DRAWS, SAMPLE_SIZE, LEVEL = 4000, 199, 30, 0.05


class Histogram(ctypes.Structure):
    _fields_ = [("count", ctypes.c_size_t), ("positions", ctypes.c_void_p), ("masses", ctypes.c_void_p)]


class Arcs(ctypes.Structure):
    _fields_ = [("centres", Histogram), ("widths", ctypes.c_void_p), ("width", ctypes.c_double)]


class Cost(ctypes.Structure):
    _fields_ = [("period", ctypes.c_double), ("power", ctypes.c_double), ("defaults", ctypes.c_uint64 * 3)]


class TestOptions(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("draws", ctypes.c_size_t), ("seed", ctypes.c_uint64)]


class Test(ctypes.Structure):
    _fields_ = [("cost", ctypes.c_double), ("p_value", ctypes.c_double), ("draws", ctypes.c_size_t)]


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


def transport_test(library: ctypes.CDLL, samples: Any, power: float, draws: int, seed: int) -> Test:
    """Of one sample for uniformity, or of two against each other. Angles are in turns."""
    call = library.gyre_transport_test if len(samples) == 2 else library.gyre_transport_test_uniform
    atoms = [Histogram(len(sample), sample.ctypes.data) for sample in samples]
    given = [ctypes.byref(each if len(samples) == 2 else Arcs(each)) for each in atoms]
    test, options = Test(), TestOptions(ctypes.sizeof(TestOptions), draws, seed)
    if call(*given, ctypes.byref(Cost(1, power)), ctypes.byref(options), ctypes.byref(test), None) != 0:
        raise SystemExit("the test failed")
    return test


def permutation_speed(library: ctypes.CDLL) -> str:
    """In processor time. POT's loop is timed over its first permutations, and scaled up."""
    chance = np.random.default_rng(2)
    samples = chance.vonmises(0, 1, (2, POT_ATOMS)) / (2 * np.pi) % 1
    peers: list[tuple[str, int, Callable[[Any, Any], Any]]] = [
        ("`emd2`", 2, lambda x, y: ot.emd2([], [], ((x[:, None] - y + 0.5) % 1 - 0.5) ** 2, numItermax=10 ** 8))]
    if hasattr(ot, "wasserstein_circle"):
        peers += [("`wasserstein_circle`", 2, lambda x, y: ot.wasserstein_circle(x, y, p=2)[0]),
                  ("`wasserstein_circle`", 1, lambda x, y: ot.wasserstein_circle(x, y, p=1)[0])]
    rows = []
    for name, power, solve in peers:
        started = time.process_time()
        test = transport_test(library, samples, power, PERMUTATIONS, 0)
        ours = time.process_time() - started
        if abs(solve(*samples) - test.cost) > 0.02 * test.cost:
            raise SystemExit(f"the statistic {test.cost} is not that of POT's {name}")
        started = time.process_time()
        for _ in range(POT_PERMUTATIONS):
            solve(*chance.permutation(samples.ravel()).reshape(2, -1))
        theirs = (time.process_time() - started) * PERMUTATIONS / POT_PERMUTATIONS
        rows.append((f"{name} of POT {ot.__version__}", power, f"{theirs / ours:.0f}x"))
    return table(("9,999 permutations of 2 x 1,000 angles, beside a loop over", "power", "Gyre's speed"), rows)


def classical_p_values(samples: Any, chance: np.random.Generator) -> list[float]:
    """Of Watson's U² and Kuiper's V, from as many draws as Gyre makes. Row 0 is the data."""
    size = SAMPLE_SIZE
    if len(samples) == 2:
        signs = np.where(np.argsort(samples.ravel()) < size, 1, -1)
        gaps = np.vstack([signs, chance.permuted(np.tile(signs, (DRAWS, 1)), axis=1)]).cumsum(axis=1)
    else:
        gaps = np.sort(np.vstack([samples, chance.random((DRAWS, size))])) - np.arange(size) / size
    return [float(np.mean(each >= each[0] - 1e-12)) for each in (gaps.var(axis=1), np.ptp(gaps, axis=1))]


def size_and_power(library: ctypes.CDLL) -> str:
    chance = np.random.default_rng(3)

    def von_mises(degrees: float, kappa: float, modes: int = 1) -> Any:
        turns = chance.vonmises(np.radians(degrees), kappa, SAMPLE_SIZE) / (2 * np.pi)
        return (turns + chance.integers(modes, size=SAMPLE_SIZE) / modes) % 1

    cases: list[tuple[str, list[tuple[float, float, int]]]] = [
        ("two samples, no difference (κ = 2)", [(0, 2, 1), (0, 2, 1)]),
        ("... means 30° apart", [(0, 2, 1), (30, 2, 1)]),
        ("... κ = 1 against κ = 3", [(0, 1, 1), (0, 3, 1)]),
        ("... two opposite modes (κ = 4), turned by 45°", [(0, 4, 2), (45, 4, 2)]),
        ("one sample, uniform", [(0, 0, 1)]),
        ("... one mode (κ = 0.6)", [(0, 0.6, 1)]),
        ("... two opposite modes (κ = 4)", [(0, 4, 2)])]
    rows = []
    for name, laws in cases:
        p_values = []
        for trial in range(TRIALS):
            samples = np.array([von_mises(*law) for law in laws])
            p_values.append([transport_test(library, samples, power, DRAWS, trial).p_value for power in (1, 2)]
                            + classical_p_values(samples, chance))
        rows.append((name, *[f"{share:.1%}" for share in np.mean(np.array(p_values) <= LEVEL, axis=0)]))
    return table(("rejected at 0.05", "power 1", "power 2", "Watson's U²", "Kuiper"), rows)


def measure_tests() -> str:
    library = ctypes.CDLL(str(BUILD / "libgyre-transport.so"))
    library.omp_set_num_threads(1)
    return permutation_speed(library) + "\n\n" + size_and_power(library)


def measure(_data: Path) -> str:
    found = [("8 whole bins, in a batch", "textbook", seconds("bins")),
             ("... held to AVX2", "textbook", seconds("bins", level="avx2")),
             ("100,000 sorted atoms a side", "textbook", seconds("atoms", 100000, TOLERANCE)),
             ("1,000,000 sorted atoms a side", "textbook", seconds("atoms", 1000000, TOLERANCE)),
             ("1,000 unsorted atoms a side", "POT's `emd2`", beside_pot())]
    plot(BUILD / "transport-timing.png")
    return table(("problem", "Gyre, µs", "beside", "its µs", "Gyre's speed"),
                 [(name, 1e6 * ours, peer, 1e6 * theirs, f"{theirs / ours:.1f}x")
                  for name, peer, (ours, theirs) in found]) + "\n\n" + measure_tests()
