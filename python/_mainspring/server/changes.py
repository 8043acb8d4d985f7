"""Changes to the interpreter's state that can be taken back."""

from __future__ import annotations

import _io
import os
import sys

from .channel import flush_streams, private_copy, write_all

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, MutableMapping
    from typing import Any

_ABSENT = object()


class Changes:
    """Leaving the `with` block takes them back, the last one first, unless they are to be kept."""

    def __init__(self, keep: bool = False) -> None:
        self._keep = keep
        self._undo: list[Callable[[], object]] = []

    def __enter__(self) -> Changes:
        return self

    def __exit__(self, *_: object) -> None:
        while self._undo and not self._keep:
            try:
                self._undo.pop()()
            except OSError:
                pass  # The script has removed the folder, or closed the copy. The rest can still be put back.

    def on_undo(self, action: Callable[[], object]) -> None:
        self._undo.append(action)

    def set_item(self, mapping: MutableMapping[str, Any], key: str, value: object) -> None:
        earlier = mapping.get(key, _ABSENT)
        _put(mapping, key, value)
        self.on_undo(lambda: _put(mapping, key, earlier))

    def remove_item(self, mapping: MutableMapping[str, Any], key: str) -> None:
        self.set_item(mapping, key, _ABSENT)

    def set_argv(self, words: list[str]) -> None:
        argv, earlier = sys.argv, sys.argv[:]
        argv[:] = words

        def undo() -> None:
            argv[:] = earlier
            sys.argv = argv

        self.on_undo(undo)

    def set_argv0(self, word: str) -> None:
        earlier = sys.argv[:1]
        sys.argv[:1] = [word]
        self.on_undo(lambda: sys.argv.__setitem__(slice(1), earlier))

    def hide_working_folder(self) -> None:
        if "" in sys.path:
            index = sys.path.index("")
            del sys.path[index]
            self.on_undo(lambda: sys.path.insert(index, ""))

    def insert_path(self, index: int, entry: str) -> None:
        sys.path.insert(index, entry)
        self.on_undo(lambda: sys.path.remove(entry) if entry in sys.path else None)

    def set_folder(self, folder: str) -> None:
        earlier = os.getcwd()
        os.chdir(folder)
        self.on_undo(lambda: os.chdir(earlier))

    def set_variables(self, variables: dict[str, str | None]) -> None:
        for name, value in variables.items():
            self.set_item(os.environ, name, _ABSENT if value is None else value)

    def set_input(self, data: bytes, scratch_file: str) -> None:
        """Through descriptor 0 itself, so that subprocesses read it too."""
        flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0) | getattr(os, "O_TEMPORARY", 0)
        descriptor = os.open(scratch_file, flags, 0o600)
        if sys.platform != "win32":
            os.unlink(scratch_file)
        write_all(descriptor, data)
        os.lseek(descriptor, 0, os.SEEK_SET)
        self._guard_descriptor(0)
        os.dup2(descriptor, 0)
        os.close(descriptor)
        self.set_item(vars(sys), "stdin", open(0, encoding="utf-8", errors="surrogateescape", closefd=False))

    def lend_outputs(self) -> None:
        """Gives a script outputs of its own, which it may close, wrap or redirect."""
        for descriptor, name, errors in ((1, "stdout", "surrogateescape"), (2, "stderr", "backslashreplace")):
            self._guard_descriptor(descriptor)
            raw = _io.FileIO(descriptor, "w", closefd=False)
            raw.name = f"<{name}>"
            self.set_item(vars(sys), name, _io.TextIOWrapper(raw, "utf-8", errors, write_through=True))
        self.on_undo(flush_streams)

    def _guard_descriptor(self, descriptor: int) -> None:
        copy = private_copy(descriptor)
        self.on_undo(lambda: os.close(copy))
        self.on_undo(lambda: os.dup2(copy, descriptor))


def _put(mapping: MutableMapping[str, Any], key: str, value: object) -> None:
    if value is _ABSENT:
        mapping.pop(key, None)
    else:
        mapping[key] = value
