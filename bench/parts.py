"""Photos of many things: 12 megapixels with six covers each, searched for in both directions."""
import random
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import jobs
from common import Figures, table

PHOTOS, COLUMNS, ROWS = 8, 3, 2
SIZE = (4000, 3000)


def make_photo(covers: list[Path], backgrounds: list[Path], path: Path, chance: random.Random) -> dict[str, Any]:
    """Each cover is 450 to 800 pixels high and turned at random. Returns where their middles are."""
    photo, middles = Image.new("RGB", SIZE), {}
    width, height = SIZE[0] // COLUMNS, SIZE[1] // ROWS
    for place, (cover, background) in enumerate(zip(covers, backgrounds)):
        left, top = place % COLUMNS * width, place // COLUMNS * height
        photo.paste(Image.open(background).convert("RGB").resize((width, height)), (left, top))
        thing = Image.open(cover).convert("RGBA")
        scale = chance.uniform(450, 800) / thing.height
        thing = thing.resize((round(thing.width * scale), round(thing.height * scale)), Image.Resampling.BICUBIC)
        thing = thing.rotate(chance.uniform(0, 360), Image.Resampling.BICUBIC, expand=True)
        x, y = left + chance.randrange(width - thing.width), top + chance.randrange(height - thing.height)
        photo.paste(thing, (x, y), thing)
        middles[cover.name] = (x + thing.width / 2, y + thing.height / 2)
    photo.save(path, quality=85)
    return middles


def judge(hits: list[Any], middles: dict[str, dict[str, Any]], photo_key: str, cover_key: str) -> Figures:
    found = [(hit, middles.get(Path(hit[photo_key]).name, {}).get(Path(hit[cover_key]).name)) for hit in hits]
    misses = [float(np.linalg.norm(np.mean(hit["corners"][0], 0) - middle)) if hit["corners"] else np.inf
              for hit, middle in found if middle]
    return {"verified": len(misses), "outlined within 10 px": sum(miss < 10 for miss in misses),
            "false": len(found) - len(misses)}


def score(engine: jobs.Gyre, data: Path, scratch: Path) -> Figures:
    chance, count = random.Random(1), COLUMNS * ROWS
    covers = chance.sample(sorted((data / "covers/images").iterdir()), PHOTOS * count)
    backgrounds = chance.sample(sorted((data / "landmarks/images").iterdir()), PHOTOS * count)
    (scratch / "photos").mkdir()
    photos = [scratch / "photos" / f"{i}.jpg" for i in range(PHOTOS)]
    middles = {photo.name: make_photo(covers[i::PHOTOS], backgrounds[i::PHOTOS], photo, chance)
               for i, photo in enumerate(photos)}

    engine.index([data / "covers/images", data / "photos"])
    in_photos = judge(engine.records("query", *engine.db, "--verified", *photos), middles, "query", "image")
    engine.records("remove", *engine.db, data / "covers/images")
    engine.index(photos)
    of_covers = judge(engine.records("query", *engine.db, "--verified", *covers), middles, "image", "query")
    return {"a photo finds its covers": in_photos, "a cover finds its photo": of_covers}


def measure(data: Path) -> str:
    found = jobs.score(score, jobs.Gyre, data)
    return table((f"of {PHOTOS * COLUMNS * ROWS}", *next(iter(found.values()))),
                 [(name, *figures.values()) for name, figures in found.items()])
