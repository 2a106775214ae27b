"""The Python package: its queries beside the C call, single adds beside a batch, and its solver beside POT."""
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import ot
from PIL import Image

import fillers
from common import BUILD, import_package, table

gyre = import_package()

QUERIES, REPEATS, ADDS = 20, 5, 10_000
PROBLEMS, ATOMS, HISTOGRAMS, BINS = 100, 1000, 10_000, 36
POT_PRECISION = 1e-5

Row = tuple[str, float, str, float, str]


def least_seconds(*actions: Callable[[], Any], repeats: int = REPEATS) -> list[float]:
    """Of each action. They take turns."""
    least = [np.inf] * len(actions)
    for _ in range(repeats):
        for place, action in enumerate(actions):
            started = time.perf_counter()
            action()
            least[place] = min(least[place], time.perf_counter() - started)
    return least


def queries(data: Path, scratch: Path) -> Row:
    ours = theirs = 0.0
    with gyre.Index(scratch / "covers.db", create=True) as index:
        index.add(data / "covers/images")
        for path in sorted((data / "covers/queries").iterdir())[:QUERIES]:
            pixels = np.asarray(Image.open(path).convert("RGB"))
            ours += least_seconds(lambda: index.query(pixels))[0]
            words = BUILD / "bench/api/time_query", index.path, REPEATS, *pixels.shape[1::-1]
            theirs += float(subprocess.check_output([*map(str, words)], input=pixels.tobytes()))
    return "a query from an array", 1e3 * ours / QUERIES, "the C call", 1e3 * theirs / QUERIES, f"{ours / theirs:.2f}"


def adds(data: Path, scratch: Path) -> Row:
    folders = [fillers.make_folder(data / "photos", scratch, number) for number in range(ADDS // fillers.A_FOLDER)]
    entries = [(path.read_bytes(), path.name) for folder in folders for path in sorted(folder.iterdir())]
    with gyre.Index(scratch / "single.db", create=True) as single, gyre.Index(scratch / "all.db", create=True) as whole:
        ours, theirs = least_seconds(lambda: [single.add(image, key=key) for image, key in entries],
                                     lambda: whole.add_many(entries), repeats=1)
    return f"{ADDS:,} adds, one at a time", 1e3 * ours, "`add_many`", 1e3 * theirs, f"{ours / theirs:.2f}"


def solver() -> Iterator[Row]:
    chance = np.random.default_rng(1)
    problems = [(*chance.random((2, ATOMS)), *chance.dirichlet(np.ones(ATOMS), 2)) for _ in range(PROBLEMS)]
    histograms = chance.dirichlet(np.ones(BINS), (2, HISTOGRAMS))
    columns, bins = histograms.transpose(0, 2, 1).copy(), np.tile(np.arange(BINS)[:, None] / BINS, HISTOGRAMS)

    def batch(power: int) -> tuple[str, Callable[[], Any], Callable[[], Any]]:
        return (f"{HISTOGRAMS:,} histograms of {BINS} bins, power {power}",
                lambda: gyre.transport.batch(a_masses=histograms[0], b_masses=histograms[1], power=power),
                lambda: ot.wasserstein_circle(bins, bins, *columns, p=power))

    one_by_one = (f"{PROBLEMS} problems of {ATOMS:,} atoms, power 2",
                  lambda: np.array([gyre.transport.solve(*problem).cost for problem in problems]),
                  lambda: np.concatenate([ot.wasserstein_circle(*problem, p=2) for problem in problems]))
    for name, ours, theirs in one_by_one, batch(2), batch(1):
        if np.abs(ours() - theirs()).max() > POT_PRECISION:
            raise SystemExit(f"{name}: the costs differ from POT's by {np.abs(ours() - theirs()).max()}")
        our_seconds, their_seconds = least_seconds(ours, theirs)
        yield (name, 1e3 * our_seconds, f"POT {ot.__version__}", 1e3 * their_seconds,
               f"1 / {their_seconds / our_seconds:.0f}")


def measure(data: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        found = [*solver(), queries(data, Path(scratch)), adds(data, Path(scratch))]
    return table(("from Python", "ms", "beside", "its ms", "ratio of the times"), found)
