#!/usr/bin/python3
"""Buries the retrieval sets in synthetic fillers, and prints the tables of docs/scale.md.

Usage: scale.py DATA WORK [FILLERS...]
WORK keeps the fillers and the indexes, about 8 GB for the default of 0, 10,000 and 100,000 fillers.
"""
import json
import shutil
import statistics
import sys
import time
from pathlib import Path

import cv2
import numpy as np

import fillers
import jobs
from common import GYRE, Figures, peak_megabytes, run, table

REPEATS = 5


def seconds(*words: object) -> float:
    started = time.monotonic()
    run(*words)
    return time.monotonic() - started


def time_additions(db: Path, photos: list[Path]) -> float:
    """The median over batches of 20."""
    times = [seconds(GYRE, "index", "--db", db, *photos[20 * batch:20 * batch + 20]) for batch in range(REPEATS)]
    run(GYRE, "remove", "--db", db, *photos[:20 * REPEATS])
    return statistics.median(times)


def measure_size(data: Path, work: Path, count: int) -> Figures:
    folders = jobs.collection(data) + fillers.make(data / "photos", work / "fillers", count)
    scratch = work / str(count)
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    db, peaks = scratch / "score.db", []

    def watched(command: str, *words: object) -> float:
        started = time.monotonic()
        peaks.append(peak_megabytes(GYRE, command, "--db", db, *words))
        return time.monotonic() - started

    took = watched("index", *folders)
    info = json.loads(run(GYRE, "info", "--db", db, "--format", "json"))
    queries = list(jobs.relevant_images(jobs.query_sets(data)[0]))
    scores = jobs.queries(jobs.Gyre(scratch), data)
    figures = {"images": info["images"], "visual words": info["words"], "index, MB": info["bytes"] / 1e6,
               "indexing, ms an image": 1000 * took / info["images"],
               "indexing, ms a thousand features": 1e6 * took / info["features"],
               **{f"{folder.name} mAP": scores[f"{folder.name}_map"] for folder in jobs.query_sets(data)},
               "a query in a batch, ms": 1000 * watched("query", *queries) / len(queries),
               "one query from a cold start, ms": 1000 * statistics.median(
                   seconds(GYRE, "query", "--db", db, query) for query in queries[:21]),
               "rescan, s": min(seconds(GYRE, "index", "--db", db, *folders) for _ in range(REPEATS)),
               "`find` with a stat of each, s": min(seconds("find", *folders, "-type", "f", "-printf", "%s %T@\\n")
                                                    for _ in range(REPEATS)),
               "duplicates, ms an image": 1000 * watched("duplicates") / info["images"]}
    newcomers = sorted((data / "panoramas/images").iterdir())
    figures["duplicates after 20 more, s"] = watched("duplicates", *newcomers[-20:])
    figures["adding 20 photos, s"] = time_additions(db, newcomers)
    figures["check, s"] = watched("check")
    figures["peak memory of any of these, MB"] = max(peaks)
    return figures


def measure_small(data: Path, work: Path) -> Figures:
    figures = {}
    for preset in ("default", "fast"):
        db = work / f"{preset}.db"
        db.unlink(missing_ok=True)
        run(GYRE, "index", "--db", db, "--preset", preset, data / "photos")
        info = json.loads(run(GYRE, "info", "--db", db, "--format", "json"))
        budget = run(GYRE, "extract", "--preset", preset, next((data / "camera").iterdir())).count("\n") - 1
        figures[f"`{preset}`: kB an image, scaled up to its full {budget} features"] = (
            info["bytes"] / info["features"] * budget / 1000)
    figures["adding 20 photos to 1,000, s"] = time_additions(work / "default.db",
                                                             sorted((data / "panoramas/images").iterdir()))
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
            figures[f"{command} of {count:,} near-identical images, ms each"] = 1000 / count * seconds(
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
