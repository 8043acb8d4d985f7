"""Exceptions as plain data."""

from __future__ import annotations

import os

from ..tracebacks import is_agent_file
from .values import ByReference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The machinery between the caller and the script.
_HIDDEN = ("<frozen importlib.", "<frozen zipimport>", "<frozen runpy>") + tuple(
    os.path.join(os.path.dirname(os.__file__), *name) for name in (["runpy.py"], ["importlib", "util.py"])
)


def describe_exception(error: BaseException, folder: str) -> list[dict[str, Any]]:
    """The exception, then those that it leads to, each of which is named by its place in this list.

    A file name that is relative starts from `folder`.
    """
    errors = [error]
    places = {id(error): 0}

    def place_of(other: BaseException | None) -> int | None:
        if other is not None and id(other) not in places:
            places[id(other)] = len(errors)
            errors.append(other)
            return len(errors) - 1
        return None  # As in Python's tracebacks, each is shown once, so that a chain cannot loop.

    return [
        {
            **_summarize(each),
            "frames": _frames_of(each, folder),
            "cause": place_of(cause_of(each)),
            "isExplicitCause": each.__cause__ is not None,
            "members": [place for place in map(place_of, _members_of(each)) if place is not None],
        }
        for each in errors
    ]


def _summarize(error: BaseException) -> dict[str, Any]:
    kind = type(error)
    notes = error.__dict__.get("__notes__")
    return {
        "type": text_of(kind.__name__),
        "module": text_of(kind.__module__),
        "bases": [text_of(base.__name__) for base in kind.__mro__[1:-1]],
        "message": text_of(error.msg if isinstance(error, SyntaxError) and error.msg else error),
        "notes": [text_of(note) for note in notes] if isinstance(notes, list) else [],
        "exception": ByReference(error),
    }


def text_of(value: object) -> str:
    try:
        return "".join(str(value))  # str() may give a subclass, which would cross as a handle.
    except Exception:
        return "<exception str() failed>"


def cause_of(error: BaseException) -> BaseException | None:
    return error.__cause__ if error.__cause__ is not None or error.__suppress_context__ else error.__context__


def _members_of(error: BaseException) -> list[BaseException]:
    is_group = any(base.__name__ == "BaseExceptionGroup" for base in type(error).__mro__)
    return list(getattr(error, "exceptions", ())) if is_group else []


def _frames_of(error: BaseException, folder: str) -> list[tuple[str, int, str]]:
    frames = []
    traceback = error.__traceback__
    while traceback is not None:
        code = traceback.tb_frame.f_code
        frames.append((code.co_filename, traceback.tb_lineno or code.co_firstlineno, code.co_name))
        traceback = traceback.tb_next
    if isinstance(error, SyntaxError) and type(error.filename) is str and type(error.lineno) is int:
        frames.append((error.filename, error.lineno, "<module>"))
    return [
        (file if file.startswith("<") else os.path.normpath(os.path.join(folder, file)), line, name)
        for file, line, name in frames
        if not file.startswith(_HIDDEN) and not is_agent_file(file)
    ]
