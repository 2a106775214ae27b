"""Finds pictures by what is in them.

`Index` searches a collection. `match`, `extract` and `recolor` work on single images. `gyre.transport` is the
solver for optimal transport on the circle, and needs none of the image libraries.

An image is a path, the bytes of an image file, a Pillow image, or a NumPy array of uint8 or uint16 with the shape
(height, width) or (height, width, 1 | 3 | 4). Arrays are RGB or RGBA; for OpenCV's, pass `channels="bgr"`.
"""
from . import transport
from ._images import Image
from ._native import version as _version
from .errors import (ArgumentError, BusyError, ClosedError, Error, FileError, FormatError, GyreWarning, LimitError,
                     MissingLibraryError, OutOfMemoryError)
from .index import Entry, Index
from .matching import extract, match, recolor
from .results import Changes, Features, Group, Hit, Info, Item, Match, Member, Move, Pair, Pose

__version__ = _version()
__all__ = ["ArgumentError", "BusyError", "Changes", "ClosedError", "Entry", "Error", "Features", "FileError",
           "FormatError", "Group", "GyreWarning", "Hit", "Image", "Index", "Info", "Item", "LimitError", "Match",
           "Member", "MissingLibraryError", "Move", "OutOfMemoryError", "Pair", "Pose", "extract", "match", "recolor",
           "transport"]
