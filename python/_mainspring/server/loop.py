"""Answers Node's requests, one at a time. A request is an operation's name, then its arguments."""

from __future__ import annotations

import gc
import os
import sys

from . import modules, private, runs, trials
from .changes import Changes
from .channel import Channel, flush_streams, serialize
from .errors import describe_exception
from .forking import can_fork, fork_on_demand, remove_sockets
from .lifetime import Lifeline, collect_garbage, exit_forked, exit_quickly, keep_until_exit
from .stubs import stub_missing
from .values import ByReference, Codec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any, NoReturn

    from .requests import RunRequest, Step, TrialSettings

_CHANNEL, _LIFELINE = 3, 4
_signal = private.extension("_signal")


def serve(mark: bytes) -> None:
    lifeline = Lifeline(_LIFELINE)
    _resemble_dash_c()
    server = Server(Channel(_CHANNEL, mark))
    server.answer_all()
    if server.fork_address is None:
        return
    lifeline.cut()  # From here on this process must outlive Node for long enough to end its children.
    _fork_children(server.channel, server.fork_address)
    remove_sockets(os.path.dirname(server.fork_address))


def _fork_children(parent: Channel, address: str) -> None:
    """Returns only in the parent. A child serves Node, and may become a parent in its turn."""
    inherited = set(sys.modules)
    channel = fork_on_demand(parent, address)
    if channel is None:
        return
    try:
        server = Server(channel)
        server.answer_all()
        if server.fork_address is not None:
            _fork_children(channel, server.fork_address)
    finally:
        exit_forked(inherited)


def _resemble_dash_c() -> None:
    sys.argv[:] = ["-c"]
    if not getattr(sys.flags, "safe_path", False):
        sys.path[0] = ""
    sys.modules["__main__"] = type(sys)("__main__")
    streams: list[Any] = [sys.stdin, sys.stdout, sys.stderr]
    for stream, errors in zip(streams, ("surrogateescape", "surrogateescape", "backslashreplace")):
        stream.reconfigure(encoding="utf-8", errors=errors)


class Server:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.fork_address: str | None = None
        self._codec = Codec()
        self._folder = os.getcwd()
        self._is_interruptible = False
        self._event_loop: Any = None
        keep_until_exit(self._codec.release_all)

    def answer_all(self) -> None:
        try:
            while self.fork_address is None and (request := self.channel.receive()) is not None:
                self.channel.reply(self._answer(request))
        except ConnectionError:
            pass  # Node has gone.
        except BaseException:
            self.channel.close()  # A script's thread may keep the process alive, and Node must not wait for that.
            raise

    def _answer(self, request: list[Any]) -> bytes:
        try:
            try:
                self._is_interruptible = True
                operation, *arguments = self._codec.decode(request)
                result = getattr(self, f"do_{operation}")(*arguments)
                if not self.channel.is_open:
                    _exit_stray_fork(operation, result)
                return serialize(self._codec.encode([None, result]))
            finally:
                self._is_interruptible = False
        except BaseException as error:
            if not self.channel.is_open:
                raise
            return serialize(self._codec.encode([describe_exception(error, self._folder), None]))

    def do_run(self, request: RunRequest, is_shared: bool) -> dict[str, Any]:
        if not is_shared:
            self._folder = request["cwd"] or self._folder
        return runs.run(request, is_shared)

    def do_read(self, value: object) -> object:
        """Decoding the handle has followed its attributes."""
        return value

    def do_call(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> object:
        result = function(*arguments, **keywords)
        return self._await(result) if type(result).__name__ == "coroutine" else result

    def do_iterate(self, iterable: Iterable[Any]) -> list[ByReference]:
        return [ByReference(iter(iterable))]

    def do_next(self, iterator: Iterator[Any]) -> list[Any]:
        try:
            return [next(iterator)]
        except StopIteration:
            return []

    def do_release(self, handles: list[int], collects: bool) -> None:
        self._codec.release(handles)
        if collects:
            collect_garbage()

    def do_last(self) -> object:
        """Prepares an interpreter that lasts, and gives its `sys`."""
        modules.watch_sources()
        _signal.signal(_signal.SIGINT, self._interrupt)
        gc.freeze()  # Closing a run collects, and need not look through what start-up made.
        return sys

    def do_import(self, name: str, stubbed: list[str]) -> object:
        modules.forget_listings()
        with Changes() as changes:
            stub_missing(stubbed, changes)
            return ByReference(modules.import_module(name))

    def do_reload(self, module: object, stubbed: list[str]) -> object:
        modules.forget_listings()
        with Changes() as changes:
            stub_missing(stubbed, changes)
            return ByReference(modules.reload(module))

    def do_modules(self) -> list[dict[str, Any]]:
        return modules.list_modules()

    def do_changed(self) -> list[str]:
        return modules.changed_modules()

    def do_preload(self, names: list[str]) -> None:
        """Prepares a pool's interpreter."""
        modules.watch_sources()
        private.runpy()
        compile("", "", "exec")  # The first call builds the classes of `ast`, which each child would do again.
        for name in names:
            modules.import_module(name)
        gc.collect()

    def do_prepare_trials(self, settings: TrialSettings) -> None:
        trials.prepare(settings)

    def do_attempt(self, step: Step) -> dict[str, Any]:
        return trials.attempt(step)

    def do_leave(self) -> None:
        exit_quickly()

    def do_fork(self, address: str) -> bool:
        """Says whether this process can fork. If so, it does nothing else from now on."""
        self.fork_address = address if can_fork() else None
        return self.fork_address is not None

    def _interrupt(self, *_: object) -> None:
        """Node repeats its signal, since one may arrive before or after the call. Only the first inside it counts."""
        if self._is_interruptible:
            self._is_interruptible = False
            raise KeyboardInterrupt

    def _await(self, coroutine: Any) -> object:
        """On one loop for all calls, since connections and locks belong to the loop that made them."""
        if self._event_loop is None:
            self._event_loop = modules.import_module("asyncio").new_event_loop()
        task = self._event_loop.create_task(coroutine)
        try:
            return self._event_loop.run_until_complete(task)
        finally:
            task.cancel()  # If it was interrupted, it must not go on during the next call.


def _exit_stray_fork(operation: str, result: Any) -> NoReturn:
    """A script has forked, and its child has come back here instead of exiting."""
    errors = result["errors"] if operation == "run" else None
    if errors:
        print(f"{errors[0]['type']}: {errors[0]['message']}", file=sys.stderr)
    flush_streams()
    os._exit(1 if errors else result["exitCode"] if operation == "run" else 0)
