"""Loads the C libraries, and turns their failures into exceptions."""
import ctypes
import operator
import os
from importlib import metadata
from pathlib import Path

from . import errors

PACKAGE = Path(__file__).parent

# By their GyreStatus.
KINDS: dict[int, type[errors.Error]] = {1: errors.ArgumentError, 2: errors.OutOfMemoryError, 3: errors.FileError,
                                        4: errors.FormatError, 5: errors.LimitError, 6: errors.BusyError}

Message = ctypes.c_char * 1024  # a GyreError


def version() -> str:
    try:
        return metadata.version("gyre")
    except metadata.PackageNotFoundError:
        return "unknown"


def load(name: str) -> ctypes.CDLL:
    """GYRE_LIBRARIES names a build folder, for working on the package without installing it."""
    path = Path(os.environ.get("GYRE_LIBRARIES", PACKAGE / "native")) / f"lib{name}.so"
    packages = (PACKAGE / "packages.txt").read_text().strip() if name == "gyre" else "libgomp1"
    if not path.exists():
        raise errors.MissingLibraryError(
            f"Gyre was built without the image libraries, so only gyre.transport works; run\n"
            f"  sudo apt-get install {packages}\nand install Gyre again, with --no-cache-dir")
    try:
        return ctypes.CDLL(str(path))
    except OSError as cause:
        raise errors.MissingLibraryError(
            f"a system library is missing ({cause}); run\n  sudo apt-get install {packages}") from None


def check(status: int, message: "ctypes.Array[ctypes.c_char]") -> None:
    if status != 0:
        raise KINDS.get(status, errors.Error)(os.fsdecode(message.value))


def whole(name: str, value: int, least: int, most: int = 2**31 - 1) -> int:
    """ctypes would wrap a number that does not fit, and say nothing."""
    number = operator.index(value)
    if not least <= number <= most:
        raise errors.ArgumentError(f"{name} cannot be {number}; use {least} to {most}")
    return number
