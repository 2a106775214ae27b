"""Search on the hard sets: beside peers, with other measures in transport's place, and for absent subjects."""
import json
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

import jobs
import peers
from learned import Dino
from common import BUILD, GYRE, Figures, baseline, processor_seconds, rows, run, table

SETS = ("landmarks", "night", "logos", "products")
BY_FIRST_HIT = ("night", "products")
TOP = 300
STRAYS = "verified hits from another set"
LEAST_SCORES = (1, 10, 20, 30, 40)
Truth = dict[str, dict[str, str]]


class Gyre(jobs.Gyre):
    """With a longer list of hits, and optionally another measure: see ablation/measures.c."""

    def __init__(self, scratch: Path, *flags: object, measure: str = "", program: Path = GYRE) -> None:
        super().__init__(scratch, *flags, program=BUILD / "bench/ablation/gyre-ablation" if measure else program)
        self.measure = measure

    def hits(self, images: Sequence[str]) -> list[Any]:
        output = run(self.program, "query", "--format", "json", *self.flags, *self.db, "--top", TOP, *images,
                     environment={"GYRE_MEASURE": self.measure})
        return [json.loads(line) for line in output.splitlines()]

    def query(self, images: Sequence[str]) -> jobs.Hits:
        hits: jobs.Hits = defaultdict(list)
        for hit in self.hits(images):
            hits[hit["query"]].append((hit["image"], hit["verified"]))
        return hits


def read_truth(folder: Path) -> Truth:
    """For each query, the grade of each image that is not plainly wrong: easy, hard or junk."""
    truth: Truth = defaultdict(dict)
    for query, image, grade in rows(folder / "truth.tsv"):
        truth[str(folder / query)][Path(image).name] = grade
    return truth


def mean_precision(hits: jobs.Hits, truth: Truth, relevant: set[str]) -> float:
    """Images of the other grades are passed over."""
    values = []
    for query, grades in truth.items():
        wanted = sum(grade in relevant for grade in grades.values())
        ranked = [grades.get(name) for name in jobs.names(path for path, _ in hits[query])]
        if wanted:
            judged = [grade is not None for grade in ranked if grade is None or grade in relevant]
            values.append(jobs.average_precision(judged, wanted))
    return float(np.mean(values))


def accuracy(name: str, hits: jobs.Hits, truth: Truth) -> Figures:
    if name in BY_FIRST_HIT:
        right = [bool(hits[query]) and Path(hits[query][0][0]).name in grades for query, grades in truth.items()]
        return {f"{name}: first hit right": float(np.mean(right))}
    figures = {f"{name}: mAP": mean_precision(hits, truth, {"easy", "hard"})}
    if any("hard" in grades.values() for grades in truth.values()):
        figures[f"{name}: mAP of the hard part"] = mean_precision(hits, truth, {"hard"})
    return figures


def score_set(engine: Any, folder: Path, figures: Figures) -> None:
    truth = read_truth(folder)
    own = set(jobs.names((folder / "images").iterdir()))
    started = processor_seconds()
    hits = engine.query(list(truth))
    figures[f"{folder.name}: a query, processor ms"] = 1000 * (processor_seconds() - started) / len(truth)
    figures.update(accuracy(folder.name, hits, truth))
    figures[STRAYS] = figures.get(STRAYS, 0) + sum(
        verified and Path(path).name not in own for query in truth for path, verified in hits[query])


def queries(engine: Any, data: Path) -> Figures:
    figures: Figures = {}
    for name in SETS:
        score_set(engine, data / name, figures)
    return figures


def search(data: Path, makers: dict[str, Callable[[Path], Any]]) -> str:
    """The engines take turns at each step, so that a slow spell of the machine meets them all."""
    columns: dict[str, Figures] = {name: {} for name in makers}
    with tempfile.TemporaryDirectory() as scratch:
        engines = {name: make(Path(tempfile.mkdtemp(dir=scratch))) for name, make in makers.items()}
        for name, engine in engines.items():
            started = processor_seconds()
            engine.index([data / each / "images" for each in SETS])
            columns[name]["indexing, processor s"] = processor_seconds() - started
        for each in SETS:
            for name, engine in engines.items():
                score_set(engine, data / each, columns[name])
    return side_by_side(columns)


def side_by_side(columns: dict[str, Figures]) -> str:
    keys = next(iter(columns.values()))
    return table(("", *columns), [(key, *(column[key] for column in columns.values())) for key in keys])


def measure(data: Path) -> str:
    return search(data, {"Gyre": Gyre, "baseline": lambda scratch: Gyre(scratch, program=baseline())})


def measure_colmap(data: Path) -> str:
    return search(data, {"Gyre": Gyre, "COLMAP": lambda scratch: peers.Colmap(scratch, TOP)})


def measure_dino(data: Path) -> str:
    return search(data, {"Gyre": Gyre, "DINOv2-small": lambda _scratch: Dino(TOP)})


def score_measures(engine: Gyre, data: Path, scratch: Path) -> Figures:
    engine.index([data / name / "images" for name in SETS])
    (scratch / "linear.ini").write_text("[cost]\npower = 1\n")
    variants = {"count of inliers": Gyre(scratch, measure="count"), "L2 on RootSIFT": Gyre(scratch, measure="rootsift"),
                "transport, power 1": Gyre(scratch, "--preset", scratch / "linear.ini"), "transport, power 2": engine}
    return {name: {key: value for key, value in queries(variant, data).items() if "processor" not in key}
            for name, variant in variants.items()}


def measure_ablation(data: Path) -> str:
    return side_by_side(jobs.score(score_measures, Gyre, data))


def score_absent(engine: Gyre, data: Path, _scratch: Path) -> Figures:
    """The best hit of each query: with its product in the catalogue, and with that left out."""
    folder = data / "products"
    truth = read_truth(folder)
    engine.index([folder / "images"])
    present = [hit for hit in engine.hits(list(truth)) if hit["rank"] == 1]
    absent = []
    for product in sorted((folder / "images").iterdir()):
        own = [query for query, grades in truth.items() if product.name in grades]
        if own:
            engine.records("remove", *engine.db, product)
            absent += [hit["score"] for hit in engine.hits(own) if hit["rank"] == 1]
            engine.index([product])
    return {"right": [hit["score"] for hit in present if Path(hit["image"]).name in truth[hit["query"]]],
            "present": [hit["score"] for hit in present], "absent": absent}


def measure_absent(data: Path) -> str:
    scores = {key: np.array(values) for key, values in jobs.score(score_absent, Gyre, data).items()}
    body = []
    for least in LEAST_SCORES:
        right, present, absent = (int((scores[key] >= least).sum()) for key in ("right", "present", "absent"))
        body.append((least, right / max(present + absent, 1), right / len(scores["present"]),
                     absent / len(scores["absent"])))
    return table(("`--min-score`", "precision", "recall", "absent, but another is given"), body)
