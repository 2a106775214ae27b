"""Camera JPEGs: indexing beside the decoding alone, and a first `duplicates` beside its peers."""
import math
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterator

from PIL import Image

import first_run
import jobs
import peers
from common import GYRE, baseline, processor_seconds, run, table

ROUNDS = 3
MAX_PIXELS = 800_000  # as in the default preset
NEARLY = 0.95  # as in extract/jpeg.c
MADE_COUNT, MADE_SIZE = 60, (4000, 3000)


def decode_scaled(path: Path) -> None:
    """At the scale that Gyre asks libjpeg for."""
    with Image.open(path) as picture:
        shrink = NEARLY * math.sqrt(MAX_PIXELS / (picture.width * picture.height))
        picture.draft("RGB", (round(picture.width * shrink), round(picture.height * shrink)))
        picture.load()


def decode_all(folder: Path) -> None:
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(decode_scaled, sorted(folder.iterdir())))


def index_anew(program: Path, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run(program, "index", "-j2", "--db", Path(scratch) / "camera.db", folder)


def in_turns(actions: dict[str, Callable[[], Any]], clock: Callable[[], float]) -> dict[str, tuple[float, Any]]:
    """The median seconds of each, and what it gave."""
    times: dict[str, list[float]] = {name: [] for name in actions}
    results = {}
    for _ in range(ROUNDS):
        for name, action in actions.items():
            started = clock()
            results[name] = action()
            times[name].append(clock() - started)
    return {name: (statistics.median(times[name]), results[name]) for name in actions}


def indexing(name: str, folder: Path) -> tuple[object, ...]:
    found = in_turns({"limit": lambda: decode_all(folder), "Gyre": lambda: index_anew(GYRE, folder),
                      "baseline": lambda: index_anew(baseline(), folder)}, processor_seconds)
    limit, ours, theirs = (seconds for seconds, _ in found.values())
    return name, 1000 * limit / len(list(folder.iterdir())), ours / limit, theirs / limit


def first_groups(make_engine: Callable[[Path], Any], folder: Path) -> list[list[str]]:
    with tempfile.TemporaryDirectory() as scratch:
        return [jobs.names(group) for group in make_engine(Path(scratch)).duplicates(folder)]


def duplicates(folder: Path) -> Iterator[tuple[object, ...]]:
    """A copy's name is its original's, with `-copy`."""
    engines: dict[str, Callable[[Path], Any]] = {
        "Gyre": jobs.Gyre, "baseline": lambda scratch: jobs.Gyre(scratch, program=baseline()),
        **peers.copy_finders()}
    found = in_turns({name: partial(first_groups, make, folder) for name, make in engines.items()}, time.monotonic)
    copies = jobs.names(folder.glob("*-copy.jpg"))
    for name, (seconds, groups) in found.items():
        joined = sum(copy in group and copy.replace("-copy", "") in group for copy in copies for group in groups)
        sources = [[member.replace("-copy", "") for member in group] for group in groups]
        yield (name, seconds, found["findimagedupes"][0] / seconds, f"{joined} of {len(copies)}",
               jobs.count_strays(sources))


def measure(data: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        made = Path(scratch) / "images"
        first_run.make_folder(data / "photos", made, MADE_COUNT, MADE_SIZE)
        return (table(("indexing", "decoding alone, processor ms", "Gyre, times that", "baseline, times that"),
                      [indexing(f"{MADE_COUNT} photos of 12 megapixels", made), indexing("`camera`", data / "camera")])
                + "\n" + table(("a first `duplicates`", "s", "speed beside findimagedupes", "copies found", "strays"),
                               list(duplicates(made))))
