"""`gyre match` on pairs with extreme changes of view, light or sensor, and on pairs that do not belong together."""
import ctypes
import sys
import time
from pathlib import Path

import cv2
import numpy as np

from common import BUILD, table

RIGHT_WITHIN, WRONG_FROM = 10, 30  # pixels


class Match(ctypes.Structure):
    """The start of GyreMatch. The command line does not print the inliers, so they come from the library."""

    _fields_ = [("verified", ctypes.c_bool), ("mirrored", ctypes.c_bool), ("homography", ctypes.c_void_p),
                ("overlap", ctypes.c_double), ("distance", ctypes.c_double), ("inlier_count", ctypes.c_size_t),
                ("inliers", ctypes.POINTER(ctypes.c_float))]


def find_inliers(a: Path, b: Path) -> np.ndarray:
    """A row for each: x and y in A, then in B."""
    gyre = ctypes.CDLL(str(next(BUILD.rglob("libgyre.so"))))
    engine, match = ctypes.c_void_p(), ctypes.POINTER(Match)()
    if gyre.gyre_engine_new(b"default", 0, ctypes.byref(engine), None) or gyre.gyre_match(
            engine, bytes(a), None, bytes(b), ctypes.byref(match), None):
        sys.exit(f"cannot match {a} with {b}: `gyre match` says why")
    inliers = np.array(match.contents.inliers[: 6 * match.contents.inlier_count], np.float32).reshape(-1, 6)[:, :4]
    gyre.gyre_match_delete(match)
    gyre.gyre_engine_delete(engine)
    return inliers


def median_miss(inliers: np.ndarray, truth: np.ndarray, is_flat: bool) -> float:
    """Of the true correspondences, in pixels, under the geometry that fits the inliers."""
    fit = cv2.findHomography if is_flat else cv2.findFundamentalMat
    model = fit(inliers[:, :2].copy(), inliers[:, 2:].copy(), cv2.USAC_MAGSAC, 4.0 if is_flat else 1.5)[0]
    if model is None:
        return np.inf
    a, b = (np.c_[truth[:, k: k + 2], np.ones(len(truth))] for k in (0, 2))
    in_b, in_a = a @ model.T, b @ model
    if is_flat:
        return float(np.median(np.linalg.norm(in_b[:, :2] / in_b[:, 2:] - b[:, :2], axis=1)))
    return float(np.median(np.abs((in_b * b).sum(1)) * (1 / np.hypot(*in_b.T[:2]) + 1 / np.hypot(*in_a.T[:2])) / 2))


def measure(data: Path) -> str:
    folders = sorted((data / "views").iterdir())
    misses = [median_miss(inliers, np.loadtxt(folder / "points.tsv"), folder.name.startswith("flat-"))
              for folder in folders for inliers in [find_inliers(folder / "a.jpg", folder / "b.jpg")] if len(inliers)]
    started = time.monotonic()
    strangers = sum(len(find_inliers(one / "a.jpg", other / "b.jpg")) > 0
                    for one, other in zip(folders, folders[1:] + folders[:1]))
    return table((f"`gyre match`, of {len(folders)} pairs", "Gyre"),
                 [("solved", sum(miss < RIGHT_WITHIN for miss in misses)),
                  ("matched, with a wrong geometry", sum(miss >= WRONG_FROM for miss in misses)),
                  ("matched, after shuffling the pairs", strangers),
                  ("a shuffled pair, s", (time.monotonic() - started) / len(folders))])
