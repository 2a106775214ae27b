"""Speed of the kernels on one core beside FAISS, VLFeat and OpenCV; of two threads against one; and memory."""
import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Sequence

import cv2
import numpy as np

from common import BUILD, GYRE, Figures, peak_megabytes, run
from jobs import query_sets, relevant_images

DESCRIPTORS, FEATURES, PHOTOS, REPEATS = 4000, 1200, 40, 3

# Its own process, because OpenBLAS reads its settings as it loads.
FAISS = """
import sys, time, faiss, numpy as np
a, b = (np.fromfile(path, np.uint8).reshape(-1, 128).astype(np.float32) for path in sys.argv[1:])
index, times = faiss.IndexFlatL2(128), []
index.add(b)
for _ in range(20):
    started = time.perf_counter()
    index.search(a, 2)
    times.append(time.perf_counter() - started)
print(1e9 * min(times) / len(a) / len(b))
"""
BLAS_KERNELS = {"avx512": "SkylakeX", "avx2": "Haswell"}


def least_seconds(action: Callable[[], Any]) -> float:
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return min(times)


def descriptor_pairs(data: Path) -> Figures:
    """Nanoseconds a pair to find the best two, at each vector level that this processor has."""
    found = [np.loadtxt(io.StringIO(run(GYRE, "extract", path)), ndmin=2)[:, 4:]
             for path in sorted((data / "photos").iterdir())[:20]]
    descriptors = np.concatenate(found).astype(np.uint8)
    figures = {}
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch) / name for name in "ab"]
        descriptors[:DESCRIPTORS].tofile(files[0])
        descriptors[-DESCRIPTORS:].tofile(files[1])
        for level, kernel in BLAS_KERNELS.items():
            (ran, ours), (_, screened) = (
                run(BUILD / "bench/kernels/nearest_descriptors", search, *files, 1,
                    environment={"GYRE_CPU": level}).split() for search in ("exhaustive", "screened"))
            if ran == level:
                settings = {"OPENBLAS_CORETYPE": kernel, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
                theirs = run(sys.executable, "-c", FAISS, *files, environment=settings)
                figures[level] = {"gyre_ns": float(ours), "screened_ns": float(screened), "faiss_ns": float(theirs)}
    return figures


def extraction(data: Path) -> Figures:
    """From pixels to features: octave -1, three levels an octave, OpenCV's contrast threshold, one budget."""
    paths = sorted((data / "photos").iterdir())[:PHOTOS]
    figures = {}
    for kind in ("tuned", "classic", "plain"):
        seconds, count = run(BUILD / "bench/kernels/time_extraction", kind, FEATURES, 0.04 / 3, *paths).split()
        figures[kind] = {"ms": 1000 * float(seconds) / len(paths), "features": int(count) / len(paths)}

    cv2.setNumThreads(1)
    sift = cv2.SIFT_create(FEATURES)
    greys = [cv2.imread(str(path), 0) for path in paths]
    total = sum(least_seconds(lambda: sift.detectAndCompute(grey, None)) for grey in greys)
    figures["opencv"] = {"ms": 1000 * total / len(paths),
                         "features": sum(len(sift.detect(grey)) for grey in greys) / len(paths)}
    return figures


def run_side_by_side(commands: Sequence[Sequence[object]]) -> None:
    processes = [subprocess.Popen([str(word) for word in (GYRE, *words)], stdout=subprocess.DEVNULL)
                 for words in commands]
    if any([process.wait() for process in processes]):
        sys.exit("gyre failed")


def threads(data: Path) -> Figures:
    """The gain of two threads over one, and that of two separate processes, which is the machine's limit."""
    queries = list(relevant_images(query_sets(data)[0]))
    with tempfile.TemporaryDirectory() as scratch:
        def index(count: int, *names: str) -> None:
            for name in names:
                (Path(scratch) / name).unlink(missing_ok=True)
            run_side_by_side([("index", "-j", count, "--db", Path(scratch) / name, query_sets(data)[0] / "images")
                              for name in names])

        def query(count: int, *names: str) -> None:
            run_side_by_side([("query", "-j", count, "--db", Path(scratch) / name, *queries) for name in names])

        figures = {}
        for job in (index, query):
            one = least_seconds(lambda: job(1, "a"))
            figures[job.__name__] = {"threads": one / least_seconds(lambda: job(2, "a")),
                                     "processes": 2 * one / least_seconds(lambda: job(1, "a", "b"))}
    return figures


def memory(data: Path) -> Figures:
    with tempfile.TemporaryDirectory() as scratch:
        return {"index_mb": peak_megabytes(GYRE, "index", "--db", Path(scratch) / "a", data / "camera")}
