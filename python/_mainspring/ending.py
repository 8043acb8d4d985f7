"""Tells mainspring that a program failed, as opposed to choosing its exit code."""

from __future__ import annotations

import atexit
import sys

from .tracebacks import is_agent_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .program import Program

# What `os` is made of. That itself is not loaded under -S.
system = __import__("nt" if sys.platform == "win32" else "posix")


def at_exit(callback: Callable[[], None]) -> None:
    """Calls back after the program's own exit handlers, but not in its forked children."""
    pid = system.getpid()
    atexit.register(lambda: callback() if system.getpid() == pid else None)


def mark_failure_at_exit(program: Program, marker: str) -> None:
    # sys.excepthook is left alone, since programs look at it and replace it.
    def mark() -> None:
        if _was_refused(program) or _had_uncaught_exception():
            try:
                sys.modules["_io"].FileIO(marker, "x").close()
            except OSError:
                pass  # Only the findings are lost.

    at_exit(mark)


def _was_refused(program: Program) -> bool:
    return program.is_for_runpy and vars(program.module).get("__spec__", True) is None


def _had_uncaught_exception() -> bool:
    if getattr(sys, "last_value", None) is None:
        return False
    # Test runners also set this, for an exception that stopped somewhere above the bottom of the stack.
    traceback = getattr(sys, "last_traceback", None)
    below = traceback and traceback.tb_frame.f_back
    return not below or is_agent_file(below.f_code.co_filename)
