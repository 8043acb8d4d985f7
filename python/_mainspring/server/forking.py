"""A warm interpreter that forks a child for each of a pool's runs, or for each import that a check executes."""

from __future__ import annotations

import atexit
import gc
import os
import sys

from .channel import Channel, send, serialize
from .lifetime import Lifeline, kill_group
from .private import extension

_FORK = b"\x01"
_signal = extension("_signal")


def can_fork() -> bool:
    """macOS's system libraries do not survive a fork, and nor does a lock that another thread holds."""
    if not hasattr(os, "fork") or sys.platform in ("darwin", "emscripten") or len(sys._current_frames()) > 1:
        return False
    # A native library that knows about forks stops its threads at the first one, so count only after it.
    child = os.fork()
    if child == 0:
        os._exit(0)
    os.waitpid(child, 0)
    return not os.path.isdir("/proc/self/task") or len(os.listdir("/proc/self/task")) == 1


def fork_on_demand(channel: Channel, address: str) -> Channel | None:
    """Forks each time that Node asks, and reports each child's end.

    Returns in each child, with that child's channel, and with None in the parent once Node has finished with it.
    """
    select = extension("select").select
    extension("_socket")
    wakeup = _wake_on_child_exit()
    # Each child's pid, with our end of its lifeline. However this process dies, its children and theirs die with it.
    children: dict[int, int] = {}
    parent = os.getpid()
    # Frozen objects are left alone by a child's collector, and so stay in shared memory.
    gc.freeze()
    try:
        while True:
            ready = select([channel.descriptor, wakeup[0]], [], [])[0]
            if wakeup[0] in ready:
                os.read(wakeup[0], 4096)
                _report_exits(children, channel)
            if channel.descriptor in ready:
                if os.read(channel.descriptor, 1) != _FORK:
                    return None
                lifeline, our_end = os.pipe()
                child = os.fork()
                if child == 0:
                    _become_child(lifeline, [*wakeup, our_end, *children.values()])
                    return _connect_all(address, channel.mark)
                os.close(lifeline)
                children[child] = our_end
    except ConnectionError:
        return None
    finally:
        if os.getpid() == parent:
            _end_children(children)


def remove_sockets(folder: str) -> None:
    """Node may have been killed, and then nobody else will."""
    try:
        for name in os.listdir(folder):
            os.unlink(os.path.join(folder, name))
        os.rmdir(folder)
    except OSError:
        pass


def _end_children(children: dict[int, int]) -> None:
    for child in children:
        # The group first: this process may be killed in between, and a dead child's lifeline ends nobody.
        kill_group(child)
        os.kill(child, _signal.SIGKILL)  # It may not lead a group yet.
        os.waitpid(child, 0)


def _wake_on_child_exit() -> tuple[int, int]:
    wakeup = os.pipe()
    os.set_blocking(wakeup[1], False)
    _signal.set_wakeup_fd(wakeup[1], warn_on_full_buffer=False)
    _signal.signal(_signal.SIGCHLD, lambda *_: None)
    return wakeup


def _report_exits(children: dict[int, int], channel: Channel) -> None:
    while children:
        child, status = os.waitpid(-1, os.WNOHANG)
        if child == 0:
            return
        if child in children:
            os.close(children.pop(child))
            kill_group(child)
            send(channel.descriptor, serialize([child, os.waitstatus_to_exitcode(status)]))


def _become_child(lifeline: int, parents_descriptors: list[int]) -> None:
    os.setsid()
    _signal.set_wakeup_fd(-1)
    _signal.signal(_signal.SIGCHLD, _signal.SIG_DFL)
    for descriptor in parents_descriptors:
        os.close(descriptor)
    Lifeline(lifeline)
    atexit._clear()  # What the preloaded modules clean up is shared with the other children.


def _connect_all(address: str, mark: bytes) -> Channel:
    for output in (1, 2):
        connection = _connect(address, output)
        os.dup2(connection, output)
        os.close(connection)
    return Channel(_connect(address, 0), mark)


def _connect(address: str, role: int) -> int:
    sockets = extension("_socket")
    connection = sockets.socket(sockets.AF_UNIX, sockets.SOCK_STREAM)
    connection.setblocking(True)
    connection.connect(address)
    connection.sendall(os.getpid().to_bytes(4, "little") + bytes([role]))
    return int(connection.detach())
