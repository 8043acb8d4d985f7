"""Follows the program's own code through `sys.settrace`: its calls into a timeline, and its lines to stderr."""

from __future__ import annotations

import linecache
import os
import sys
import threading
import tokenize  # noqa: F401  # linecache imports it late, when a token.py of the user's could break it.

from .observing import is_own, report_at_end
from .timeline import Timeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any

    from ..program import Program


class _Tracer:
    def __init__(self, timeline: Timeline, settings: Any) -> None:
        self._timeline = timeline
        self._settings = settings
        self._cwd = os.path.join(os.getcwd(), "")
        self._is_own: dict[str, bool] = {}
        # Calls of one function from one place in the tree share a node. Equal code can come from two files.
        self._nodes: dict[tuple[int | None, str, CodeType], int] = {}

    def on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        code = frame.f_code
        if code.co_filename not in self._is_own:
            self._is_own[code.co_filename] = is_own(code.co_filename, self._settings)
        if not self._is_own[code.co_filename]:
            return None
        key = self._timeline.current(), code.co_filename, code
        if key not in self._nodes:
            name = f"{frame.f_globals.get('__name__')}.{getattr(code, 'co_qualname', code.co_name)}"
            self._nodes[key] = self._timeline.add(name=name, file=code.co_filename, line=code.co_firstlineno)
        self._timeline.begin(self._nodes[key])
        frame.f_trace_lines = self._settings["lines"]
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: object) -> Any:
        if event == "return":
            self._timeline.end()
        elif event == "line" and frame.f_lineno:
            self._print_line(frame)
        return self._on_event

    def _print_line(self, frame: FrameType) -> None:
        file = frame.f_code.co_filename
        source = linecache.getline(file, frame.f_lineno, frame.f_globals).rstrip().expandtabs()
        text = f"{file.removeprefix(self._cwd)}:{frame.f_lineno}: {source}"
        if not text.isprintable():
            text = "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
        try:
            # Past sys.stderr, which the program may have replaced.
            os.write(2, f"{text}\n".encode())
        except OSError:
            frame.f_trace_lines = self._settings["lines"] = False


def _trace_with(function: Any) -> None:
    threading.settrace(function)
    sys.settrace(function)


def run(program: Program, settings: Any) -> None:
    timeline = Timeline(settings["spanLimit"])
    tracer = _Tracer(timeline, settings)
    report_at_end(program, settings, lambda: _trace_with(None), timeline.finish)
    namespace = program.new_main()
    _trace_with(tracer.on_call)
    program.find().run(namespace)
