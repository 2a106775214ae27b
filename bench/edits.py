"""Makes a collection of edited copies, with known answers, from a folder of unrelated photos."""
import hashlib
import random
from pathlib import Path
from typing import Any, Callable

from PIL import Image, ImageDraw, ImageEnhance, ImageFilter, ImageFont, ImageOps
from PIL.Image import Image as Picture

ORIGINALS, DECOYS_PER_KIND, BYSTANDERS = 40, 20, 300

Change = Callable[[Picture], Picture]


def crop(image: Picture, area: float, chance: random.Random) -> Picture:
    width, height = (round(side * area**0.5) for side in image.size)
    x, y = chance.randint(0, image.width - width), chance.randint(0, image.height - height)
    return image.crop((x, y, x + width, y + height))


def stamp(image: Picture, text: str, box: tuple[int, int, int, int], colour: Any) -> Picture:
    mask = Image.new("L", (6 * len(text), 11))
    ImageDraw.Draw(mask).text((0, 0), text, 255, ImageFont.load_default())
    image = image.copy()
    image.paste(colour, box[:2], mask.resize(box[2:], Image.BICUBIC))
    return image


def watermark(image: Picture) -> Picture:
    return stamp(image, "(c) STOCK PHOTO 2031", (image.width - 250, image.height - 34, 240, 26), "white")


def caption(image: Picture) -> Picture:
    return stamp(ImageOps.expand(image, (20, 70, 20, 20), "black"), "WHEN THE BUILD IS GREEN", (24, 14, 300, 40),
                 "yellow")


def screenshot(image: Picture) -> Picture:
    screen = Image.new("RGB", (800, 600), (236, 238, 242))
    for row, text in enumerate(["Library", "Albums", "Shared with you", "Recently added", "Favourites", "Bin"]):
        screen = stamp(screen, text, (16, 70 + 44 * row, 11 * len(text), 22), (40, 40, 60))
    screen.paste(ImageOps.contain(image, (540, 480)), (230, 70))
    return screen


def turn_hue(image: Picture) -> Picture:
    hue, saturation, value = image.convert("HSV").split()
    return Image.merge("HSV", (hue.point(lambda level: (level + 70) % 256), saturation, value)).convert("RGB")


def tilt(image: Picture) -> Picture:
    w, h = image.size
    return image.transform((w, h), Image.QUAD, (0.1 * w, 0, 0, h, w, 0.88 * h, 0.9 * w, 0.08 * h), Image.BICUBIC)


def all_edits(chance: random.Random) -> list[tuple[str, Change, int]]:
    """Each edit's name, function and JPEG quality."""
    return [
        ("original", lambda image: image, 92),
        ("thumbnail", lambda image: ImageOps.contain(image, (128, 128)), 85),
        ("jpeg10", lambda image: image, 10),
        ("crop50", lambda image: crop(image, 0.5, chance), 85),
        ("crop25", lambda image: crop(image, 0.25, chance), 85),
        ("rotate90", lambda image: image.transpose(Image.ROTATE_90), 85),
        ("rotate25", lambda image: image.rotate(25, Image.BICUBIC), 85),
        ("mirror", ImageOps.mirror, 85),
        ("stretch", lambda image: image.resize((image.width, round(image.height * 1.4)), Image.BICUBIC), 85),
        ("tilt", tilt, 85),
        ("grey", ImageOps.grayscale, 85),
        ("dark", lambda image: ImageEnhance.Brightness(image).enhance(0.4), 85),
        ("hue", turn_hue, 85),
        ("blur", lambda image: image.filter(ImageFilter.GaussianBlur(2.5)), 85),
        ("watermark", watermark, 85),
        ("caption", caption, 85),
        ("screenshot", screenshot, 85),
        ("repost", lambda image: caption(ImageOps.mirror(crop(image, 0.6, chance))), 30),
    ]


def make_collection(photos: Path, out: Path) -> dict[str, tuple[str, str]]:
    """Each file's source and edit. Files from different sources are no copies, whatever overlay they share."""
    chance, truth = random.Random(1), {}
    out.mkdir(parents=True)
    usable = (path for path in sorted(photos.iterdir()) if min(Image.open(path).size) >= 300)

    def write(source: Path, edit: str, change: Change, quality: int) -> None:
        name = hashlib.sha1(f"{source.name}{edit}".encode()).hexdigest()[:10] + ".jpg"
        change(Image.open(source).convert("RGB")).save(out / name, quality=quality)
        truth[name] = (source.stem, edit)

    for _ in range(ORIGINALS):
        source = next(usable)
        for edit in all_edits(chance):
            write(source, *edit)
    decoys: list[Change] = [watermark, caption, screenshot]
    for change in decoys * DECOYS_PER_KIND + [Picture.copy] * BYSTANDERS:
        write(next(usable), "unrelated", change, 85)
    return truth
