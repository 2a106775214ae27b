"""Makes distinct synthetic images from a folder of photos: mosaics of warped, recoloured crops."""
import functools
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np

WIDTH, HEIGHT, TILES, A_FOLDER = 192, 144, 3, 1000


@functools.cache
def load_photos(folder: Path) -> list[np.ndarray]:
    cv2.setNumThreads(1)
    return [cv2.GaussianBlur(cv2.imread(str(path)), (0, 0), 0.8) for path in sorted(folder.iterdir())]


def tile(photo: np.ndarray, width: int, height: int, chance: np.random.Generator) -> np.ndarray:
    angle = chance.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    linear = turn @ np.array([[chance.uniform(1, 3), chance.uniform(-0.8, 0.8)], [0, chance.uniform(1, 3)]])
    centre = chance.uniform(0.15, 0.85, 2) * photo.shape[1::-1]
    warp = np.c_[linear, centre - linear @ (width / 2, height / 2)]
    crop = cv2.warpAffine(photo, warp, (width, height), flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR,
                          borderMode=cv2.BORDER_REFLECT)
    return cv2.transform(crop, np.diag(chance.uniform(0.85, 1.15, 3)))


def cuts(length: int, chance: np.random.Generator) -> list[tuple[int, int]]:
    inner = (np.arange(1, TILES) + chance.uniform(-0.3, 0.3, TILES - 1)) * length / TILES
    edges = [0, *map(int, inner), length]
    return list(zip(edges, edges[1:]))


def make_folder(photos: Path, out: Path, number: int) -> Path:
    """The same number always gives the same images."""
    folder = out / f"{number:04}"
    if folder.exists():
        return folder
    sources, chance, draft = load_photos(photos), np.random.default_rng(number), folder.with_suffix(".part")
    draft.mkdir(parents=True, exist_ok=True)
    for place in range(A_FOLDER):
        image = np.empty((HEIGHT, WIDTH, 3), np.uint8)
        for top, bottom in cuts(HEIGHT, chance):
            for left, right in cuts(WIDTH, chance):
                source = sources[chance.integers(len(sources))]
                image[top:bottom, left:right] = tile(source, right - left, bottom - top, chance)
        cv2.imwrite(str(draft / f"filler-{number}-{place}.jpg"), image, (cv2.IMWRITE_JPEG_QUALITY, 85))
    return draft.rename(folder)


def make(photos: Path, out: Path, count: int) -> list[Path]:
    """Folders of a thousand. Those that are there already stay."""
    with ProcessPoolExecutor() as pool:
        return list(pool.map(functools.partial(make_folder, photos, out), range(count // A_FOLDER)))
