#!/usr/bin/python3
"""Measures Gyre beside its peers, in one run, and prints the tables of docs/benchmarks.md.

Usage: all.py DATA [PART...]
Parts: kernels extraction descriptors threads memory retrieval geometry pairs copies serving presets stages solver
       surplus first_run views hard hard_colmap ablation bins absent parts stitching reconstruction python shards
       camera time_shares
The default is all of them, which takes about three hours on two cores, much of it COLMAP's.
The part hard_learned downloads a model, and runs only when it is named.
"""
import sys
from pathlib import Path
from typing import Callable, Iterator

import bins
import camera
import descriptors
import first_run
import hard
import jobs
import parts
import peers
import python_package
import reconstruction
import serve
import shards
import solver
import speed
import stitching
import surplus
import time_shares
import views
from common import Figures, table

Row = tuple[object, ...]

# Each stage is added to those above it.
STAGES = {
    "visual words alone": "[search]\nshortlist = 0\ncolour_weight = 0\nexpansion = 0",
    "+ colour vote": "[search]\nshortlist = 0\nexpansion = 0",
    "+ transport matching and geometry": "[search]\nexpansion = 0",
    "+ query expansion": "",
}


def timing(label: str, ours: float, peer: str, theirs: float) -> Row:
    return label, ours, peer, theirs, f"{theirs / ours:.1f}x" if theirs > ours else f"{ours / theirs:.1f}x slower"


def kernels(data: Path) -> Iterator[Row]:
    for level, found in speed.descriptor_pairs(data).items():
        yield timing(f"descriptor pair, {level}, ns", found["gyre_ns"], "FAISS", found["faiss_ns"])
        yield timing("... screened", found["screened_ns"], "FAISS", found["faiss_ns"])


def extraction(data: Path) -> Iterator[Row]:
    found = speed.extraction(data)
    for kind, peer in (("plain", "VLFeat"), ("opencv", "OpenCV")):
        yield timing(f"classic SIFT, {found['classic']['features']:.0f} features, ms", found["classic"]["ms"],
                     f"{peer}, {found[kind]['features']:.0f} features", found[kind]["ms"])
    yield timing("pooled SIFT, as indexed, ms", found["tuned"]["ms"], "OpenCV, classic", found["opencv"]["ms"])


def descriptor_map(data: Path) -> Iterator[Row]:
    for half, found in descriptors.measure(data).items():
        yield f"descriptor mAP, {half} half", found["pooled_transport"], "RootSIFT", found["classic_root"]
        yield "... screened", found["pooled_screened"], "RootSIFT", found["classic_root"]
        yield "... classic descriptors for both", found["classic_transport"], "RootSIFT", found["classic_root"]
        yield "... pooled descriptors for both", found["pooled_transport"], "RootSIFT", found["pooled_root"]
        yield "... pooled descriptors for both", found["pooled_transport"], "Euclidean", found["pooled_euclidean"]


def threads(data: Path) -> Iterator[Row]:
    for job, found in speed.threads(data).items():
        yield f"{job}: gain of two threads", found["threads"], "two processes", found["processes"]


def memory(data: Path) -> Iterator[Row]:
    yield "peak memory, indexing `camera`, MB", speed.memory(data)["index_mb"]


def retrieval(data: Path) -> Iterator[Row]:
    ours, theirs = (jobs.score(jobs.retrieval, engine, data) for engine in (jobs.Gyre, peers.Colmap))
    yield timing("indexing, s", ours["index_s"], "COLMAP", theirs["index_s"])
    for name in (folder.name for folder in jobs.query_sets(data)):
        yield timing(f"{name}: a query, ms", ours[f"{name}_ms"], "COLMAP", theirs[f"{name}_ms"])
        yield f"{name}: mAP", ours[f"{name}_map"], "COLMAP", theirs[f"{name}_map"]
    yield "unrelated photos verified", ours["falsely_verified"]


def geometry(data: Path) -> Iterator[Row]:
    ours, theirs = (jobs.score(jobs.geometry, engine, data) for engine in (jobs.Gyre, peers.OpenCv))
    yield f"homographies right, of {ours['of']}", ours["solved"], "OpenCV", theirs["solved"]


