"""Matching mAP of descriptor distances, on the same keypoints.

Each feature of a sequence's first view takes its nearest in another view, and the matches are ranked by their
distance ratios. One is right if it lies within 3 pixels of where the published homography puts it, at about
the right scale. The first four sequences by name served for tuning; the other four are the test.
"""
import io
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np

from common import BUILD, GYRE, Figures, run

PRESET = "[extract]\nmax_features = 1500\n"
MOST_PIXELS_OFF, MOST_SCALE_OFF = 3, 1.5

Matcher = Callable[[np.ndarray, np.ndarray, Path], tuple[np.ndarray, np.ndarray]]


def extract(image: Path, scratch: Path, *flags: str) -> np.ndarray:
    (scratch / "preset.ini").write_text(PRESET)
    return np.loadtxt(io.StringIO(run(GYRE, "extract", "--preset", scratch / "preset.ini", *flags, image)), ndmin=2)


def euclidean(a: np.ndarray, b: np.ndarray, _scratch: Path) -> tuple[np.ndarray, np.ndarray]:
    squares = np.maximum((a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T, 1e-12)
    least = np.partition(squares, 1, axis=1)
    return squares.argmin(1), least[:, 0] / least[:, 1]


def root_euclidean(a: np.ndarray, b: np.ndarray, scratch: Path) -> tuple[np.ndarray, np.ndarray]:
    a, b = (np.sqrt(side / np.maximum(side.sum(1, keepdims=True), 1)) for side in (a, b))
    return euclidean(a, b, scratch)


def transport(search: str, a: np.ndarray, b: np.ndarray, scratch: Path) -> tuple[np.ndarray, np.ndarray]:
    a.astype(np.uint8).tofile(scratch / "a")
    b.astype(np.uint8).tofile(scratch / "b")
    output = run(BUILD / "bench/kernels/nearest_descriptors", search, scratch / "a", scratch / "b")
    found = np.loadtxt(io.StringIO(output))
    return found[:, 0].astype(int), (found[:, 1] + 1) / (found[:, 2] + 1)


def correspondences(a: np.ndarray, b: np.ndarray, homography: np.ndarray) -> np.ndarray:
    mapped = np.c_[a[:, :2], np.ones(len(a))] @ homography.T
    growth = np.sqrt(np.abs(np.linalg.det(homography) / mapped[:, 2] ** 3))
    misses = np.linalg.norm((mapped[:, :2] / mapped[:, 2:])[:, None] - b[:, :2], axis=2)
    scale_errors = np.abs(np.log((a[:, 2] * growth)[:, None] / b[:, 2]))
    return (misses < MOST_PIXELS_OFF) & (scale_errors < np.log(MOST_SCALE_OFF))


def average_precision(right: np.ndarray, nearest: np.ndarray, ratios: np.ndarray) -> float:
    ranks = np.flatnonzero(right[np.arange(len(nearest)), nearest][np.argsort(ratios, kind="stable")]) + 1
    return float((np.arange(1, len(ranks) + 1) / ranks).sum() / max(right.any(1).sum(), 1))


def score_sequence(folder: Path, scratch: Path) -> dict[str, float]:
    matchers: dict[str, Matcher] = {"euclidean": euclidean, "root": root_euclidean,
                                    "transport": partial(transport, "exhaustive"),
                                    "screened": partial(transport, "screened")}
    scores: dict[str, list[float]] = {}
    kinds: dict[str, list[str]] = {"classic": ["--classic"], "pooled": []}
    for kind, flags in kinds.items():
        first = extract(folder / "img1.jpg", scratch, *flags)
        for truth in sorted(folder.glob("H1to?p")):
            other = extract(folder / f"img{truth.name[4]}.jpg", scratch, *flags)
            right = correspondences(first, other, np.loadtxt(truth))
            for name, matcher in matchers.items():
                score = average_precision(right, *matcher(first[:, 4:], other[:, 4:], scratch))
                scores.setdefault(f"{kind}_{name}", []).append(score)
    return {name: float(np.mean(each)) for name, each in scores.items()}


def measure(data: Path) -> Figures:
    with tempfile.TemporaryDirectory() as scratch:
        scores = [score_sequence(path.parent, Path(scratch)) for path in sorted((data / "affine").glob("*/img1.jpg"))]
    halves = {"tuning": scores[:len(scores) // 2], "test": scores[len(scores) // 2:]}
    return {half: {name: float(np.mean([one[name] for one in part])) for name in scores[0]}
            for half, part in halves.items()}
