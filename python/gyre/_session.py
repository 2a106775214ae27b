"""An engine, with at most one index, that any thread may use.

The C call runs on a thread of its own. The caller's thread waits in Python, where Ctrl-C reaches it, and runs the
progress callback there too: never on an OpenMP worker, and never under a lock of the library's.
"""
import ctypes
import os
import queue
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable, Optional

from . import _abi, _native
from ._images import PathLike, c_path
from .errors import ClosedError, Error, GyreWarning

Progress = Callable[[str, int, int], object]


class Call:
    """One call into the library, from its start on a thread to its end."""

    def __init__(self) -> None:
        self.events: "queue.SimpleQueue[Optional[tuple[str, int, int]]]" = queue.SimpleQueue()
        self.warnings: list[str] = []
        self.failure: Optional[BaseException] = None  # the first of Python's, which stops the call
        self.has_ended = False

    def on_progress(self, _: int, stage: bytes, done: int, total: int) -> bool:
        self.events.put((stage.decode(), done, total))
        return self.failure is None

    def on_warning(self, _: int, message: bytes) -> None:
        self.warnings.append(os.fsdecode(message))

    def collector(self, kind: Any, convert: Callable[[Any], Any], results: list[Any]) -> Any:
        """A callback that converts each struct of this kind, while it lasts."""
        def collect(_: int, address: int) -> bool:
            try:
                results.append(convert(kind.from_address(address)))
            except BaseException as failure:
                self.failure = self.failure or failure
            return self.failure is None
        return _abi.ResultCallback(collect)

    def work(self, function: Callable[[], None]) -> None:
        try:
            function()
        except BaseException as failure:
            self.failure = self.failure or failure
        self.has_ended = True
        self.events.put(None)

    def run(self, function: Callable[[], None], progress: Optional[Progress]) -> None:
        """Returns only when the thread is done with the engine, whatever is raised meanwhile."""
        thread = threading.Thread(target=self.work, args=(function,), name="gyre")
        try:
            thread.start()
        except KeyboardInterrupt as interruption:
            self.failure = interruption
            if thread not in threading.enumerate():
                raise
        while not (self.has_ended and self.events.empty()):
            try:
                event = self.events.get()
                if event is not None and progress is not None and self.failure is None:
                    progress(*event)
            except BaseException as failure:
                self.failure = self.failure or failure
        if self.failure is not None:
            raise self.failure


def release(engine: ctypes.c_void_p, index: ctypes.c_void_p) -> None:
    _abi.library().gyre_index_close(index)
    _abi.library().gyre_engine_delete(engine)
    index.value = engine.value = None


def caller_level() -> int:
    """The stack level of the first frame outside the package, for a warning."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).split(".")[0] in (__package__, "contextlib"):
        frame, level = frame.f_back, level + 1
    return level


class Session:
    def __init__(self, preset: PathLike, threads: int, path: Optional[bytes] = None, mode: int = 0,
                 also: Sequence[bytes] = ()) -> None:
        self.library = _abi.library()
        self.path, self.mode, self.also = path, mode, also
        self.engine, self.index = ctypes.c_void_p(), ctypes.c_void_p()
        self.lock = threading.Lock()
        self.owner: Optional[int] = None  # the thread that holds the lock
        self.call = Call()
        self.release = weakref.finalize(self, release, self.engine, self.index)
        # At exit, a daemon thread may still be in a call.
        self.release.atexit = False
        message = _native.Message()
        _native.check(self.library.gyre_engine_new(c_path(preset), _native.whole("threads", threads, 0),
                                                   ctypes.byref(self.engine), message), message)
        with sessions_lock:
            sessions.add(self)

    @contextmanager
    def held(self) -> Iterator[None]:
        if self.owner == threading.get_ident():
            raise Error("an index cannot be used from its own progress callback; use it afterwards")
        with self.lock:
            self.owner = threading.get_ident()
            try:
                yield
            finally:
                self.owner = None

    @contextmanager
    def use(self) -> Iterator["Session"]:
        """Around one or more calls. Their warnings come at the end, when the session is free again."""
        said: list[str] = []
        try:
            with self.held():
                if not self.engine:
                    raise ClosedError("the index is closed; open it again with gyre.Index")
                self.call = Call()
                said = self.call.warnings
                if self.path is not None and not self.index:
                    self.open_index()
                yield self
        finally:
            for message in said:
                warnings.warn(message, GyreWarning, stacklevel=caller_level())

    def run(self, name: str, *arguments: Any, progress: Optional[Progress] = None) -> None:
        call, message = self.call, _native.Message()
        listeners = _abi.ProgressCallback(call.on_progress), _abi.WarningCallback(call.on_warning)

        def function() -> None:
            self.library.gyre_engine_listen(self.engine, *listeners, None)
            status = getattr(self.library, f"gyre_{name}")(*arguments, message)
            self.library.gyre_engine_listen(self.engine, None, None, None)
            _native.check(status, message)

        call.has_ended = False
        call.run(function, progress)

    def collect(self, name: str, *arguments: Any, kind: Any, convert: Callable[[Any], Any],
                progress: Optional[Progress] = None) -> list[Any]:
        results: list[Any] = []
        self.run(name, *arguments, self.call.collector(kind, convert, results), None, progress=progress)
        return results

    def close(self) -> None:
        with self.held():
            self.release()

    def open_index(self) -> None:
        try:
            self.run("index_open", self.engine, self.path, self.mode, ctypes.byref(self.index))
            for other in self.also:
                self.run("index_also", self.index, other)
        except BaseException:
            # Left open, it would answer the next call without the other indexes.
            self.close_index()
            raise
        self.mode = min(self.mode, _abi.OPEN_WRITE)

    def close_index(self) -> None:
        self.library.gyre_index_close(self.index)
        self.index.value = None


# SQLite's connections must not cross a fork. So a fork waits for the calls under way, and closes every index. Both
# processes open them again when they next use them.
sessions: "weakref.WeakSet[Session]" = weakref.WeakSet()
sessions_lock = threading.RLock()
forking: list[Session] = []


def before_fork() -> None:
    sessions_lock.acquire()
    for session in list(sessions):
        if session.owner != threading.get_ident():
            session.lock.acquire()
            forking.append(session)
            session.close_index()


def after_fork() -> None:
    while forking:
        forking.pop().lock.release()
    sessions_lock.release()


os.register_at_fork(before=before_fork, after_in_parent=after_fork, after_in_child=after_fork)
