"""Keeps the agent's frames out of what the user sees."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType

_FOLDER = __file__[: -len("_mainspring/tracebacks.py")]
ENTRY_POINT_FILE = "<entry point>"


def is_agent_file(filename: str) -> bool:
    return filename.startswith(_FOLDER) or filename == ENTRY_POINT_FILE


def without_agent(traceback: TracebackType | None) -> TracebackType | None:
    """Unlinks our frames, in place."""
    kept = []
    while traceback is not None:
        if not is_agent_file(traceback.tb_frame.f_code.co_filename):
            kept.append(traceback)
        traceback = traceback.tb_next
    for entry in reversed(kept):
        entry.tb_next = traceback
        traceback = entry
    return traceback


def trim_when_reported() -> None:
    """Call this while an exception is on its way to the interpreter.

    The exception is left to get there, so that the exit status, death by SIGINT and `-i` are CPython's own.
    """
    original = sys.excepthook

    def report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        sys.excepthook = original
        sys.last_traceback = error.__traceback__ = without_agent(traceback)
        original(kind, error, error.__traceback__)

    if not isinstance(sys.exc_info()[1], SystemExit) or sys.flags.inspect:
        sys.excepthook = report
