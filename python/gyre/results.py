"""What the calls give back. Coordinates are pixels of the upright, full-size image, with the first pixel's centre at
(0, 0)."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from .errors import Error

Doubles = NDArray[np.float64]
Floats = NDArray[np.float32]


@dataclass(frozen=True)
class Changes:
    """What a call did to an index, in images."""

    added: int = 0
    updated: int = 0
    moved: int = 0
    unchanged: int = 0
    removed: int = 0
    skipped: int = 0  # with a warning each
    damaged: int = 0  # indexed as far as they decode
    unsupported: int = 0  # known only by their bytes: videos, and RAW files that cannot be decoded


@dataclass(frozen=True)
class Info:
    """The size of an index. Images with the same bytes are one of the `distinct_images`."""

    images: int
    distinct_images: int
    features: int
    words: int
    bytes: int
    format_version: int


@dataclass(frozen=True, eq=False, repr=False)
class Features:
    """An image's SIFT features, best first."""

    width: int
    height: int
    keypoints: Floats  # (n, 4): x, y, sigma, and the angle in radians from the x axis toward the y axis
    descriptors: NDArray[np.uint8]  # (n, 128)

    def __len__(self) -> int:
        return len(self.keypoints)

    def __repr__(self) -> str:
        return f"<Features: {len(self)} in {self.width} x {self.height} pixels>"


@dataclass(frozen=True)
class Item:
    """An image in an index: a file, or one view of a key."""

    path: Optional[Path]  # under a key, the file that it was read from, if any
    key: Optional[str]
    view: Optional[str]  # "" for a key's main view
    data: Any
    width: int
    height: int
    bytes: int = field(repr=False)
    label: str = field(repr=False)  # what the command line calls it

    @property
    def name(self) -> str:
        """For people."""
        return self.label if self.key is None else f"{self.key}, {self.view}" if self.view else self.key


@dataclass(frozen=True, eq=False, repr=False)
class Match:
    """How image A relates to image B. It is true if it is verified."""

    verified: bool
    mirrored: bool
    homography: Optional[Doubles]  # (3, 3), from A to B; None when only epipolar geometry fits
    overlap: float  # the larger of the shares of A and of B that the other one shows
    distance: float  # the inliers' mean transport distance, in bins
    inlier_count: int
    inliers: Floats  # (n, 4): x and y in A, then in B, best first; empty where they were not asked for
    _draw: Optional[Callable[["Match", str], bytes]] = None

    def __bool__(self) -> bool:
        return self.verified

    def draw(self, format: str = "png") -> bytes:
        """An image file's bytes: the two images side by side, with the inliers."""
        if self._draw is None:
            raise Error("this match cannot be drawn, as one of its images has no file; use gyre.match on the two")
        return self._draw(self, format)

    def _repr_jpeg_(self) -> Optional[bytes]:
        try:
            return self.draw("jpg")
        except Error:
            return None

    def __getstate__(self) -> dict[str, Any]:
        """The images stay behind."""
        return {**vars(self), "_draw": None}

    def __repr__(self) -> str:
        if not self.verified:
            return "<Match: not verified>"
        return f"<Match: {self.inlier_count} inliers, {self.overlap:.0%} overlap{', mirrored' * self.mirrored}>"


@dataclass(frozen=True, eq=False, repr=False)
class Hit(Item):
    """An image that a query found."""

    rank: int  # from 1
    score: float  # 1 or more when verified, under 1 when not
    hue_distance: float
    match: Match  # from the query to this image
    outlines: Doubles  # (n, 4, 2): where one image lies in the other, once for each time that it appears there
    corners_in: Optional[str]  # "query" or "image": whose pixels those are in

    @property
    def verified(self) -> bool:
        return self.match.verified

    @property
    def corners(self) -> Optional[Doubles]:
        """The best outline, as (4, 2): top left, top right, bottom right, bottom left."""
        return self.outlines[0] if len(self.outlines) else None

    @property
    def homography(self) -> Optional[Doubles]:
        return self.match.homography

    @property
    def inliers(self) -> Floats:
        return self.match.inliers

    def _repr_jpeg_(self) -> Optional[bytes]:
        return self.match._repr_jpeg_()

    def __repr__(self) -> str:
        return f"<Hit {self.rank}: {self.name!r}, score {self.score:.3g}, {'' if self.verified else 'not '}verified>"


@dataclass(frozen=True)
class Member(Item):
    """An image in a group of copies."""

    relations: tuple[str, ...]  # how it differs from the first, such as "resized"
    surplus: bool  # nothing is lost if it goes and the first stays
    reason: str


@dataclass(frozen=True, repr=False)
class Group:
    """Copies of one picture, the one to keep first."""

    members: tuple[Member, ...]

    @property
    def keeper(self) -> Member:
        return self.members[0]

    @property
    def surplus(self) -> list[Member]:
        return [member for member in self.members if member.surplus]

    def __iter__(self) -> Iterator[Member]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, place: int) -> Member:
        return self.members[place]

    def __repr__(self) -> str:
        return f"<Group of {len(self)}: {self.keeper.name!r} first, {len(self.surplus)} surplus>"


@dataclass(frozen=True)
class Move:
    """One file that `gyre tidy` would move."""

    source: Path
    target: Path
    keeper: Optional[Path]  # the file that stays in its place; None for a sidecar
    reason: str
    bytes: int


@dataclass(frozen=True, eq=False)
class Pose:
    """Where the camera was for one image of a mosaic. x is to the right, y down and z ahead."""

    mosaic: int
    focal_length: float  # in pixels
    distortion: float
    rotation: Doubles  # (3, 3), from the camera's directions to the world's
    position: Doubles


@dataclass(frozen=True, eq=False, repr=False)
class Pair:
    """Two images that overlap."""

    a: Item
    b: Item
    score: float
    set: int  # shared by pairs that chain together
    kind: str  # of the set: "panorama", "flat", "scene" or "burst"
    match: Match
    fundamental: Optional[Doubles]  # (3, 3), with b' F a = 0; only with the inliers
    poses: Optional[tuple[Pose, Pose]]  # if it is a seam of a mosaic

    def _repr_jpeg_(self) -> Optional[bytes]:
        return self.match._repr_jpeg_()

    def __repr__(self) -> str:
        return f"<Pair in {self.kind} {self.set}: {self.a.name!r}, {self.b.name!r}, {self.match.inlier_count} inliers>"
