"""Whether `surplus` holds: plain copies from many tools must be surplus, and slightly changed ones must not."""
import json
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Callable, Optional

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from common import GYRE, run, table

Saver = Callable[[Path, Path], Path]  # from a file and a stem to the copy

SOURCES_OF_A_KIND = 6


def pillow(suffix: str, factor: float = 1, kernel: int = Image.Resampling.LANCZOS, area: float = 1,
           sharpen: bool = False, **options: object) -> Saver:
    def save(source: Path, stem: Path) -> Path:
        picture = Image.open(source).convert("RGB")
        margin = (1 - area**0.5) / 2
        left, top = round(picture.width * margin), round(picture.height * margin)
        picture = picture.crop((left, top, picture.width - left, picture.height - top))
        picture = picture.resize((round(picture.width * factor), round(picture.height * factor)), kernel)
        picture = picture.filter(ImageFilter.UnsharpMask(1, 80, 2)) if sharpen else picture
        picture.save(stem.with_suffix(suffix), **options)
        return stem.with_suffix(suffix)
    return save


def command(line: str, suffix: str = ".jpg") -> Saver:
    def save(source: Path, stem: Path) -> Path:
        run(*(word.format(source=source, copy=stem.with_suffix(suffix)) for word in line.split()))
        return stem.with_suffix(suffix)
    return save


def opencv(kernel: int) -> Saver:
    def save(source: Path, stem: Path) -> Path:
        cv2.imwrite(f"{stem}.jpg", cv2.resize(cv2.imread(str(source)), None, fx=0.45, fy=0.45, interpolation=kernel))
        return stem.with_suffix(".jpg")
    return save


def twice(first: Saver, second: Saver) -> Saver:
    def save(source: Path, stem: Path) -> Path:
        between = first(source, stem.with_name("between"))
        copy = second(between, stem)
        between.unlink()
        return copy
    return save


SAVERS: dict[str, Saver] = {
    "JPEG 70": pillow(".jpg", quality=70),
    "JPEG 30": pillow(".jpg", quality=30),
    "JPEG 98": pillow(".jpg", quality=98),
    "PNG": pillow(".png", compress_level=1),
    "WebP 75": pillow(".webp", quality=75, method=1),
    "WebP 10": pillow(".webp", quality=10, method=1),
    "AVIF": command("vips copy {source} {copy}[Q=50,effort=0]", ".avif"),
    "crop": pillow(".jpg", area=0.6, quality=85),
    "crop, 60%": pillow(".jpg", 0.6, area=0.6, quality=85),
    "60%, Lanczos": pillow(".jpg", 0.6, quality=75),
    "60%, bilinear, PNG": pillow(".png", 0.6, Image.Resampling.BILINEAR, compress_level=1),
    "60%, nearest": pillow(".jpg", 0.6, Image.Resampling.NEAREST, quality=85),
    "60%, sharpened": pillow(".jpg", 0.6, sharpen=True, quality=85),
    "60%, WebP": pillow(".webp", 0.6, quality=75, method=1),
    "150%": pillow(".jpg", 1.5, Image.Resampling.BICUBIC, quality=80),
    "OpenCV linear": opencv(cv2.INTER_LINEAR),
    "OpenCV area": opencv(cv2.INTER_AREA),
    "ImageMagick resize": command("convert {source} -resize 55% -quality 85 {copy}"),
    "ImageMagick thumbnail": command("convert {source} -thumbnail 320x320 {copy}"),
    "libvips thumbnail": command("vips thumbnail {source} {copy} 400"),
    "libvips, linear light": command("vips thumbnail {source} {copy} 400 --linear"),
    "two generations": twice(pillow(".jpg", 0.8, quality=80), pillow(".jpg", 0.75, quality=70)),
}
FOR_CHANGED = ("JPEG 98", "JPEG 70", "JPEG 30", "WebP 75", "60%, Lanczos", "60%, sharpened", "60%, WebP",
               "OpenCV linear", "two generations")

# It draws the original's form of a place, or the changed one.
Change = Callable[[Image.Image, int, int, bool], None]


