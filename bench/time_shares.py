"""Where the time of indexing and of a query goes, by the samples of `perf`."""
import re
import tempfile
from collections import defaultdict
from pathlib import Path

import hard
from common import BUILD, GYRE, run, table

SAMPLES_A_SECOND = 1000
PARTS = ("base", "extract", "index", "engine")
OTHER = "all else"

# A sample belongs to the first stage that matches its function, or the library or source file that has it.
STAGES = {
    "decoding, shrinking, colour, thumbnail": r"libjpeg|^(picture|colour|jpeg)\.c|:grey$",
    "smoothing": r":blur_|^smooth\.c",
    "finding and choosing keypoints": r":(mark_extrema|search_octave|vl_sift_detect)|^budget\.c",
    "orientations": r":(sum_sectors|orient|vl_sift_calc_keypoint_orientations)",
    "descriptors and their shapes": r":(sample_patch|bin_patch|describe)|^(extractor|shape|scale_space)\.c",
    "visual words, and training them": r":(nearest|whiten|take_root|\w+_residual)$|^(signature|clusters|whitening)\.c",
    "the inverted file": r":vote$|^(cursor|inverted_file|inversion|word_scores)\.c",
    "storing, reading and encoding features": r"libsqlite|libxxhash|^compact_features\.c|:(encode|sketch_layers)",
    "matching": r":(screen|find_nearest|\w+_polarity|search_screened)|^pairing\.c",
    "geometry and the solver": r"^(planar|epipolar|fit|significance|coverage|matrix|bins|pricing|comparison)\.c",
    "the kernel and the C library": r"kernel\.kallsyms|^lib[cm]\.so",
}


def source_files() -> dict[str, str]:
    """Of the functions in Gyre's own libraries."""
    libraries = [path for part in PARTS for path in (BUILD / part).rglob("*.a")]
    found = re.findall(r":([\w.]+\.c)\.o:\w+ [tT] (\S+)", run("nm", "-A", *libraries))
    return {function: file for file, function in found}


def sample(scratch: Path, count: int, *words: object) -> dict[str, float]:
    """Processor ms in each stage, for each of `count` things."""
    run("perf", "record", "-e", "cpu-clock", "-F", SAMPLES_A_SECOND, "-o", scratch / "samples", GYRE, *words)
    report = run("perf", "report", "-i", scratch / "samples", "--stdio", "-n", "--sort", "dso,symbol")
    files = source_files()
    times: dict[str, float] = defaultdict(float)
    for number, library, function in re.findall(r"%\s+(\d+)\s+(\S+)\s+\[.\] (\S+)", report):
        place = f"{files.get(function, library) if library == GYRE.name else library}:{function}"
        stage = next((stage for stage, pattern in STAGES.items() if re.search(pattern, place)), OTHER)
        times[stage] += 1000 * int(number) / SAMPLES_A_SECOND / count
    return times


def measure(data: Path) -> str:
    folders = [data / name / "images" for name in hard.SETS]
    queries = list(hard.read_truth(data / "landmarks"))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        db = ("--db", scratch / "shares.db")
        columns = [sample(scratch, sum(len(list(each.iterdir())) for each in folders), "index", *db, *folders),
                   sample(scratch, len(queries), "query", *db, "--top", hard.TOP, *queries)]
    return table(("stage", "indexing a photo, ms", "a query for a landmark, ms"),
                 [*((stage, *(f"{column[stage]:.1f}" for column in columns)) for stage in [*STAGES, OTHER]),
                  ("in all", *(f"{sum(column.values()):.1f}" for column in columns))])
