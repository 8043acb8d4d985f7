"""The private channel to Node: messages in marshal's format, each behind its length."""

from __future__ import annotations

import marshal
import os
import sys

from .private import extension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The last version without back-references, and so the simplest to read from JavaScript.
_MARSHAL_VERSION = 2
# Above the descriptors that scripts pick by number, and below the lowest common limit, 256.
_FIRST_PRIVATE_DESCRIPTOR = 200


def private_copy(descriptor: int) -> int:
    """A duplicate that is out of a script's way, and that no program inherits."""
    if sys.platform in ("win32", "emscripten"):
        return os.dup(descriptor)
    fcntl = extension("fcntl")
    try:
        return int(fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, _FIRST_PRIVATE_DESCRIPTOR))
    except OSError:
        return os.dup(descriptor)


def frame(message: Any) -> bytes:
    body = marshal.dumps(message, _MARSHAL_VERSION)
    return len(body).to_bytes(4, "little") + body


def flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        try:
            if stream is not None:
                stream.flush()
        except Exception:
            pass  # The script has closed it, or put something else in its place.


class Channel:
    def __init__(self, descriptor: int, mark: bytes) -> None:
        self.mark = mark
        self.descriptor = private_copy(descriptor)
        os.close(descriptor)
        if sys.platform == "win32":
            extension("msvcrt").setmode(self.descriptor, os.O_BINARY)
        # Copies, since a script may close or redirect the originals.
        self._outputs = [private_copy(1), private_copy(2)]
        self._reader = open(self.descriptor, "rb", closefd=False)
        self.is_open = True
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._close)

    def receive(self) -> Any:
        """The next message, or None once Node has finished or gone."""
        header = self._reader.read(4)
        size = int.from_bytes(header, "little")
        body = self._reader.read(size)
        return marshal.loads(body) if size and len(body) == size else None

    def reply(self, framed: bytes) -> None:
        """Marks both outputs first, so that Node can tell when it has all that was written before this reply."""
        flush_streams()
        for output in self._outputs:
            write_all(output, self.mark)
        write_all(self.descriptor, framed)

    def _close(self) -> None:
        if self.is_open:
            self.is_open = False
            for descriptor in (self.descriptor, *self._outputs):
                os.close(descriptor)


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            # The mode is shared with every process that has the same output, and one of them has changed it.
            os.set_blocking(descriptor, True)
