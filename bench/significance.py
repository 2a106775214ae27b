"""The solver's significance tests: their speed beside a loop over POT, and their size and power beside Watson's and
Kuiper's. Run alone, as `significance.py [speed|power]`, it needs only NumPy and POT, which may then be a newer one."""
import ctypes
import os
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import ot

from common import BUILD, table

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
os.environ.setdefault("GYRE_LIBRARIES", str(BUILD))
from gyre import transport  # noqa: E402

ANGLES, PERMUTATIONS, POT_PERMUTATIONS = 1000, 9999, 40
TRIALS, DRAWS, SAMPLE_SIZE, LEVEL = 4000, 199, 30, 0.05


def permutation_speed() -> str:
    """On one thread, in processor time. POT's loop is timed over its first permutations, and scaled up."""
    chance = np.random.default_rng(2)
    samples = chance.vonmises(0, 1, (2, ANGLES)) / (2 * np.pi) % 1
    peers: list[tuple[str, int, Callable[[Any, Any], Any]]] = [
        ("`emd2`", 2, lambda x, y: ot.emd2([], [], ((x[:, None] - y + 0.5) % 1 - 0.5) ** 2, numItermax=10 ** 8))]
    if hasattr(ot, "wasserstein_circle"):
        peers += [("`wasserstein_circle`", 2, lambda x, y: ot.wasserstein_circle(x, y, p=2)[0]),
                  ("`wasserstein_circle`", 1, lambda x, y: ot.wasserstein_circle(x, y, p=1)[0])]
    rows = []
    for name, power, solve in peers:
        started = time.process_time()
        test = transport.two_sample_test(samples[0], samples[1], power=power, draws=PERMUTATIONS)
        ours = time.process_time() - started
        if abs(solve(*samples) - test.cost) > 0.02 * test.cost:
            raise SystemExit(f"the statistic {test.cost} is not that of POT's {name}")
        started = time.process_time()
        for _ in range(POT_PERMUTATIONS):
            solve(*chance.permutation(samples.ravel()).reshape(2, -1))
        theirs = (time.process_time() - started) * PERMUTATIONS / POT_PERMUTATIONS
        rows.append((power, ours, f"{name} of POT {ot.__version__}", theirs, f"{theirs / ours:.0f}x"))
    return table(("power", "Gyre, s", "a loop over", "its s", "Gyre's speed"), rows)


def classical_p_values(samples: Any, chance: np.random.Generator) -> list[float]:
    """Of Watson's U² and Kuiper's V, from as many draws as Gyre makes. Row 0 is the data."""
    size = SAMPLE_SIZE
    if len(samples) == 2:
        signs = np.where(np.argsort(samples.ravel()) < size, 1, -1)
        gaps = np.vstack([signs, chance.permuted(np.tile(signs, (DRAWS, 1)), axis=1)]).cumsum(axis=1)
    else:
        gaps = np.sort(np.vstack([samples, chance.random((DRAWS, size))])) - np.arange(size) / size
    return [float(np.mean(each >= each[0] - 1e-12)) for each in (gaps.var(axis=1), np.ptp(gaps, axis=1))]


def size_and_power() -> str:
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
        test: Any = transport.two_sample_test if len(laws) == 2 else transport.uniformity_test
        p_values = []
        for trial in range(TRIALS):
            samples = np.array([von_mises(*law) for law in laws])
            p_values.append([test(*samples, power=power, draws=DRAWS, seed=trial).p_value for power in (1, 2)]
                            + classical_p_values(samples, chance))
        rows.append((name, *[f"{share:.1%}" for share in np.mean(np.array(p_values) <= LEVEL, axis=0)]))
    return table(("rejected at 0.05", "power 1", "power 2", "Watson's U²", "Kuiper"), rows)


def measure(parts: tuple[str, ...] = ("speed", "power")) -> str:
    openmp = ctypes.CDLL("libgomp.so.1")
    threads = openmp.omp_get_max_threads()
    openmp.omp_set_num_threads(1)
    tables = [{"speed": permutation_speed, "power": size_and_power}[part]() for part in parts]
    openmp.omp_set_num_threads(threads)
    return "\n".join(tables)


if __name__ == "__main__":
    print(measure(tuple(sys.argv[1:]) or ("speed", "power")))
