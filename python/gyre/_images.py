"""From what a caller has to what the C library takes."""
import ctypes
import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Optional, Protocol, Union

import numpy as np

from . import _native
from ._abi import GyreBox, GyreSource, GyreTexts
from .errors import ArgumentError


class HasPixels(Protocol):
    """A Pillow image, or the like."""

    @property
    def __array_interface__(self) -> Any: ...


PathLike = Union[str, "os.PathLike[str]"]
Paths = Union[PathLike, Iterable[PathLike]]
Image = Union[PathLike, bytes, bytearray, memoryview, "np.ndarray[Any, Any]", HasPixels]
Channels = Literal["rgb", "bgr"]
Box = Sequence[int]

# GyreChannels, by the order and the number of bands.
CHANNELS = {"rgb": {1: 1, 3: 2, 4: 3}, "bgr": {1: 1, 3: 4, 4: 5}}


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def c_text(text: Union[str, bytes], name: str) -> bytes:
    """C would end it at a NUL."""
    if not isinstance(text, (str, bytes)):
        raise TypeError(f"{name} must be a str, not {type(text).__name__}")
    encoded = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    if b"\0" in encoded:
        raise ArgumentError(f"{name} cannot hold a NUL: {text!r}")
    return encoded


def c_path(path: PathLike) -> bytes:
    return c_text(os.fsencode(path), "a path")


def c_paths(paths: Any) -> GyreTexts:
    items = [c_path(path) for path in ([paths] if is_path(paths) else paths)]
    return GyreTexts((ctypes.c_char_p * len(items))(*items), len(items))


def c_box(box: Optional[Box]) -> GyreBox:
    if box is None:
        return GyreBox()
    if len(box) != 4:
        raise ArgumentError(f"a box cannot be {box!r}; give x, y, width and height")
    return GyreBox(*(_native.whole(f"a box's {name}", value, least)
                     for name, value, least in zip(("x", "y", "width", "height"), box, (0, 0, 1, 1))))


def check_channels(channels: str) -> None:
    if channels not in CHANNELS:
        raise ArgumentError(f"channels cannot be {channels!r}; use 'rgb' or 'bgr'")


def is_pillow(image: object) -> bool:
    """Pillow is never imported for this: whoever has one of its images has done so."""
    return "PIL.Image" in sys.modules and isinstance(image, sys.modules["PIL.Image"].Image)


def pillow_pixels(image: Any) -> Any:
    from PIL import ImageOps
    orientation_tag = 0x0112
    image = ImageOps.exif_transpose(image) if image.getexif().get(orientation_tag, 1) != 1 else image
    if image.mode == "I":
        return np.asarray(image).clip(0, 65535).astype(np.uint16)
    if "transparency" in image.info or image.mode in ("LA", "PA", "RGBa"):
        return image.convert("RGBA")
    return image if image.mode in ("L", "RGB", "RGBA", "F") or image.mode.startswith("I;16") else image.convert("RGB")


def pixel_array(image: Any) -> "np.ndarray[Any, Any]":
    """With the shape (height, width, bands), and with nothing between the samples of a row."""
    if not (hasattr(image, "__array__") or hasattr(image, "__array_interface__")):
        raise TypeError(f"an image cannot be a {type(image).__name__}; give a path, bytes, an array or a Pillow image")
    array = np.asarray(image)
    if array.dtype.kind != "u" or array.itemsize > 2:
        raise TypeError(f"an image cannot be of {array.dtype}; scale it to uint8 or uint16")
    if array.size == 0 or not (array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (1, 3, 4))):
        raise ArgumentError(f"an image cannot have the shape {array.shape}; use (height, width) or "
                            "(height, width, 1 | 3 | 4), with the channels last")
    array = array[..., None] if array.ndim == 2 else array
    is_packed = array[0].flags.c_contiguous and abs(array.strides[0]) >= array[0].nbytes and array.dtype.isnative
    return array if is_packed else np.ascontiguousarray(array, array.dtype.newbyteorder("="))


class Source:
    """An image as a GyreSource, and the memory that it points to."""

    def __init__(self, image: Any, channels: str) -> None:
        check_channels(channels)
        self.memory: Any = None
        if is_path(image):
            self.struct = GyreSource(path=c_path(image))
        elif isinstance(image, (bytes, bytearray, memoryview)):
            self.memory = np.frombuffer(bytes(image), np.uint8)
            self.struct = GyreSource(bytes=self.memory.ctypes.data, size=self.memory.size)
        else:
            self.memory = pixel_array(pillow_pixels(image) if is_pillow(image) else image)
            height, width, bands = self.memory.shape
            self.struct = GyreSource(pixels=self.memory.ctypes.data, width=_native.whole("an image's width", width, 1),
                                     height=_native.whole("an image's height", height, 1),
                                     stride=self.memory.strides[0] * (height > 1),
                                     channels=CHANNELS["rgb" if is_pillow(image) else channels][bands],
                                     bit_depth=8 * self.memory.itemsize)

    @property
    def pointer(self) -> Any:
        return ctypes.pointer(self.struct)


def c_sources(sources: Sequence[Source]) -> "ctypes.Array[GyreSource]":
    """The sources must outlive it."""
    return (GyreSource * len(sources))(*(source.struct for source in sources))


def as_list(images: Any) -> list[Any]:
    """One image, or an iterable of them."""
    is_one = is_path(images) or isinstance(images, (bytes, bytearray, memoryview)) or is_pillow(images)
    return [images] if is_one or getattr(images, "ndim", 4) < 4 else list(images)
