"""Imported by a .pth file of the interpreter under observation. Logs the files that execute, and the fatal error.

It loads no module, since that would change what a project's files can shadow.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

# Taken out of the environment, so that the program's children keep quiet.
LOG = os.environ.pop("WITNESS_LOG", "")
TOP = os.path.dirname(LOG) + os.sep
PID = os.getpid()


def log(*fields: object) -> None:
    if os.getpid() == PID:
        with open(LOG, "ab") as file:
            file.write("\t".join(map(str, fields)).encode() + b"\n")


def own(filename: "str | None") -> str:
    """The real path of one of the case's files, else nothing."""
    path = os.path.realpath(filename) if filename and not filename.startswith("<") else ""
    return path if path.startswith(TOP) else ""


def on_event(event: str, arguments: "tuple[Any, ...]") -> None:
    if event == "exec" and getattr(arguments[0], "co_name", None) == "<module>" and own(arguments[0].co_filename):
        log("executes", own(arguments[0].co_filename))


def on_error(kind: "type[BaseException]", error: BaseException, traceback: "TracebackType | None") -> None:
    places = []
    entry = traceback
    while entry:
        places.append((own(entry.tb_frame.f_code.co_filename), entry.tb_lineno))
        entry = entry.tb_next
    if isinstance(error, SyntaxError):
        places.append((own(error.filename), error.lineno or 0))
    log("raises", kind.__name__, *next((place for place in reversed(places) if place[0]), ()))
    sys.__excepthook__(kind, error, traceback)


if LOG:
    sys.addaudithook(on_event)
    sys.excepthook = on_error