def lettering(before: str, after: str) -> Change:
    def draw(picture: Image.Image, x: int, y: int, is_changed: bool) -> None:
        ImageDraw.Draw(picture).rectangle((x - 40, y - 12, x + 40, y + 12), "white")
        ImageDraw.Draw(picture).text((x - 30, y - 10), after if is_changed else before, "black",
                                     ImageFont.truetype("DejaVuSansMono.ttf", 16))
    return draw


def blink(picture: Image.Image, x: int, y: int, is_changed: bool) -> None:
    ImageDraw.Draw(picture).ellipse((x - 18, y - 22, x + 18, y + 22), (215, 165, 135))
    for eye in (x - 7, x + 7):
        ImageDraw.Draw(picture).ellipse((eye - 3, y - 2 * (not is_changed), eye + 3, y + 2), (50, 35, 30))


def red_eye(picture: Image.Image, x: int, y: int, is_changed: bool) -> None:
    ImageDraw.Draw(picture).ellipse((x - 4, y - 4, x + 4, y + 4), (75, 75, 75) if is_changed else (180, 30, 30))


def cloned(picture: Image.Image, x: int, y: int, is_changed: bool) -> None:
    """Of the most detailed place near there: a clone of blank sky changes nothing."""
    boxes = [(x + dx, y + dy, x + dx + 20, y + dy + 20) for dx in range(-90, 90, 15) for dy in range(-90, 90, 15)]
    box = max(boxes, key=lambda each: float(np.std(np.asarray(picture.crop(each).convert("L")))))
    if is_changed:
        picture.paste(picture.crop((box[0] + 25, box[1] + 9, box[2] + 25, box[3] + 9)), box)


CHANGES: dict[str, Change] = {"a digit": lettering("136.50", "186.50"),
                              "a decimal point": lettering("136.50", "136 50"),
                              "a blink": blink, "a red eye": red_eye, "a cloned patch": cloned}


def surplus_names(folder: Path) -> set[str]:
    lines = run(GYRE, "duplicates", "--db", folder.parent / "surplus.db", "--threads", 1, "--format", "json", folder)
    return {Path(member["path"]).stem for line in lines.splitlines() for member in json.loads(line)["images"]
            if member["surplus"]}


def trial(source: Path, saver: str, change: Optional[str]) -> set[str]:
    """Which of "original" and "copy" are surplus. The original is a JPEG of quality 92 with no metadata."""
    picture = Image.open(source).convert("RGB")
    picture.thumbnail((1400, 1400), Image.Resampling.LANCZOS)
    # Moved off any grid of blocks that the source had.
    picture = picture.crop((3, 3, picture.width, picture.height))
    chance = random.Random(f"{source.name}{saver}{change}")
    x, y = (round(side * chance.uniform(0.4, 0.6)) for side in picture.size)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "images"
        folder.mkdir()
        original = made_from = folder / "original.jpg"
        if change is not None:
            CHANGES[change](picture, x, y, False)
        picture.save(original, quality=92)
        if change is not None:
            picture, made_from = Image.open(original), Path(scratch) / "changed.png"
            CHANGES[change](picture, x, y, True)
            picture.save(made_from, compress_level=1)
        SAVERS[saver](made_from, folder / "copy")
        return surplus_names(folder)


def choose_sources(data: Path) -> list[Path]:
    folders = (data / "camera", data / "landmarks/images", data / "receipts/images")
    return [path for folder in folders for path in random.Random(1).sample(sorted(folder.iterdir()), SOURCES_OF_A_KIND)]


def measure(data: Path) -> str:
    sources = choose_sources(data)
    with ProcessPoolExecutor() as pool:
        def trials(saver: str, change: Optional[str] = None) -> list[set[str]]:
            return list(pool.map(trial, sources, [saver] * len(sources), [change] * len(sources)))

        plain = [(saver, *(sum(name in each for each in found) for name in ("copy", "original")))
                 for saver in SAVERS for found in [trials(saver)]]
        changed = [(saver, *(sum(map(bool, trials(saver, change))) for change in CHANGES)) for saver in FOR_CHANGED]
    return (table((f"plain copies of {len(sources)} pictures", "the copy is surplus", "the original is"), plain) + "\n"
            + table((f"changed, and yet surplus, of {len(sources)}", *CHANGES), changed))
