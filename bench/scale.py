#!/usr/bin/python3
"""Buries the retrieval sets in synthetic fillers, and prints the tables of docs/scale.md.

Usage: scale.py DATA WORK [FILLERS...]
WORK keeps the fillers and the indexes, about 25 GB for the default of 0, 10,000 and 100,000 fillers.
"""
import contextlib
import json
import os
import shutil
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

import cv2
import numpy as np

import fillers
import jobs
from common import GYRE, Figures, peak_megabytes, process_megabytes, run, table, weighed

REPEATS, SIZED_PHOTOS = 5, 800

# When to press Ctrl-C, in seconds after the start.
STOPS = (1, 4, 15)


def seconds(*words: object) -> float:
    started = time.monotonic()
    run(*words)
    return time.monotonic() - started


def time_additions(db: Path, photos: list[Path]) -> float:
    """The median over batches of 20."""
    times = [seconds(GYRE, "index", "--db", db, *photos[20 * batch:20 * batch + 20]) for batch in range(REPEATS)]
    run(GYRE, "remove", "--db", db, *photos[:20 * REPEATS])
    return statistics.median(times)


def interrupt(after: float, *words: object) -> tuple[float, float]:
    """The seconds from Ctrl-C to the end of the command, and its peak megabytes until then. 0 if it had ended."""
    with subprocess.Popen([str(word) for word in (GYRE, *words)], stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as process:
        try:
            process.wait(after)
            return 0, 0
        except subprocess.TimeoutExpired:
            peak, started = process_megabytes(process.pid, "VmHWM"), time.monotonic()
            process.send_signal(signal.SIGINT)
    return time.monotonic() - started, peak


def watch(*words: object) -> tuple[float, float]:
    """Runs a command to its end on a terminal. Gives the longest time that its progress bar stood still, and its peak
    megabytes. Ctrl-C is heard where the bar is drawn, so this finds the waits that a few trial stops would miss."""
    screen, terminal = os.openpty()
    with subprocess.Popen(weighed(GYRE, *words), stdout=subprocess.PIPE, stderr=terminal,
                          env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        moments, said = [time.monotonic()], b""
        # Linux ends a terminal's output with an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                moments.append(time.monotonic())
                said = (said + chunk)[-500:]
        peak = process.communicate()[0]
    os.close(screen)
    if process.returncode != 0:
        sys.exit(f"gyre {words[0]} failed: {said!r}")
    return float(np.diff([*moments, time.monotonic()]).max()), float(peak)


class Collection:
    """One index, and the most that any command has taken on it."""

    def __init__(self, db: Path) -> None:
        self.db = db
        self.peaks: list[tuple[float, str]] = []
        self.stops: list[tuple[float, str]] = []
        self.pauses: list[tuple[float, str]] = []

    def time(self, command: str, *words: object) -> float:
        started = time.monotonic()
        self.peaks.append((peak_megabytes(GYRE, command, "--db", self.db, *words), command))
        print(f"{command}: {time.monotonic() - started:.1f} s, {self.peaks[-1][0]:.0f} MB", file=sys.stderr, flush=True)
        return time.monotonic() - started

    def watch(self, command: str, *words: object) -> float:
        started = time.monotonic()
        pause, peak = watch(command, "--db", self.db, *words)
        took = time.monotonic() - started
        print(f"{command}: {took:.1f} s, {peak:.0f} MB, longest pause {pause:.2f} s", file=sys.stderr, flush=True)
        self.pauses.append((pause, command))
        self.peaks.append((peak, command))
        return took

    def stop(self, command: str, *words: object) -> None:
        for after in STOPS:
            delay, peak = interrupt(after, command, "--db", self.db, *words)
            print(f"{command}, stopped at {after} s: {delay:.2f} s, {peak:.0f} MB", file=sys.stderr, flush=True)
            self.stops.append((delay, command))
            self.peaks.append((peak, command))


def measure_search(collection: Collection, data: Path) -> Figures:
    queries = list(jobs.relevant_images(jobs.query_sets(data)[-1]))
    scores = jobs.queries(jobs.Gyre(collection.db.parent), data)
    return {**{f"{folder.name} mAP": f"{scores[f'{folder.name}_map']:.4f}" for folder in jobs.query_sets(data)},
            "a query in a batch, ms": 1000 * collection.time("query", *queries) / len(queries),
            "one query from a cold start, ms": 1000 * statistics.median(
                seconds(GYRE, "query", "--db", collection.db, query) for query in queries[:21])}


def measure_size(data: Path, work: Path, count: int) -> Figures:
    folders = jobs.collection(data) + fillers.make(data / "photos", work / "fillers", count)
    scratch = work / str(count)
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    db = scratch / "score.db"
    collection = Collection(db)

    took = collection.watch("index", *folders)
    info = json.loads(run(GYRE, "info", "--db", db, "--format", "json"))
    newcomers = sorted((data / "panoramas/images").iterdir())
    figures = {"images": info["images"], "visual words": info["words"], "index, MB": info["bytes"] / 1e6,
               "indexing, ms an image": 1000 * took / info["images"],
               "indexing, ms a thousand features": 1e6 * took / info["features"],
               **measure_search(collection, data),
               "rescan, s": min(seconds(GYRE, "index", "--db", db, *folders) for _ in range(REPEATS)),
               "`find` with a stat of each, s": min(seconds("find", *folders, "-type", "f", "-printf", "%s %T@\\n")
                                                    for _ in range(REPEATS)),
               "adding 20 photos, s": time_additions(db, newcomers),
               "`duplicates`, ms an image": 1000 * collection.time("duplicates") / info["images"],
               "`duplicates` after 20 more, s": collection.time("duplicates", *newcomers[-20:]),
               "`check`, s": collection.time("check")}
    if count > 0:
        for words in (("pairs",), ("duplicates", "--similar"), ("check",), ("check", "--rebuild")):
            collection.stop(*words)
        collection.db = scratch / "merged.db"
        collection.stop("index", *folders)
        collection.stop("merge", db)
        collection.watch("merge", db)
        collection.stop("remove", work / "fillers")
        collection.db = db
    figures["removing the fillers, s"] = collection.watch("remove", work / "fillers") if count > 0 else ""
    figures["peak memory, MB"] = "{:.0f} (`{}`)".format(*max(collection.peaks))
    figures["longest wait after Ctrl-C, s"] = "{:.2f} (`{}`)".format(*max(collection.stops)) if count > 0 else ""
    figures["longest pause in a whole run, s"] = "{:.2f} (`{}`)".format(*max(collection.pauses))
    print(f"{count:,} fillers: {figures}", file=sys.stderr, flush=True)
    return figures


def measure_small(data: Path, work: Path) -> Figures:
    """The size is that of an index of those photos that reach the preset's whole budget of features."""
    figures, photos = {}, sorted((data / "scenes/images").iterdir()) + sorted((data / "photos").iterdir())
    for preset in ("default", "fast"):
        counts = [run(GYRE, "extract", "--preset", preset, photo).count("\n") for photo in photos[:SIZED_PHOTOS]]
        full = [photo for photo, count in zip(photos, counts) if count == max(counts)]
        db = work / f"{preset}.db"
        db.unlink(missing_ok=True)
        run(GYRE, "index", "--db", db, "--preset", preset, *full)
        figures[f"`{preset}`: kB an image, for {len(full)} photos at the full budget"] = (
            db.stat().st_size / len(full) / 1000)
    db = work / "small.db"
    db.unlink(missing_ok=True)
    run(GYRE, "index", "--db", db, data / "photos")
    figures["adding 20 photos to 1,000, s"] = time_additions(db, sorted((data / "panoramas/images").iterdir()))
    return figures


def measure_crowds(data: Path, work: Path) -> Figures:
    """Thousands of copies of one photo, each with its own noise."""
    figures, chance = {}, np.random.default_rng(0)
    photo = cv2.resize(cv2.imread(str(min((data / "scenes/images").iterdir()))), (fillers.WIDTH, fillers.HEIGHT))
    for count in (1000, 4000):
        folder = work / f"crowd-{count}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for number in range(count):
            cv2.imwrite(str(folder / f"{number}.jpg"), photo + chance.normal(0, 1, photo.shape))
        for command in ("duplicates", "pairs"):
            figures[f"`{command}` of {count:,} near-identical images, ms each"] = 1000 / count * seconds(
                GYRE, command, "--db", folder / "crowd.db", folder)
    return figures


def main(words: list[str]) -> None:
    if len(words) < 2:
        sys.exit(__doc__)
    data, work = Path(words[0]).resolve(), Path(words[1]).resolve()
    columns = {f"{count:,} fillers": measure_size(data, work, count)
               for count in map(int, words[2:] or ("0", "10000", "100000"))}
    keys = next(iter(columns.values()))
    print(table(("", *columns), [(key, *(column[key] for column in columns.values())) for key in keys]), flush=True)
    print(table(("", "figure"), list({**measure_small(data, work), **measure_crowds(data, work)}.items())))


if __name__ == "__main__":
    main(sys.argv[1:])
