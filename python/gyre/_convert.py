"""From the library's structs, which last only a moment, to results."""
import ctypes
import dataclasses
import json
import os
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np

from . import _abi
from .results import Changes, Features, Group, Hit, Item, Match, Member, Move, Pair, Pose

# In the order of their bits, and of their numbers from 1.
RELATIONS = ("same bytes", "same pixels", "embedded", "mirrored", "rotated", "cropped", "recoloured", "resized",
             "distorted", "marked", "blurred", "recompressed", "similar")
KINDS = ("panorama", "flat", "scene", "burst")

Drawer = Optional[Callable[[Match, str], bytes]]

# A GyreCorrespondence is four floats and two integers of the same size.
CORRESPONDENCE_FIELDS = 6


def array(address: Optional[int], dtype: Any, *shape: int) -> Any:
    result = np.empty(shape, dtype)
    if result.size > 0:
        ctypes.memmove(result.ctypes.data, address or 0, result.nbytes)
    return result


def matrix(address: Optional[int]) -> Any:
    return array(address, np.float64, 3, 3) if address else None


def path(name: Optional[bytes]) -> Optional[Path]:
    return None if name is None else Path(os.fsdecode(name))


def plain(kind: Any, struct: Any) -> Any:
    return kind(**{each.name: getattr(struct, each.name) for each in dataclasses.fields(kind)})


def add_up(first: Changes, second: Changes) -> Changes:
    return Changes(*map(sum, zip(dataclasses.astuple(first), dataclasses.astuple(second))))


def features(pointer: Any) -> Features:
    """Deletes the struct."""
    try:
        found = pointer.contents
        return Features(found.width, found.height, array(found.keypoints, np.float32, found.count, 4),
                        array(found.descriptors, np.uint8, found.count, 128))
    finally:
        _abi.library().gyre_features_delete(pointer)


def match(struct: _abi.GyreMatch, drawer: Drawer) -> Match:
    inliers = array(struct.inliers, np.float32, struct.inlier_count if struct.inliers else 0, CORRESPONDENCE_FIELDS)
    return Match(struct.verified, struct.mirrored, matrix(struct.homography), struct.overlap, struct.distance,
                 struct.inlier_count, inliers[:, :4].copy(), drawer)


def item_fields(file: _abi.GyreFile) -> dict[str, Any]:
    is_keyed = file.key is not None
    return {"path": path(file.path if file.path.startswith(b"/") else file.source),
            "key": file.key.decode() if is_keyed else None, "view": file.view.decode() if is_keyed else None,
            "data": json.loads(file.data) if file.data is not None else None, "width": file.width,
            "height": file.height, "bytes": file.bytes, "label": os.fsdecode(file.path)}


def item(file: _abi.GyreFile) -> Item:
    return Item(**item_fields(file))


def hit(struct: _abi.GyreHit, drawer_to: Callable[[Optional[Path]], Drawer]) -> Hit:
    fields = item_fields(struct.file.contents)
    return Hit(**fields, rank=struct.rank, score=struct.score, hue_distance=struct.hue_distance,
               match=match(struct.match.contents, drawer_to(fields["path"])),
               outlines=array(struct.outlines, np.float64, struct.outline_count, 4, 2),
               corners_in=("query" if struct.outlines_in_query else "image") if struct.outline_count else None)


def member(struct: _abi.GyreMember) -> Member:
    relations = tuple(name for bit, name in enumerate(RELATIONS) if struct.relations >> bit & 1)
    return Member(**item_fields(struct.file.contents), relations=relations, surplus=struct.surplus,
                  reason=struct.reason.decode())


def group(struct: _abi.GyreGroup) -> Group:
    return Group(tuple(member(struct.members[i].contents) for i in range(struct.count)))


def move(struct: _abi.GyreRelocation) -> Move:
    source, target = (Path(os.fsdecode(getattr(struct, name))) for name in ("from", "to"))
    return Move(source, target, path(struct.keeper), struct.reason.decode(), struct.bytes)


def pose(struct: _abi.GyrePose) -> Pose:
    return Pose(struct.mosaic, struct.focal_length, struct.distortion, np.array(struct.rotation).reshape(3, 3),
                np.array(struct.position))


def pair(struct: _abi.GyrePair, drawer_for: Callable[[Optional[Path], Optional[Path]], Drawer]) -> Pair:
    a, b = item(struct.a.contents), item(struct.b.contents)
    poses = (pose(struct.a_pose.contents), pose(struct.b_pose.contents)) if struct.a_pose else None
    return Pair(a, b, struct.score, struct.set, KINDS[struct.kind - 1],
                match(struct.match.contents, drawer_for(a.path, b.path)), matrix(struct.fundamental), poses)
