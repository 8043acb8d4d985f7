"""Ties this process, and those that it starts, to Node's."""

from __future__ import annotations

import _io
import atexit
import gc
import os
import sys

from .channel import flush_streams, private_copy
from .private import extension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import NoReturn

_signal = extension("_signal")


class Lifeline:
    """A pipe that the parent never writes to, so that it becomes readable only when the parent is gone.

    The kernel then signals the process group. That needs no thread, which would make forking unsafe, and on Linux it
    ends even a loop that never lets the interpreter run. On Windows, Node's job object does the same.
    """

    def __init__(self, descriptor: int) -> None:
        self._descriptor = None
        if sys.platform not in ("win32", "emscripten"):
            self._descriptor = private_copy(descriptor)
            os.close(descriptor)
            _arm(self._descriptor)

    def cut(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)


def _arm(descriptor: int) -> None:
    fcntl = extension("fcntl")
    if hasattr(fcntl, "F_SETSIG"):
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, _signal.SIGKILL)
        fcntl.fcntl(descriptor, fcntl.F_SETOWN, -os.getpgrp())
    else:
        _signal.signal(_signal.SIGIO, lambda *_: kill_group(0))
        fcntl.fcntl(descriptor, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(descriptor, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    try:
        os.read(descriptor, 1)
    except BlockingIOError:
        return
    kill_group(0)  # The parent went while the interpreter was starting.


def kill_group(leader: int) -> None:
    try:
        os.killpg(leader, _signal.SIGKILL)
    except OSError:
        pass  # Nobody is left in it.


def keep_until_exit(release: Callable[[], None]) -> None:
    """Scripts' globals must outlast their threads and exit handlers. Registered before those, this runs after them."""
    atexit.register(release)
    atexit.register(_flush_files)


def collect_garbage() -> None:
    _flush_files()
    gc.collect()


def _flush_files() -> None:
    """The collector may close a file's descriptor before its buffer, and so lose what a script wrote last."""
    for value in gc.get_objects():
        kind = type(value)
        if kind is _io.TextIOWrapper or kind is _io.BufferedWriter or kind is _io.BufferedRandom:
            try:
                value.flush()
            except (OSError, ValueError):
                pass  # Closed already, or the reader has gone.


def exit_forked(inherited: set[str]) -> NoReturn:
    """Does what a script can see of Python's shutdown, but leaves the `inherited` modules alone.

    Tearing those down would copy most of the parent's memory, which costs more than the run itself.
    """
    try:
        if "threading" in sys.modules:
            sys.modules["threading"].__dict__.get("_shutdown", int)()
        atexit._run_exitfuncs()
        if "logging" in inherited:
            sys.modules["logging"].__dict__.get("shutdown", int)()
        for name in set(sys.modules) - inherited | {"__main__"}:
            sys.modules.pop(name, None)
        gc.collect()
        flush_streams()
    finally:
        os._exit(0)


def exit_quickly() -> NoReturn:
    """Runs the exit handlers, which may remove files. The rest of a shutdown can take as long as an import did."""
    try:
        atexit.unregister(_flush_files)
        atexit._run_exitfuncs()
    finally:
        os._exit(0)