def pairs(data: Path) -> Iterator[Row]:
    ours, theirs = (jobs.score(jobs.pairs, engine, data) for engine in (jobs.Gyre, peers.OpenCv))
    yield "pairs: AP", ours["ap"], "OpenCV", theirs["ap"]
    yield "pairs: false ones", ours["false_pairs"], "OpenCV", theirs["false_pairs"]
    yield timing("pairs: s", ours["seconds"], "OpenCV", theirs["seconds"])


def copies(data: Path) -> Iterator[Row]:
    ours = jobs.score(jobs.copies, jobs.Gyre, data)
    yield "copies: plain ones that are surplus", ours["plain_surplus"]
    yield "copies: originals that are surplus", ours["lost"]
    for peer, engine in peers.copy_finders().items():
        theirs = jobs.score(jobs.copies, engine, data)
        for key, label in (("recall", "recall"), ("worst_recall", "recall for the worst edit"), ("strays", "strays")):
            yield f"copies: {label}", ours[key], peer, theirs[key]
        yield timing("copies: s", ours["seconds"], peer, theirs["seconds"])


def serving(data: Path) -> Iterator[Row]:
    found = jobs.score(serve.measure, jobs.Gyre, data)
    yield (f"serving {serve.CLIENTS} clients: searches a second", found["rate"], "a batch `gyre query`",
           found["batch_rate"], f"{found['rate'] / found['batch_rate']:.0%}")
    yield f"... failed requests in {serve.SECONDS} s", found["failed"]
    yield f"... memory at {serve.SECONDS} s, MB", found["late_mb"], f"at {serve.WARM_UP_SECONDS} s", found["early_mb"]


def presets(data: Path) -> str:
    columns: dict[str, Figures] = {}
    for preset in ("fast", "default", "thorough"):
        columns[preset] = {f"{job.__name__}: {key}": value
                           for job in (jobs.retrieval, jobs.geometry, jobs.pairs, jobs.copies)
                           for key, value in jobs.score(job, lambda path: jobs.Gyre(path, "--preset", preset),
                                                        data).items() if key != "of"}
    return table(("", *columns), [(key, *(column[key] for column in columns.values())) for key in columns["fast"]])


def score_stages(engine: jobs.Gyre, data: Path, scratch: Path) -> Figures:
    engine.index(jobs.collection(data))
    figures = {}
    for name, text in STAGES.items():
        (scratch / "stage.ini").write_text(text)
        figures[name] = jobs.queries(jobs.Gyre(scratch, "--preset", scratch / "stage.ini"), data)
    return figures


def stages(data: Path) -> str:
    keys = [f"{folder.name}_map" for folder in jobs.query_sets(data)]
    found = jobs.score(score_stages, jobs.Gyre, data)
    return table(("stage", *keys), [(name, *(each[key] for key in keys)) for name, each in found.items()])


BESIDE_PEERS: dict[str, Callable[[Path], Iterator[Row]]] = {
    "retrieval": retrieval, "geometry": geometry, "pairs": pairs, "copies": copies, "kernels": kernels,
    "extraction": extraction, "descriptors": descriptor_map, "threads": threads, "memory": memory, "serving": serving}
TABLES = {"presets": presets, "stages": stages, "solver": solver.measure, "surplus": surplus.measure,
          "first_run": first_run.measure, "views": views.measure, "hard": hard.measure,
          "hard_colmap": hard.measure_colmap, "ablation": hard.measure_ablation, "absent": hard.measure_absent,
          "parts": parts.measure, "bins": bins.measure, "stitching": stitching.measure,
          "reconstruction": reconstruction.measure, "python": python_package.measure, "shards": shards.measure,
          "camera": camera.measure, "time_shares": time_shares.measure}
ON_REQUEST = {"hard_learned": hard.measure_dino}


def main(words: list[str]) -> None:
    named, tables = words[1:] or [*BESIDE_PEERS, *TABLES], {**TABLES, **ON_REQUEST}
    if not words or not Path(words[0]).is_dir() or not set(named) <= {*BESIDE_PEERS, *tables}:
        sys.exit(__doc__)
    data = Path(words[0]).resolve()
    found = []
    for part in (part for part in named if part in BESIDE_PEERS):
        print(f"measuring {part}", file=sys.stderr, flush=True)
        found += list(BESIDE_PEERS[part](data))
    if found:
        print(table(("", "Gyre", "peer", "its figure", "Gyre's speed"), found), flush=True)
    for part in (part for part in named if part in tables):
        print(tables[part](data), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
