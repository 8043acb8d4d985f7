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
_SIOCOUTQ = 0x5411


def private_copy(descriptor: int) -> int:
    """A duplicate that is out of a script's way, and that no program inherits."""
    if sys.platform in ("win32", "emscripten"):
        return os.dup(descriptor)
    fcntl = extension("fcntl")
    try:
        return int(fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, _FIRST_PRIVATE_DESCRIPTOR))
    except OSError:
        return os.dup(descriptor)


def serialize(message: Any) -> bytes:
    return marshal.dumps(message, _MARSHAL_VERSION)


def send(descriptor: int, *parts: bytes) -> None:
    write_all(descriptor, b"".join([sum(map(len, parts)).to_bytes(4, "little"), *parts]))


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
        self._sees_unread = False
        self.is_open = True
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.close)

    def receive(self) -> Any:
        """The next message, or None once Node has finished or gone."""
        header = self._reader.read(4)
        size = int.from_bytes(header, "little")
        body = self._reader.read(size)
        return marshal.loads(body) if size and len(body) == size else None

    def reply(self, message: bytes) -> None:
        """Marks both outputs first, so that Node can tell when it has all that was written before this reply.

        The reply's first byte says whether it did: where Node has read everything already, a call is a third quicker
        without them (bench/suites/api.ts).
        """
        flush_streams()
        is_marked = not self._sees_unread or any(map(_has_unread, self._outputs))
        for output in self._outputs if is_marked else ():
            write_all(output, self.mark)
            # Some kernels always answer no, so trust only one that has been heard to say yes.
            self._sees_unread = self._sees_unread or _has_unread(output)
        send(self.descriptor, bytes([is_marked]), message)

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            for descriptor in (self.descriptor, *self._outputs):
                os.close(descriptor)


def _has_unread(socket: int) -> bool:
    try:
        return sys.platform == "linux" and any(extension("fcntl").ioctl(socket, _SIOCOUTQ, bytes(4)))
    except OSError:
        return False


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            # The mode is shared with every process that has the same output, and one of them has changed it.
            os.set_blocking(descriptor, True)
