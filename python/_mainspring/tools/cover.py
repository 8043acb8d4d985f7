"""Coverage by coverage.py where the environment has it, else line counts by the standard library's `trace`."""

from __future__ import annotations

import os
import sys

from ..isolation import standard_imports
from .observing import is_own, report_at_end

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import CodeType, FrameType
    from typing import Any

    from ..program import Program


class _Coverage:
    def __init__(self, settings: Any) -> None:
        self._library = __import__("coverage")
        self._settings = settings
        self._cwd = os.getcwd()
        # coverage.py passes over installed code unless it is named.
        installed = [f"{prefix}*" for prefix in settings["ownCode"]["included"]]
        try:
            self._measure = self._library.Coverage(data_file=None, branch=True, include=installed or None)
        except self._library.CoverageException as error:
            sys.exit(f"mainspring: coverage.py cannot start: {error}")

    def start(self) -> None:
        self._measure.start()

    def stop(self) -> None:
        self._measure.stop()

    def collect(self) -> dict[str, object]:
        files = [file for file in self._measure.get_data().measured_files() if is_own(file, self._settings)]
        return {"engine": f"coverage.py {self._library.__version__}", "files": list(self._describe(files))}

    def _describe(self, files: list[str]) -> Iterator[dict[str, object]]:
        import json

        draft = self._settings["attachment"]
        try:
            if not files:
                return
            self._measure.json_report(files, outfile=draft, ignore_errors=True)
        except self._library.CoverageException:  # None of the files has source.
            return
        with open(draft, encoding="utf-8") as report:
            described = json.load(report)["files"]
        for name, file in described.items():
            yield {
                "file": os.path.join(self._cwd, name),
                "lines": [[n, 1] for n in file["executed_lines"] if n] + [[n, 0] for n in file["missing_lines"]],
                "branches": [[*arc, 1] for arc in file.get("executed_branches", ())]
                + [[*arc, 0] for arc in file.get("missing_branches", ())],
            }


class _LineCounts:
    def __init__(self, settings: Any) -> None:
        import dis
        import threading
        import trace

        self._settings = settings
        self._line_starts = dis.findlinestarts
        self._trace_threads: Any = threading.settrace
        self._tracer = trace.Trace(count=True, trace=False)
        self._modules: dict[str, CodeType] = {}

    def start(self) -> None:
        self._trace_threads(self._on_call)
        sys.settrace(self._on_call)

    def stop(self) -> None:
        self._trace_threads(None)
        sys.settrace(None)

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        # In place of the tracer's own filter, which goes by a file's base name, and so confuses every __init__.py.
        code = frame.f_code
        if code.co_name == "<module>" and is_own(code.co_filename, self._settings):
            self._modules.setdefault(code.co_filename, code)
        return self._tracer.localtrace if code.co_filename in self._modules else None

    def collect(self) -> dict[str, object]:
        counts = self._tracer.results().counts
        files = [
            {"file": file, "lines": [[line, counts.get((file, line), 0)] for line in self._lines_of(code)]}
            for file, code in self._modules.items()
        ]
        return {"engine": "trace", "files": files}

    def _lines_of(self, code: CodeType) -> set[int]:
        lines = {line for _, line in self._line_starts(code) if line}
        return lines.union(*(self._lines_of(inner) for inner in code.co_consts if type(inner) is type(code)))


def run(program: Program, settings: Any) -> None:
    engine: _Coverage | _LineCounts
    with standard_imports([*program.instructions["standardPath"], *settings["libraryPath"]]):
        try:
            engine = _Coverage(settings)
        except ImportError:
            engine = _LineCounts(settings)
        report_at_end(program, settings, engine.stop, engine.collect)
    namespace = program.new_main()
    engine.start()
    program.find().run(namespace)
