"""The time of a first `duplicates` beside another build's, and its memory on very large files."""
import statistics
import tempfile
import time
from pathlib import Path
from typing import Iterator

import numpy as np
from PIL import Image

from common import GYRE, baseline, peak_megabytes, run, table

ROUNDS = 3
FOLDERS = {"photos of 500 pixels": (600, None), "photos of 12 megapixels": (100, (4000, 3000))}


def enlarged(source: Path, size: tuple[int, int]) -> Image.Image:
    """With grain, so that it has detail down to the pixel as a camera's file does."""
    picture = np.asarray(Image.open(source).convert("RGB").resize(size, Image.Resampling.BICUBIC), np.int16)
    grain = np.random.default_rng(1).integers(-5, 6, (size[1], size[0], 1), np.int16)
    return Image.fromarray(np.clip(picture + grain, 0, 255).astype(np.uint8))


def make_folder(photos: Path, folder: Path, count: int, size: tuple[int, int] | None) -> None:
    """A tenth of the files are copies, in turn: saved again, smaller, cropped, and the same bytes."""
    folder.mkdir()
    for number, source in enumerate(sorted(photos.iterdir())[: count * 9 // 10]):
        original, copy = folder / f"{number}.jpg", folder / f"{number}-copy.jpg"
        (enlarged(source, size) if size else Image.open(source).convert("RGB")).save(original, quality=92)
        if number % 9 == 0:
            picture = Image.open(original)
            width, height = picture.size
            [picture, picture.resize((width * 2 // 5, height * 2 // 5), Image.Resampling.LANCZOS),
             picture.crop((width // 9, height // 9, width, height)), picture][number // 9 % 4].save(copy, quality=80)
            if number // 9 % 4 == 3:
                copy.write_bytes(original.read_bytes())


def first_run_seconds(program: Path, folder: Path) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        started = time.monotonic()
        run(program, "duplicates", "--db", Path(scratch) / "first.db", folder)
        return time.monotonic() - started


def times(data: Path) -> Iterator[tuple[object, ...]]:
    for name, (count, size) in FOLDERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            make_folder(data / "photos", Path(scratch) / "images", count, size)
            rounds = [[first_run_seconds(program, Path(scratch) / "images") for program in (GYRE, baseline())]
                      for _ in range(ROUNDS)]
        ours, theirs = (statistics.median(each[side] for each in rounds) for side in (0, 1))
        yield f"{count} {name}, s", ours, theirs, ours / theirs


def memory(data: Path) -> Iterator[tuple[object, ...]]:
    """Of the comparison alone: the files are indexed first."""
    Image.MAX_IMAGE_PIXELS = None
    for width, height in ((6000, 4000), (12000, 8400)):
        with tempfile.TemporaryDirectory() as scratch:
            folder, index = Path(scratch), Path(scratch) / "large.db"
            for number, source in enumerate(sorted((data / "camera").iterdir())[::6]):
                enlarged(source, (width, height)).save(folder / f"{number}.jpg", quality=90)
                picture = Image.open(folder / f"{number}.jpg")
                picture.transpose(Image.Transpose.ROTATE_90).save(folder / f"{number}-turned.jpg", quality=70)
            run(GYRE, "index", "--db", index, folder)
            megabytes = peak_megabytes(GYRE, "duplicates", "--db", index)
            surplus = run(GYRE, "duplicates", "--db", index, "--print0").count("\0")
        yield f"two pairs of {width * height / 1e6:.0f} megapixels, {surplus} surplus: peak MB", megabytes


def measure(data: Path) -> str:
    return table(("a first `duplicates`", "Gyre", "baseline", "ratio"), [*times(data), *memory(data)])
