"""gyre.h for ctypes. A test holds every struct here to the header."""
import ctypes
import functools
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint, c_uint64,
                    c_void_p)
from typing import Any

from . import _native


class GyreTexts(Structure):
    _fields_ = [("items", POINTER(c_char_p)), ("count", c_size_t)]


class GyreSource(Structure):
    _fields_ = [("path", c_char_p), ("bytes", c_void_p), ("size", c_size_t), ("pixels", c_void_p), ("width", c_int),
                ("height", c_int), ("stride", ctypes.c_ssize_t), ("channels", c_int), ("bit_depth", c_int)]


class GyreBox(Structure):
    _fields_ = [("x", c_int), ("y", c_int), ("width", c_int), ("height", c_int)]


class GyreFeatures(Structure):
    _fields_ = [("width", c_int), ("height", c_int), ("count", c_size_t), ("keypoints", c_void_p),
                ("descriptors", c_void_p)]


class GyreMatch(Structure):
    _fields_ = [("verified", c_bool), ("mirrored", c_bool), ("homography", c_void_p), ("overlap", c_double),
                ("distance", c_double), ("inlier_count", c_size_t), ("inliers", c_void_p), ("rings", c_void_p)]


class GyreExtractOptions(Structure):
    _fields_ = [("size", c_size_t), ("flags", c_uint)]


class GyreMatchOptions(Structure):
    _fields_ = [("size", c_size_t), ("a_box", GyreBox)]


class GyrePictureOptions(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p)]


class GyreAddOptions(Structure):
    _fields_ = [("size", c_size_t), ("exclude", GyreTexts), ("include", GyreTexts), ("least_bytes", c_uint64)]


class GyreEntry(Structure):
    _fields_ = [("key", c_char_p), ("view", c_char_p), ("data", c_char_p), ("source", GyreSource)]


class GyreChanges(Structure):
    _fields_ = [(name, c_size_t) for name in
                ("added", "updated", "moved", "unchanged", "removed", "skipped", "damaged", "unsupported", "videos")]


class GyreInfo(Structure):
    _fields_ = [("format_version", c_int), ("images", c_uint64), ("distinct_images", c_uint64), ("features", c_uint64),
                ("words", c_uint64), ("bytes", c_uint64)]


class GyreFile(Structure):
    _fields_ = [("path", c_char_p), ("bytes", c_uint64), ("image", c_uint64), ("width", c_int), ("height", c_int),
                ("orientation", c_int), ("key", c_char_p), ("view", c_char_p), ("data", c_char_p), ("source", c_char_p)]


class GyreHit(Structure):
    _fields_ = [("query", c_size_t), ("rank", c_size_t), ("file", POINTER(GyreFile)), ("score", c_double),
                ("hue_distance", c_double), ("match", POINTER(GyreMatch)), ("outline_count", c_size_t),
                ("outlines", c_void_p), ("outlines_in_query", c_bool), ("query_path", c_char_p)]


class GyreQueryOptions(Structure):
    _fields_ = [("size", c_size_t), ("top", c_size_t), ("boxes", POINTER(GyreBox)), ("under", GyreTexts),
                ("once_per_key", c_bool)]


class GyreMember(Structure):
    _fields_ = [("file", POINTER(GyreFile)), ("relations", c_uint), ("surplus", c_bool), ("reason", c_char_p),
                ("review", c_void_p)]


class GyreGroup(Structure):
    _fields_ = [("count", c_size_t), ("members", POINTER(POINTER(GyreMember)))]


class GyreScope(Structure):
    _fields_ = [("under", GyreTexts), ("keep", GyreTexts), ("only", c_uint), ("least_bytes", c_uint64)]


class GyreDuplicatesOptions(Structure):
    _fields_ = [("size", c_size_t), ("flags", c_uint), ("scope", GyreScope), ("against", GyreTexts),
                ("sources", POINTER(GyreSource)), ("source_count", c_size_t)]


class GyreTidyOptions(Structure):
    _fields_ = [("size", c_size_t), ("apply", c_bool), ("scope", GyreScope)]


class GyreRelocation(Structure):
    _fields_ = [("from", c_char_p), ("to", c_char_p), ("keeper", c_char_p), ("reason", c_char_p), ("bytes", c_uint64)]


class GyrePose(Structure):
    _fields_ = [("mosaic", c_size_t), ("lens", c_size_t), ("focal_length", c_double), ("distortion", c_double),
                ("rotation", c_double * 9), ("position", c_double * 3)]


class GyrePair(Structure):
    _fields_ = [("a", POINTER(GyreFile)), ("b", POINTER(GyreFile)), ("score", c_double), ("set", c_size_t),
                ("match", POINTER(GyreMatch)), ("kind", c_int), ("a_pose", POINTER(GyrePose)),
                ("b_pose", POINTER(GyrePose)), ("fundamental", c_void_p), ("control_count", c_size_t),
                ("controls", c_void_p)]


class GyrePairsOptions(Structure):
    _fields_ = [("size", c_size_t), ("top", c_size_t), ("flags", c_uint), ("assume", c_int)]


ProgressCallback = CFUNCTYPE(c_bool, c_void_p, c_char_p, c_size_t, c_size_t)
WarningCallback = CFUNCTYPE(None, c_void_p, c_char_p)
ResultCallback = CFUNCTYPE(c_bool, c_void_p, c_void_p)

OPEN_READ, OPEN_WRITE, OPEN_CREATE = range(3)

# A letter for each parameter: pointer, size_t, int, double. The last pointer of most is the GyreError.
PARAMETERS = {
    "engine_new": "pipp", "engine_delete": "p", "engine_listen": "pppp", "extract_from": "ppppp",
    "features_delete": "p", "match_from": "pppppp", "match_delete": "p", "match_draw_from": "pppppppp",
    "recolor_from": "pppdpppp",
    "index_open": "ppipp", "index_also": "ppp", "index_shard": "pip", "index_backup": "ppp",
    "index_close": "p", "index_add_with": "ppzpp", "index_remove": "ppzp", "index_put": "ppzp",
    "index_delete": "pppp", "index_merge": "ppzp", "index_check": "pp", "index_rebuild": "pp", "index_changes": "p",
    "index_info": "ppp", "index_features": "pppp", "index_thumbnail": "ppippp", "index_get": "ppppp",
    "index_list": "pppp", "query_from": "ppzpppp", "duplicates_with": "ppppp", "tidy": "pppppp", "pairs_with": "ppppp"}
TYPES = {"p": c_void_p, "z": c_size_t, "i": c_int, "d": c_double}


@functools.cache
def library() -> ctypes.CDLL:
    loaded = _native.load("gyre")
    for name, letters in PARAMETERS.items():
        getattr(loaded, f"gyre_{name}").argtypes = [TYPES[letter] for letter in letters]
    loaded.gyre_index_changes.restype = POINTER(GyreChanges)
    return loaded


def options(kind: type[Structure], **fields: Any) -> Any:
    return ctypes.pointer(kind(size=ctypes.sizeof(kind), **fields))


def take_bytes(address: c_void_p, size: c_size_t) -> bytes:
    """Copies what the library allocated, and frees that."""
    try:
        return ctypes.string_at(address, size.value)
    finally:
        ctypes.CDLL(None).free(address)
