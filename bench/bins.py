"""Whether transport pulls ahead of RootSIFT with more orientation bins.

The engine has eight, so the descriptors here are made in NumPy, on Gyre's keypoints, and scored as in descriptors.py.
Transport follows docs/matching.md without the rounding, on the 16 nearest by RootSIFT.
"""
import tempfile
from pathlib import Path

import cv2
import numpy as np

from common import table
from descriptors import average_precision, correspondences, extract, root_euclidean

BIN_COUNTS = (8, 12, 16, 32)
SIDE, CELLS, CELL_SIGMAS, SCREENED = 30, 4, 3, 16
BIN_SHARPENING, CELL_SHARPENING, MASS_WEIGHT = 3 / 8, 0.16, 0.7


def patch_gradients(image: Path, keypoints: np.ndarray) -> np.ndarray:
    """As complex numbers, on a grid that turns and grows with each keypoint."""
    grey = cv2.imread(str(image), cv2.IMREAD_GRAYSCALE).astype(np.float32)
    levels = np.rint(2 * np.log2(keypoints[:, 2]))
    blurred = {level: cv2.GaussianBlur(grey, (0, 0), 2 ** (level / 2)) for level in set(levels)}
    patches = []
    for (x, y, scale, angle), level in zip(keypoints[:, :4], levels):
        step = scale * CELL_SIGMAS * (CELLS + 1) / SIDE * np.exp(1j * angle)
        start = x + 1j * y - step * (1 + 1j) * (SIDE - 1) / 2
        warp = np.array([[step.real, -step.imag, start.real], [step.imag, step.real, start.imag]])
        patches.append(cv2.warpAffine(blurred[level], warp, (SIDE, SIDE), borderMode=cv2.BORDER_REPLICATE,
                                      flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP))
    down, across = np.gradient(np.array(patches), axis=(1, 2))
    return across + 1j * down


def describe(gradients: np.ndarray, bins: int) -> np.ndarray:
    places = (np.arange(SIDE) - (SIDE - 1) / 2) * (CELLS + 1) / SIDE
    weights = np.exp(-places ** 2 / 8) * np.maximum(1 - np.abs(places - (np.arange(CELLS)[:, None] - 1.5)), 0)
    turns, lengths = np.angle(gradients) * bins / (2 * np.pi), np.abs(gradients)
    shares = (np.maximum(1 - np.abs((turns - k + bins / 2) % bins - bins / 2), 0) for k in range(bins))
    cells = np.stack([weights @ (lengths * share) @ weights.T for share in shares], axis=-1).reshape(len(turns), -1)
    return np.minimum(cells / (np.linalg.norm(cells, axis=1, keepdims=True) + 1e-9), 0.2 * np.sqrt(8 / bins)) * 512


def rings(descriptors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's running sums, and its mass."""
    roots = np.sqrt(descriptors).reshape(len(descriptors), CELLS, CELLS, -1)
    roots = roots - BIN_SHARPENING * (np.roll(roots, 1, -1) + np.roll(roots, -1, -1))
    around = np.pad(roots, ((0, 0), (1, 1), (1, 1), (0, 0)))
    roots = roots - CELL_SHARPENING * (around[:, :-2, 1:-1] + around[:, 2:, 1:-1] + around[:, 1:-1, :-2]
                                       + around[:, 1:-1, 2:])
    cells = roots.reshape(len(roots), CELLS * CELLS, -1)
    cells = cells / (np.linalg.norm(cells, axis=(1, 2), keepdims=True) + 1e-9)
    return np.cumsum(cells - cells.mean(-1, keepdims=True), -1), cells.sum(-1)


def transport(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    roots = [np.sqrt(side / np.maximum(side.sum(1, keepdims=True), 1)) for side in (a, b)]
    near = np.argpartition(-roots[0] @ roots[1].T, SCREENED, axis=1)[:, :SCREENED]
    (a_sums, a_masses), (b_sums, b_masses) = rings(a), rings(b)
    gaps = a_sums[:, None] - b_sums[near]
    moved = 8 * np.abs(gaps - np.median(gaps, axis=-1, keepdims=True)).mean(-1)
    costs = (moved + MASS_WEIGHT * np.abs(a_masses[:, None] - b_masses[near])).sum(-1)
    least = np.partition(costs, 1, axis=1)
    return near[np.arange(len(a)), costs.argmin(1)], least[:, 0] / (least[:, 1] + 1e-9)


def score_sequence(folder: Path, scratch: Path) -> list[list[tuple[float, float]]]:
    """For each pair and each number of bins: RootSIFT's average precision, and transport's."""
    def view(image: Path) -> tuple[np.ndarray, list[np.ndarray]]:
        keypoints = extract(image, scratch)
        gradients = patch_gradients(image, keypoints)
        return keypoints, [describe(gradients, bins) for bins in BIN_COUNTS]

    keypoints, first = view(folder / "img1.jpg")
    scores = []
    for truth in sorted(folder.glob("H1to?p")):
        other_keypoints, other = view(folder / f"img{truth.name[4]}.jpg")
        right = correspondences(keypoints, other_keypoints, np.loadtxt(truth))
        scores.append([(average_precision(right, *root_euclidean(a, b, scratch)),
                        average_precision(right, *transport(a, b))) for a, b in zip(first, other)])
    return scores


def measure(data: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        scores = [pair for path in sorted((data / "affine").glob("*/img1.jpg"))
                  for pair in score_sequence(path.parent, Path(scratch))]
    return table(("bins", "RootSIFT", "transport"),
                 [(bins, float(root), float(ours)) for bins, (root, ours) in zip(BIN_COUNTS, np.mean(scores, axis=0))])
