"""Scores an engine on photo sets with known answers. docs/benchmarks.md describes the folders."""
import json
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable, Iterable, Optional, Sequence

import numpy as np
from PIL import Image

import edits
from common import GYRE, Figures, rows, run

PLAIN_EDITS = ("thumbnail", "jpeg10", "crop50", "crop25")
TOP = 100
Hits = dict[str, list[tuple[str, bool]]]


class Gyre:
    """The jobs through the command line. The peers in peers.py have the same methods."""

    def __init__(self, scratch: Path, *flags: object, program: Path = GYRE) -> None:
        self.program, self.flags, self.db = program, flags, ("--db", scratch / "score.db")

    def records(self, command: str, *words: object, allowed: tuple[int, ...] = (0,)) -> list[Any]:
        output = run(self.program, command, "--format", "json", *self.flags, *words, allowed=allowed)
        return [json.loads(line) for line in output.splitlines()]

    def index(self, folders: Sequence[Path]) -> None:
        self.records("index", *self.db, *folders)

    def query(self, images: Sequence[str]) -> Hits:
        hits: Hits = defaultdict(list)
        for hit in self.records("query", *self.db, "--top", TOP + 1, *images):
            hits[hit["query"]].append((hit["image"], hit["verified"]))
        return hits

    def duplicates(self, folder: Path) -> list[list[str]]:
        groups = [group["images"] for group in self.records("duplicates", *self.db, folder)]
        self.surplus = set(names([image["path"] for group in groups for image in group if image["surplus"]]))
        return [[image["path"] for image in group] for group in groups]

    def pairs(self, folder: Path) -> list[tuple[str, str]]:
        return [(pair["a"], pair["b"]) for pair in self.records("pairs", *self.db, "--top", 30, folder)]

    def homography(self, a: Path, b: Path) -> Optional[list[float]]:
        return self.records("match", a, b, allowed=(0, 1))[0]["homography"]


def names(paths: Iterable[Any]) -> list[str]:
    return [Path(path).name for path in paths]


def average_precision(is_relevant: Sequence[bool], relevant_count: int) -> float:
    ranks = np.flatnonzero(is_relevant) + 1
    return float((np.arange(1, len(ranks) + 1) / ranks).sum() / relevant_count)


def query_sets(data: Path) -> list[Path]:
    return [data / name for name in ("scenes", "covers") if (data / name).exists()]


def collection(data: Path) -> list[Path]:
    return [folder / "images" for folder in query_sets(data)] + [data / "photos"]


def relevant_images(folder: Path) -> dict[str, set[str]]:
    truth = defaultdict(set)
    for query, image in rows(folder / "truth.tsv"):
        truth[str(folder / query)].add(Path(image).name)
    return truth


def queries(engine: Any, data: Path) -> Figures:
    """Mean average precision over the first 100 hits, not counting the query itself."""
    figures: Figures = {"falsely_verified": 0}
    unrelated = set(names((data / "photos").iterdir()))
    for folder in query_sets(data):
        truth = relevant_images(folder)
        started = time.monotonic()
        hits = engine.query(list(truth))
        figures[f"{folder.name}_ms"] = 1000 * (time.monotonic() - started) / len(truth)
        scores = []
        for query, relevant in truth.items():
            ranked = [name for name in names(path for path, _ in hits[query]) if name != Path(query).name][:TOP]
            scores.append(average_precision([name in relevant for name in ranked], len(relevant)))
            figures["falsely_verified"] += sum(sure and Path(path).name in unrelated for path, sure in hits[query])
        figures[f"{folder.name}_map"] = float(np.mean(scores))
    return figures


def retrieval(engine: Any, data: Path, _scratch: Path) -> Figures:
    started = time.monotonic()
    engine.index(collection(data))
    return {"index_s": time.monotonic() - started, **queries(engine, data)}


def count_strays(groups: Sequence[Sequence[str]]) -> int:
    """Each member is given as the photo that it was made from."""
    return sum(len(group) - max(map(group.count, group)) for group in groups)


def copies(engine: Any, data: Path, scratch: Path) -> Figures:
    """Recall: a copy shares its original's group. Strays: members of a group made from another photo."""
    truth = edits.make_collection(data / "photos", scratch / "copies")
    started = time.monotonic()
    groups = [names(group) for group in engine.duplicates(scratch / "copies")]
    seconds = time.monotonic() - started
    group_of = {name: place for place, group in enumerate(groups) for name in group}
    home = {source: group_of.get(name, -1) for name, (source, edit) in truth.items() if edit == "original"}
    found = defaultdict(list)
    for name, (source, edit) in truth.items():
        if edit not in ("original", "unrelated"):
            found[edit].append(group_of.get(name) == home[source])
    sources = [[truth[name][0] for name in group] for group in groups]
    surplus = [truth[name][1] for name in getattr(engine, "surplus", ())]
    plain = [edit for _, edit in truth.values() if edit in PLAIN_EDITS]
    return {"recall": float(np.mean(list(found.values()))),
            "plain_surplus": sum(edit in PLAIN_EDITS for edit in surplus) / len(plain),
            "lost": surplus.count("original"),
            "worst_recall": min(float(np.mean(each)) for each in found.values()),
            "strays": count_strays(sources),
            "seconds": seconds}


def pairs(engine: Any, data: Path, _scratch: Path) -> Figures:
    """Listed overlaps are right, pairs across places are wrong, other pairs within one place are not judged."""
    folder = data / "panoramas"
    place = {Path(name).name: where for name, where in rows(folder / "places.tsv")}
    overlaps = {frozenset(names(row)) for row in rows(folder / "truth.tsv")}
    started = time.monotonic()
    ranked = dict.fromkeys(frozenset(names(pair)) for pair in engine.pairs(folder / "images"))
    seconds = time.monotonic() - started
    judged = [pair in overlaps for pair in ranked if pair in overlaps or len({place[name] for name in pair}) > 1]
    return {"ap": average_precision(judged, len(overlaps)), "false_pairs": judged.count(False), "seconds": seconds}


def project(homography: Any, points: np.ndarray) -> np.ndarray:
    mapped = points @ np.reshape(homography, (3, 3)).T
    return mapped[:, :2] / mapped[:, 2:]


def geometry(engine: Any, data: Path, _scratch: Path) -> Figures:
    """A pair is solved when the homography is within 5 px of the published one, on average over the overlap."""
    solved = []
    for truth in sorted((data / "affine").glob("*/H1to?p")):
        a, b = truth.parent / "img1.jpg", truth.parent / f"img{truth.name[4]}.jpg"
        width, height = Image.open(a).size
        grid = np.array([(x, y, 1) for x in range(0, width, 10) for y in range(0, height, 10)], float)
        expected = project(np.loadtxt(truth), grid)
        shared = ((expected >= 0) & (expected < Image.open(b).size)).all(axis=1)
        found = engine.homography(a, b)
        solved.append(found is not None and np.linalg.norm(project(found, grid) - expected, axis=1)[shared].mean() < 5)
    return {"solved": int(sum(solved)), "of": len(solved)}


def score(job: Callable[[Any, Path, Path], Figures], make_engine: Callable[[Path], Any], data: Path) -> Figures:
    with tempfile.TemporaryDirectory() as scratch:
        return job(make_engine(Path(scratch)), data, Path(scratch))
