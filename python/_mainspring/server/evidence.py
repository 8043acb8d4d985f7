"""What the rules need to know of an exception that ended an import. src/runtime/trials/steps.ts has the shape."""

from __future__ import annotations

import sys

from ..tracebacks import is_agent_file
from .errors import cause_of, text_of
from .modules import attributes_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

_LONGEST_CHAIN = 8


def describe_failure(error: BaseException, room: int = _LONGEST_CHAIN) -> dict[str, Any]:
    frames = _frames_of(error)
    context = cause_of(error)
    return {
        "type": text_of(type(error).__name__),
        "message": text_of(error.msg if isinstance(error, (SyntaxError, ImportError)) and error.msg else error),
        "frames": [_describe_frame(frame, line) for frame, line in frames],
        "namespaces": _namespaces_behind(error, [frame.f_globals for frame, _ in frames]),
        "sysPath": [entry for entry in sys.path if type(entry) is str],
        "syntax": _describe_syntax(error),
        "context": describe_failure(context, room - 1) if context is not None and room > 0 else None,
    }


def _frames_of(error: BaseException) -> list[tuple[FrameType, int]]:
    frames = []
    traceback = error.__traceback__
    while traceback is not None:
        frame = traceback.tb_frame
        if not is_agent_file(frame.f_code.co_filename):
            frames.append((frame, traceback.tb_lineno or frame.f_code.co_firstlineno))
        traceback = traceback.tb_next
    return frames


def _describe_frame(frame: FrameType, line: int) -> dict[str, Any]:
    code = frame.f_code
    is_function = code.co_flags & 1  # CO_OPTIMIZED, which the body of a module or a class lacks.
    return {
        "file": code.co_filename,
        "line": line,
        "function": code.co_name if is_function else None,
        "module": _string(frame.f_globals.get("__name__")),
    }


def _describe_syntax(error: BaseException) -> dict[str, Any] | None:
    if not isinstance(error, SyntaxError) or type(error.filename) is not str or type(error.lineno) is not int:
        return None
    return {"file": error.filename, "line": error.lineno, "column": error.offset if type(error.offset) is int else 1}


def _namespaces_behind(error: BaseException, on_stack: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The last frame's module, and those that the message quotes. One that has failed is left only on the stack."""
    if not isinstance(error, (ImportError, AttributeError, NameError)):
        return []
    failed = {_string(namespace.get("__name__")): namespace for namespace in on_stack}
    quoted = text_of(error).split("'")[1::2]
    names = {*quoted, *(name.rpartition(".")[0] for name in quoted), *list(failed)[-1:]}
    found = {name: failed.get(name) or attributes_of(sys.modules.get(name)) for name in names if name}
    return [_describe_namespace(name, namespace) for name, namespace in found.items() if namespace]


def _describe_namespace(name: str, namespace: dict[str, Any]) -> dict[str, Any]:
    try:
        path = [text_of(entry) for entry in namespace["__path__"]]
    except Exception:  # It is no package, or is a namespace package whose parent has failed.
        path = None
    names = [key for key in namespace if type(key) is str]
    return {"name": name, "file": _string(namespace.get("__file__")), "path": path, "names": names}


def _string(value: object) -> str | None:
    return value if type(value) is str else None
