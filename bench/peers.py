"""COLMAP, OpenCV, findimagedupes and czkawka, with the methods of jobs.Gyre. Each may use every processor."""
import json
import os
import re
import shutil
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import cv2
import numpy as np

from common import run
from jobs import TOP, Hits

Features = tuple[np.ndarray, np.ndarray]


class Colmap:
    """COLMAP's defaults on the CPU; its vocabulary of 16,384 words is trained on the collection."""

    def __init__(self, scratch: Path, top: int = TOP + 1) -> None:
        self.folder, self.tree, self.top = scratch, scratch / "tree", top
        (scratch / "images").mkdir()

    def run(self, command: str, *words: object) -> str:
        return run("colmap", command, "--database_path", self.folder / "colmap.db", *words)

    def extract(self, paths: Sequence[Any], listing: str) -> None:
        for path in paths:
            shutil.copy(path, self.folder / "images")
        (self.folder / listing).write_text("".join(Path(path).name + "\n" for path in paths))
        self.run("feature_extractor", "--image_path", self.folder / "images", "--SiftExtraction.use_gpu", 0)

    def retrieve(self, listing: str) -> str:
        return self.run("vocab_tree_retriever", "--vocab_tree_path", self.tree, "--output_index_path", self.tree,
                        "--database_image_list_path", self.folder / "all",
                        "--query_image_list_path", self.folder / listing,
                        "--num_images", self.top, "--num_images_after_verification", self.top)

    def index(self, folders: Sequence[Path]) -> None:
        paths = [path for folder in folders for path in sorted(folder.iterdir())]
        self.extract(paths, "all")
        self.run("vocab_tree_builder", "--vocab_tree_path", self.tree, "--num_visual_words", 16384,
                 "--max_num_images", 400)
        # The first retrieval builds the inverted file.
        (self.folder / "one").write_text(paths[0].name + "\n")
        self.retrieve("one")

    def query(self, images: Sequence[str]) -> Hits:
        self.extract(images, "queries")
        hits: Hits = defaultdict(list)
        full_names = {Path(path).name: path for path in images}
        for query, image in re.findall(r"Querying for image (\S+)|image_name=(\S+),", self.retrieve("queries")):
            if query:
                current = hits[full_names[query]]
            else:
                current.append((image, False))
        return hits


class OpenCv:
    """The textbook recipe on every pair: RootSIFT, mutual matches at ratio 0.8, MAGSAC, 15 inliers."""

    LEAST_INLIERS = 15

    def __init__(self, _scratch: Path) -> None:
        cv2.setNumThreads(1)

    @staticmethod
    def features(path: Path, most: int) -> Features:
        points, found = cv2.SIFT_create(most).detectAndCompute(cv2.imread(str(path), 0), None)
        found = np.zeros((0, 128), np.float32) if found is None else found
        places = np.array([point.pt for point in points], np.float32)
        return places, np.sqrt(found / (found.sum(1, keepdims=True) + 1e-9))

    def verify(self, a: Features, b: Features) -> tuple[Optional[np.ndarray], int]:
        if min(len(a[1]), len(b[1])) < self.LEAST_INLIERS:
            return None, 0
        similarity = a[1] @ b[1].T
        each, best = np.arange(len(similarity)), similarity.argmax(1)
        first = 1 - similarity[each, best]
        mutual = similarity.max(0)[best] <= similarity[each, best]
        similarity[each, best] = 0
        kept = mutual & (first < 0.64 * (1 - similarity.max(1)))
        if kept.sum() < self.LEAST_INLIERS:
            return None, 0
        homography, inliers = cv2.findHomography(a[0][kept], b[0][best[kept]], cv2.USAC_MAGSAC, 4.0)
        count = 0 if homography is None else int(inliers.sum())
        return (homography, count) if count >= self.LEAST_INLIERS else (None, 0)

    def homography(self, a: Path, b: Path) -> Optional[np.ndarray]:
        return self.verify(self.features(a, 8000), self.features(b, 8000))[0]

    def pairs(self, folder: Path) -> list[tuple[Path, Path]]:
        paths = sorted(folder.iterdir())
        every = [(i, k) for i in range(len(paths)) for k in range(i)]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            features = list(pool.map(lambda path: self.features(path, 1500), paths))
            counts = list(pool.map(lambda pair: self.verify(features[pair[0]], features[pair[1]])[1], every))
        return [(paths[i], paths[k]) for count, (i, k) in sorted(zip(counts, every), reverse=True) if count]


class FindImageDupes:
    def __init__(self, _scratch: Path) -> None:
        pass

    @staticmethod
    def duplicates(folder: Path) -> list[list[str]]:
        return [line.split() for line in run("findimagedupes", folder).splitlines()]


class Czkawka:
    """Its defaults find few edited copies, so it gets the widest difference that its help recommends."""

    PROGRAM = "czkawka_cli"

    def __init__(self, scratch: Path) -> None:
        self.report = scratch / "czkawka.json"

    def duplicates(self, folder: Path) -> list[list[str]]:
        run(self.PROGRAM, "image", "--directories", folder, "--disable-cache", "--minimal-file-size", 1,
            "--max-difference", 20, "--image-filter", "Lanczos3", "--geometric-invariance", "mirror-flip-rotate90",
            "--ignore-error-code-on-found", "--compact-file-to-save", self.report)
        return [[image["path"] for image in group] for group in json.loads(self.report.read_text())]


def copy_finders() -> dict[str, Callable[[Path], Any]]:
    """Debian has no czkawka, so that runs only where it has been installed."""
    return {"findimagedupes": FindImageDupes, **({"czkawka": Czkawka} if shutil.which(Czkawka.PROGRAM) else {})}
