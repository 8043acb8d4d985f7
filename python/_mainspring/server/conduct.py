"""Notices what an import does besides defining things, and leaves a stack behind if it never returns."""

from __future__ import annotations

import _io
import os
import sys

from .private import extension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn

_STDERR = 2


class Conduct:
    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._pid = 0

    def watch(self) -> None:
        self._dump_stack_at_death()
        sys.stdin = _io.TextIOWrapper(_io.BufferedReader(_WatchedInput(self._seen)), encoding="utf-8")
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_parent=lambda: self._seen.add("forks"))

    def begin(self) -> None:
        self._seen.clear()
        self._pid = os.getpid()

    def is_in_own_process(self) -> bool:
        """False in a child that the import has forked."""
        return os.getpid() == self._pid

    def since_begin(self) -> list[str]:
        return sorted(self._seen) + (["leaves-thread"] if len(sys._current_frames()) > 1 else [])

    def _dump_stack_at_death(self) -> None:
        faulthandler, signal, end = extension("faulthandler"), extension("_signal"), os._exit
        faulthandler.enable(_STDERR, all_threads=False)
        if hasattr(faulthandler, "register"):  # Node sends this signal when the time is up.
            faulthandler.register(signal.SIGVTALRM, _STDERR, all_threads=False, chain=True)

        def _exit(status: int) -> NoReturn:
            if self.is_in_own_process():
                faulthandler.dump_traceback(_STDERR, all_threads=False)
            end(status)

        os._exit = _exit


class _WatchedInput(_io.FileIO):
    def __init__(self, seen: set[str]) -> None:
        super().__init__(0, closefd=False)
        self._seen = seen

    def readinto(self, buffer: Any) -> int:
        self._seen.add("reads-input")
        return super().readinto(buffer)

    def readall(self) -> bytes:
        self._seen.add("reads-input")
        return super().readall()
