"""A sparse model by COLMAP's mapper, from Gyre's database and from COLMAP's own."""
import re
import tempfile
import time
from pathlib import Path

from common import GYRE, run, table

FIGURES = ("Registered images", "Points", "Mean track length", "Mean reprojection error")


def by_gyre(photos: Path, database: Path) -> None:
    run(GYRE, "pairs", "--db", database.with_name("gyre.db"), photos, "--preset", "reconstruction",
        "--colmap-db", database)


def by_colmap(photos: Path, database: Path) -> None:
    run("colmap", "feature_extractor", "--database_path", database, "--image_path", photos,
        "--SiftExtraction.use_gpu", 0)
    run("colmap", "exhaustive_matcher", "--database_path", database, "--SiftMatching.use_gpu", 0)


def measure_photos(photos: Path) -> str:
    columns = []
    for prepare in (by_gyre, by_colmap):
        with tempfile.TemporaryDirectory() as scratch:
            database = Path(scratch) / "colmap.db"
            started = time.monotonic()
            prepare(photos, database)
            prepared = time.monotonic()
            run("colmap", "mapper", "--database_path", database, "--image_path", photos, "--output_path", scratch)
            mapped = time.monotonic()
            report = run("colmap", "model_analyzer", "--path", Path(scratch) / "0")
            figures = [re.findall(rf"{name}: ([\d.]+)", report)[0] for name in FIGURES]
            columns.append([*(float(text) if "." in text else int(text) for text in figures),
                            prepared - started, mapped - prepared])
    labels = (*(name.lower() for name in FIGURES), "up to the mapper, s", "the mapper, s")
    return table((f"`{photos.name}`", "Gyre", "COLMAP's own"), list(zip(labels, *columns)))


def measure(data: Path) -> str:
    return measure_photos(data / "camera")
