"""Calls on one image or two, with no index."""
import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Optional

import numpy as np

from . import _abi, _convert
from ._images import Box, Channels, Image, PathLike, Source, c_box, c_text
from ._session import Session
from .results import Features, Match

# An engine keeps its buffers, so the last few are used again. One with a preset file is not: the file may change.
PRESETS = ("fast", "default", "thorough", "reconstruction")
MOST_IDLE = 2
idle: dict[tuple[PathLike, int], list[Session]] = {}


@contextmanager
def borrow(preset: PathLike, threads: int) -> Iterator[Session]:
    """Each thread gets its own, so calls run side by side."""
    spares = idle.setdefault((preset, threads), []) if preset in PRESETS else []
    try:
        session = spares.pop()
    except IndexError:
        session = Session(preset, threads)
    with session.use():
        yield session
    if len(spares) < MOST_IDLE:
        spares.append(session)


def make_picture(name: str, format: str, *arguments: Any) -> bytes:
    options = _abi.options(_abi.GyrePictureOptions, name=b"picture." + c_text(format, "a format"))
    address, size = ctypes.c_void_p(), ctypes.c_size_t()
    with borrow("default", 0) as session:
        session.run(name, session.engine, *arguments, options, ctypes.byref(address), ctypes.byref(size))
        return _abi.take_bytes(address, size)


def drawer(a: Any, b: Any) -> _convert.Drawer:
    """For two sources or paths; None if either is missing."""
    def draw(found: Match, format: str) -> bytes:
        sources = [each if isinstance(each, Source) else Source(each, "rgb") for each in (a, b)]
        inliers = np.zeros((len(found.inliers), _convert.CORRESPONDENCE_FIELDS), np.float32)
        inliers[:, :4] = found.inliers
        homography = None if found.homography is None else np.array(found.homography, np.float64).reshape(9)
        struct = _abi.GyreMatch(found.verified, found.mirrored, None if homography is None else homography.ctypes.data,
                                found.overlap, found.distance, len(inliers), inliers.ctypes.data)
        return make_picture("match_draw_from", format, sources[0].pointer, sources[1].pointer, ctypes.byref(struct))
    return None if a is None or b is None else draw


def match(a: Image, b: Image, *, box: Optional[Box] = None, channels: Channels = "rgb", preset: PathLike = "default",
          threads: int = 0) -> Match:
    """Compares two images closely. `box` is the x, y, width and height of the part of `a` to look for."""
    first, second = Source(a, channels), Source(b, channels)
    options = _abi.options(_abi.GyreMatchOptions, a_box=c_box(box))
    found = ctypes.POINTER(_abi.GyreMatch)()
    with borrow(preset, threads) as session:
        try:
            session.run("match_from", session.engine, first.pointer, second.pointer, options, ctypes.byref(found))
            return _convert.match(found.contents, drawer(first, second))
        finally:
            session.library.gyre_match_delete(found)


def extract(image: Image, *, classic: bool = False, channels: Channels = "rgb",
            preset: PathLike = "default") -> Features:
    """An image's features. `classic` gives plain SIFT, in place of descriptors pooled over patch sizes."""
    source = Source(image, channels)
    found = ctypes.POINTER(_abi.GyreFeatures)()
    with borrow(preset, 0) as session:
        session.run("extract_from", session.engine, source.pointer,
                    _abi.options(_abi.GyreExtractOptions, flags=bool(classic)), ctypes.byref(found))
        return _convert.features(found)


def recolor(image: Image, palette: Image, amount: float = 1, *, format: str = "png",
            channels: Channels = "rgb") -> bytes:
    """An image file's bytes: the image with its hues moved `amount` of the way onto those of the palette image."""
    first, second = Source(image, channels), Source(palette, channels)
    return make_picture("recolor_from", format, first.pointer, second.pointer, float(amount))
