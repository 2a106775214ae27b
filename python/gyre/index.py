"""A collection of images, in one SQLite file."""
import ctypes
import functools
import itertools
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple, Optional, Union

from . import _abi, _convert, _native
from ._images import (Box, Channels, Image, PathLike, Paths, Source, as_list, c_box, c_path, c_paths, c_sources, c_text,
                      check_channels, is_path)
from ._session import Progress, Session
from .errors import ArgumentError
from .matching import drawer
from .results import Changes, Features, Group, Hit, Info, Item, Move, Pair

# add_many holds this many images at a time.
ENTRIES_AT_ONCE = 256


class Entry(NamedTuple):
    """An image under a key, for `Index.add_many`."""

    image: Image
    key: str
    data: Any = None
    view: str = ""


def c_json(data: Any) -> bytes:
    return json.dumps(data, allow_nan=False, separators=(",", ":"), default=plain_value).encode()


def plain_value(value: Any) -> Any:
    """NumPy's numbers and arrays, for JSON."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"data cannot hold a {type(value).__name__}; use what JSON has")
    return value.tolist()


def c_label(item: Union[Item, PathLike]) -> bytes:
    return c_path(item.label if isinstance(item, Item) else item)


def c_scope(under: Paths, keep: Paths, only: Union[str, Iterable[str]], min_size: int) -> _abi.GyreScope:
    relations = 0
    for name in [only] if isinstance(only, str) else only:
        spaced = name.replace("-", " ").replace("_", " ")
        if spaced not in _convert.RELATIONS:
            raise ArgumentError(f"there is no relation {name!r}; use one of {', '.join(_convert.RELATIONS)}")
        relations |= 1 << _convert.RELATIONS.index(spaced)
    return _abi.GyreScope(c_paths(under), c_paths(keep), relations, _native.whole("min_size", min_size, 0, 2**63))


class Index:
    """An index file, opened for use as a context manager or until `close`.

    It is opened for writing, unless `readonly` is set or the file cannot be written. `preset` is "fast", "default",
    "thorough", "reconstruction" or a preset file. `threads` is 0 for one on each processor. `channels` is the order of
    the arrays that it is given.

    `also` names other index files, which are only read: queries and the calls that list or fetch images see them too.
    `shards` spreads a new index over that many files, and the index remembers it.

    Any thread may use it, and calls take turns. It can be pickled, and it survives a fork. The long calls take
    `progress(stage, done, total)`, which runs on the caller's thread. An exception from it, or Ctrl-C, stops the call
    and keeps what was done.
    """

    def __init__(self, path: PathLike = "gyre.db", create: bool = False, *, readonly: bool = False,
                 preset: PathLike = "default", threads: int = 0, channels: Channels = "rgb", also: Paths = (),
                 shards: int = 0) -> None:
        if create and readonly:
            raise ArgumentError("an index cannot be both created and only read; leave one of the two out")
        check_channels(channels)
        shards = _native.whole("shards", shards, 0)
        # They are opened again after a fork, when the working folder may be another.
        others = [os.path.abspath(other) for other in as_list(also)]
        self.path = Path(os.path.abspath(path))
        self.channels: Channels = channels
        can_write = os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK)
        readonly = not create and (readonly or not can_write)
        self._settings = {"readonly": readonly, "preset": preset, "threads": threads, "channels": channels,
                          "also": others}
        mode = _abi.OPEN_CREATE if create else _abi.OPEN_READ if readonly else _abi.OPEN_WRITE
        self._session = Session(preset, threads, c_path(self.path), mode, [c_path(other) for other in others])
        with self._session.use() as session:
            if shards > 0:
                session.run("index_shard", session.index, shards)

    def close(self) -> None:
        """Waits for any call under way. Closing twice does no harm."""
        self._session.close()

    @property
    def closed(self) -> bool:
        return not self._session.engine

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Index, **self._settings), (self.path,)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        """It does not wait for a call under way."""
        state = "closed" if self.closed else "busy" if self._session.lock.locked() else f"{len(self)} images"
        return f"<Index {str(self.path)!r}: {state}>"

    def _change(self, name: str, *arguments: Any, progress: Optional[Progress] = None) -> Changes:
        with self._session.use() as session:
            session.run(name, session.index, *arguments, progress=progress)
            changes: Changes = _convert.plain(Changes, session.library.gyre_index_changes(session.index).contents)
            return changes

    def _collect(self, name: str, *arguments: Any, **keywords: Any) -> list[Any]:
        with self._session.use() as session:
            return session.collect(name, session.index, *arguments, **keywords)

    def add(self, image: Union[Image, Iterable[PathLike]], *, key: Optional[str] = None, data: Any = None,
            view: str = "", exclude: Paths = (), channels: Optional[Channels] = None,
            progress: Optional[Progress] = None) -> Changes:
        """Adds files and folders, or with a `key`, one image of any kind.

        Folders and `exclude` patterns are remembered, and files that are gone from a folder are forgotten. An image
        under a key replaces any with that key and `view`, and stays until it is removed. `data` is any small JSON
        value, shared by all views of the key; None leaves it as it is.
        """
        if key is not None:
            return self.add_many([(image, key, data, view)], channels=channels, progress=progress)
        paths = as_list(image)
        if data is not None or view or not all(map(is_path, paths)):
            raise ArgumentError("an image in memory needs a key, and so do data and a view; pass key=")
        if not paths:
            return Changes()
        options = _abi.options(_abi.GyreAddOptions, exclude=c_paths(exclude))
        texts = c_paths(paths)
        return self._change("index_add_with", texts.items, texts.count, options, progress=progress)

    def add_many(self, entries: Iterable[Union[Entry, tuple[Any, ...]]], *, channels: Optional[Channels] = None,
                 progress: Optional[Progress] = None) -> Changes:
        """Adds (image, key), (image, key, data) or (image, key, data, view), on all threads.

        They are taken a few hundred at a time, so a generator need not hold them all. One that cannot be read gets a
        warning; if none of those taken together can, that is an error.
        """
        changes, rest, taken = Changes(), iter(entries), 0
        total = len(entries) if isinstance(entries, (list, tuple)) else 0

        def report(stage: str, done: int, count: int) -> None:
            if progress is not None:
                progress(*((stage, taken + done, total) if stage == "indexing" else (stage, done, count)))

        while chunk := [Entry(*entry) for entry in itertools.islice(rest, ENTRIES_AT_ONCE)]:
            sources = [Source(entry.image, channels or self.channels) for entry in chunk]
            structs = [_abi.GyreEntry(c_text(entry.key, "a key"), c_text(entry.view, "a view"),
                                      None if entry.data is None else c_json(entry.data), source.struct)
                       for entry, source in zip(chunk, sources)]
            made = self._change("index_put", (_abi.GyreEntry * len(chunk))(*structs), len(chunk), progress=report)
            changes = _convert.add_up(changes, made)
            taken += len(chunk)
        return changes

    def rescan(self, *, progress: Optional[Progress] = None) -> Changes:
        """Goes through all files and folders that were ever added. Images under keys stay as they are."""
        return self._change("index_add_with", None, 0, None, progress=progress)

    def set_data(self, key: str, data: Any) -> None:
        """Changes only the data of a key that is there."""
        self._change("index_put", ctypes.pointer(_abi.GyreEntry(c_text(key, "a key"), None, c_json(data))), 1)

    def remove(self, paths: Paths = (), *, key: Optional[str] = None, view: Optional[str] = None) -> Changes:
        """Forgets files and folders, which stay on the disk; or a key, with all its views unless one is named."""
        texts = c_paths(paths)
        if (key is None) == (texts.count == 0) or (key is None and view is not None):
            raise ArgumentError("it is not clear what to remove; give either paths or key=")
        if key is None:
            return self._change("index_remove", texts.items, texts.count)
        return self._change("index_delete", c_text(key, "a key"), None if view is None else c_text(view, "a view"))

    def merge(self, others: Paths, *, progress: Optional[Progress] = None) -> Changes:
        """Adds all that other index files hold."""
        texts = c_paths(others)
        return self._change("index_merge", texts.items, texts.count, progress=progress)

    def backup(self, path: PathLike, *, progress: Optional[Progress] = None) -> None:
        """Copies what is committed into a new file, while others go on reading and writing.

        The indexes of `also` are not copied. An index with shards is copied with `merge` instead.
        """
        with self._session.use() as session:
            session.run("index_backup", session.index, c_path(path), progress=progress)

    def check(self, *, progress: Optional[Progress] = None) -> None:
        """Reads the whole index, and raises FormatError if any of it is damaged."""
        self._change("index_check", progress=progress)

    def rebuild(self, *, progress: Optional[Progress] = None) -> Changes:
        """Makes everything derived anew, from the stored features."""
        return self._change("index_rebuild", progress=progress)

    def info(self) -> Info:
        """How much it holds."""
        found = ctypes.POINTER(_abi.GyreInfo)()
        with self._session.use() as session:
            session.run("index_info", session.index, ctypes.byref(found))
            info: Info = _convert.plain(Info, found.contents)
            return info

    def views(self, key: str) -> list[Item]:
        """The images under a key, the main one first; none if it is not there."""
        return self._collect("index_get", c_text(key, "a key"), kind=_abi.GyreFile, convert=_convert.item)

    def get(self, key: str) -> Optional[Item]:
        """A key's first view, with its data."""
        return next(iter(self.views(key)), None)

    def __getitem__(self, key: str) -> Item:
        found = self.get(key)
        if found is None:
            raise KeyError(key)
        return found

    def __delitem__(self, key: str) -> None:
        if self.remove(key=key).removed == 0:
            raise KeyError(key)

    def __contains__(self, key: str) -> bool:
        return self.get(key) is not None

    def __len__(self) -> int:
        return self.info().images

    def __iter__(self) -> Iterator[Item]:
        """The files by their paths, and then the images under keys."""
        return iter(self._collect("index_list", kind=_abi.GyreFile, convert=_convert.item))

    def features(self, item: Union[Item, PathLike]) -> Features:
        """The stored features of an item, a hit, or an indexed file."""
        found = ctypes.POINTER(_abi.GyreFeatures)()
        with self._session.use() as session:
            session.run("index_features", session.index, c_label(item), ctypes.byref(found))
            return _convert.features(found)

    def thumbnail(self, item: Union[Item, PathLike], side: int = 256) -> bytes:
        """An upright JPEG, at most `side` pixels long. Past 256 it comes from the file, if there is one."""
        address, size = ctypes.c_void_p(), ctypes.c_size_t()
        with self._session.use() as session:
            session.run("index_thumbnail", session.index, c_label(item), _native.whole("side", side, 1),
                        ctypes.byref(address), ctypes.byref(size))
            return _abi.take_bytes(address, size)

    def query(self, image: Union[Image, Item], top: int = 10, *, box: Optional[Box] = None, verified: bool = False,
              under: Paths = (), once_per_key: bool = False, channels: Optional[Channels] = None) -> list[Hit]:
        """The images that show the same thing, best first.

        `box` is the x, y, width and height of the part to look for. `verified` leaves out the other hits, `under` all
        but the files in those folders, and `once_per_key` all but the best view of each key.
        """
        return self.query_many([image], top, boxes=[box], verified=verified, under=under, once_per_key=once_per_key,
                               channels=channels)[0]

    def query_many(self, images: Iterable[Union[Image, Item]], top: int = 10, *,
                   boxes: Optional[Iterable[Optional[Box]]] = None, verified: bool = False, under: Paths = (),
                   once_per_key: bool = False, channels: Optional[Channels] = None,
                   progress: Optional[Progress] = None) -> list[list[Hit]]:
        """As `query` for each, and faster. One that cannot be read gets a warning, and no hits."""
        given = [each.label if isinstance(each, Item) else each for each in as_list(images)]
        for folder in (each for each in given if is_path(each) and os.path.isdir(each)):
            raise ArgumentError(f"{os.fspath(folder)!r} is a folder; give query_many the files in it")
        sources = [Source(each, channels or self.channels) for each in given]
        parts = [c_box(box) for box in (boxes if boxes is not None else [None] * len(sources))]
        if len(parts) != len(sources):
            raise ArgumentError(f"there are {len(parts)} boxes for {len(sources)} images; give one for each, or None")
        options = _abi.options(_abi.GyreQueryOptions, top=_native.whole("top", top, 1), under=c_paths(under),
                               boxes=(_abi.GyreBox * len(parts))(*parts), once_per_key=once_per_key)
        hits: list[list[Hit]] = [[] for _ in sources]

        def convert(hit: _abi.GyreHit) -> None:
            if hit.match.contents.verified or not verified:
                hits[hit.query].append(_convert.hit(hit, functools.partial(drawer, sources[hit.query])))

        self._collect("query_from", c_sources(sources), len(sources), options, kind=_abi.GyreHit, convert=convert,
                      progress=progress)
        return hits

    def duplicates(self, *, similar: bool = False, under: Paths = (), keep: Paths = (),
                   only: Union[str, Iterable[str]] = (), min_size: int = 0,
                   against: Union[Image, Iterable[Image], None] = None, new: bool = False,
                   channels: Optional[Channels] = None, progress: Optional[Progress] = None) -> list[Group]:
        """Groups of copies. The arguments are the flags of `gyre duplicates`.

        With `against`, it looks those files, folders or images up, and adds nothing. One in memory has the label
        "memory:0" and so on. An image that is no file is never surplus, and makes no other one so.
        """
        given = [] if against is None else as_list(against)
        if against is not None and not given:
            return []
        sources = [Source(each, channels or self.channels) for each in given if not is_path(each)]
        options = _abi.options(_abi.GyreDuplicatesOptions, flags=bool(similar) | bool(new) << 1,
                               scope=c_scope(under, keep, only, min_size), against=c_paths(filter(is_path, given)),
                               sources=c_sources(sources), source_count=len(sources))
        return self._collect("duplicates_with", options, kind=_abi.GyreGroup, convert=_convert.group, progress=progress)

    def tidy_plan(self, to: PathLike, paths: Paths = (), *, keep: Paths = (), only: Union[str, Iterable[str]] = (),
                  min_size: int = 0, progress: Optional[Progress] = None) -> list[Move]:
        """What `gyre tidy --to TO PATHS` would move; with no paths, of all that were added. It moves nothing."""
        options = _abi.options(_abi.GyreTidyOptions, scope=c_scope(paths, keep, only, min_size))
        return self._collect("tidy", c_path(to), options, kind=_abi.GyreRelocation, convert=_convert.move,
                             progress=progress)

    def pairs(self, top: int = 10, *, inliers: bool = True, assume: Optional[Literal["panorama", "flat"]] = None,
              progress: Optional[Progress] = None) -> list[Pair]:
        """The overlapping pairs that are among the `top` best of either image. Without `inliers` it is faster."""
        if assume not in (None, *_convert.KINDS[:2]):
            raise ArgumentError(f"assume cannot be {assume!r}; use 'panorama' or 'flat'")
        options = _abi.options(_abi.GyrePairsOptions, top=_native.whole("top", top, 1), flags=bool(inliers),
                               assume=_convert.KINDS.index(assume) + 1 if assume else 0)
        return self._collect("pairs_with", options, kind=_abi.GyrePair, progress=progress,
                             convert=lambda pair: _convert.pair(pair, drawer))
