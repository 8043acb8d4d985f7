"""What the tools share: whose code to look at, and a report that is written however the program ends."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` would load `enum`, and change what a trace shows.
import os

from ..ending import at_exit
from ..isolation import standard_imports
from ..tracebacks import is_agent_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..program import Program


def is_own(file: str, settings: Any) -> bool:
    """Whether a file is the program's own code: see src/tools/own-code.ts."""
    folders = settings["ownCode"]
    if file.startswith(tuple(folders["included"])):
        return True
    return not (file.startswith(("<", *folders["excluded"])) or is_agent_file(file))


def report_at_end(program: Program, settings: Any, stop: Callable[[], object], collect: Callable[[], object]) -> None:
    """Writes what `collect` gives as JSON, after the last exit handler or on SIGTERM. `collect` may import."""
    path = [*program.instructions["standardPath"], *settings.get("libraryPath", ())]

    def write() -> None:
        stop()
        with standard_imports(path):
            import json

            text = json.dumps(collect())
        with open(settings["report"], "w", encoding="ascii") as file:
            file.write(text)

    at_exit(write)
    _before_termination(write)


def _before_termination(callback: Callable[[], None]) -> None:
    def withdraw() -> None:
        if _signal.getsignal(_signal.SIGTERM) is handle:
            _signal.signal(_signal.SIGTERM, _signal.SIG_DFL)

    def handle(number: int, frame: object) -> None:
        _signal.signal(number, _signal.SIG_DFL)
        try:
            callback()
        finally:
            _signal.raise_signal(number)

    _signal.signal(_signal.SIGTERM, handle)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=withdraw)
