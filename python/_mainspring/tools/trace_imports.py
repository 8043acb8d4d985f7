"""Records each execution of a module. It imports nothing from the standard library, which would then seem loaded."""

from __future__ import annotations

import _frozen_importlib as bootstrap
import _frozen_importlib_external as external
import sys

from ..finder import ExistingLoader
from ..lazy_imports import is_awaited_lazily, lazy_names_in
from ..tracebacks import is_agent_file
from .observing import is_own, report_at_end
from .timeline import Timeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

    from ..program import Program

_IMPORTLIB_FILE = "<frozen importlib._bootstrap>"
_IS_FUNCTION = 0x2  # CO_NEWLOCALS, which the bodies of modules lack.


class _Recorder:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._originals: list[tuple[object, str, object]] = []
        self._running: list[Any] = []

    def start(self) -> None:
        self._wrap(bootstrap, "_load_unlocked", lambda spec: spec)
        # For reloads, and for modules that are loaded by hand.
        self._wrap(external._LoaderBasics, "exec_module", lambda loader, module: getattr(module, "__spec__", None))

    def stop(self) -> None:
        for owner, name, original in self._originals:
            setattr(owner, name, original)

    def _wrap(self, owner: object, name: str, spec_of: Callable[..., Any]) -> None:
        original = getattr(owner, name)

        def wrapper(*args: Any) -> Any:
            spec = spec_of(*args)
            if spec is None or any(spec is running for running in self._running) or _executes_nothing(spec):
                return original(*args)
            importer = _importer_of(sys._getframe())
            node = self.begin(spec.name, spec.origin if spec.has_location else None, _is_in_function(importer))
            if importer is not None and is_awaited_lazily(spec.name):
                node["lazilyLoadedAt"] = {"file": importer.f_code.co_filename, "line": importer.f_lineno}
            self._running.append(spec)
            try:
                result = original(*args)
                node["hasFailed"] = False
                return result
            finally:
                self._running = [running for running in self._running if running is not spec]
                self._timeline.end()

        # Python leaves frames of this file name out of tracebacks, and out of a warning's stack level.
        wrapper.__code__ = wrapper.__code__.replace(co_filename=_IMPORTLIB_FILE)
        setattr(owner, name, wrapper)
        self._originals.append((owner, name, original))

    def begin(self, name: str, file: str | None, is_in_function: bool) -> dict[str, Any]:
        index = self._timeline.add(name=name, file=file, line=1, isInFunction=is_in_function, hasFailed=True)
        self._timeline.begin(index)
        return self._timeline.node(index)


def _executes_nothing(spec: Any) -> bool:
    return type(spec.loader) is ExistingLoader or is_agent_file(spec.origin or "")


def _importer_of(frame: FrameType | None) -> FrameType | None:
    while frame is not None and frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame


def _unused_lazy_imports(settings: Any) -> list[str]:
    modules = [(name, module) for name, module in sys.modules.copy().items() if lazy_names_in(module)]
    own = [(name, module) for name, module in modules if is_own(vars(module).get("__file__") or "<>", settings)]
    return [f"{name}.{lazy}" for name, module in own for lazy in lazy_names_in(module)]


def _is_in_function(frame: FrameType | None) -> bool:
    if frame is None or frame.f_globals.get("__name__") == "runpy" or is_agent_file(frame.f_code.co_filename):
        return False
    return bool(frame.f_code.co_flags & _IS_FUNCTION)


def run(program: Program, settings: Any) -> None:
    timeline = Timeline(settings["spanLimit"])
    recorder = _Recorder(timeline)
    ending: dict[str, object] = {"exception": None}

    def stop() -> None:
        recorder.stop()
        ending["unusedLazyImports"] = _unused_lazy_imports(settings)

    report_at_end(program, settings, stop, lambda: {**timeline.finish(), **ending})
    namespace = program.new_main()
    recorder.start()
    try:
        runner = program.find()
        main = recorder.begin("__main__", runner.file, False)
        main["hasFailed"] = False
        try:
            runner.run(namespace)
        finally:
            main["hasFailed"] = isinstance(sys.exc_info()[1], Exception)
            timeline.end()
    except Exception as error:
        ending["exception"] = type(error).__name__
        recorder.stop()  # What it takes to print the traceback is not the program's doing.
        raise
