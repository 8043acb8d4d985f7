"""Carries the agent into the children that multiprocessing starts by spawn or forkserver."""

from __future__ import annotations

import sys

from .runner import module_runner, script_runner
from .tracebacks import trim_when_reported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    from .finder import AgentFinder, SearchPath
    from .instructions import Instructions
    from .program import Program
    from .runner import CodeRunner

# One of these is imported just before the first such child starts.
_STARTERS = ("popen_spawn_posix", "popen_spawn_win32", "popen_forkserver")
_BOOT = "with open(__file__, 'rb') as source: exec(compile(source.read(), __file__, 'exec'))"


def follow_children(finder: AgentFinder, instructions: Instructions) -> None:
    names = [f"multiprocessing.{starter}" for starter in _STARTERS]

    def on_import(name: str, path: SearchPath, target: ModuleType | None) -> None:
        for each in names:
            del finder.handlers[each]
        spawn = __import__("multiprocessing.spawn").spawn
        spawn.get_preparation_data = _BootSender(spawn.get_preparation_data, instructions)

    finder.handlers.update(dict.fromkeys(names, on_import))


class _BootSender:
    """Adds itself to the first thing that a child unpickles. Unpickling it starts the agent there."""

    def __init__(self, get_preparation_data: Any, instructions: Instructions) -> None:
        self._get_preparation_data = get_preparation_data
        self._instructions = {**instructions, "prelude": None, "tool": None, "failureMarker": None}
        self._file = f"{instructions['bootFolder']}/sitecustomize.py"

    def __call__(self, name: str) -> dict[str, Any]:
        return {**self._get_preparation_data(name), "mainspring": self}

    def __reduce__(self) -> tuple[Any, ...]:
        return exec, (_BOOT, {"__name__": "__mp_boot__", "__file__": self._file, "instructions": self._instructions})


class ChildMain:
    """Stands in for runpy while `multiprocessing.spawn` executes main again, as `__mp_main__`."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._module: ModuleType | None = None
        self._spawn: Any = sys.modules["multiprocessing.spawn"]
        self._originals = self._spawn.prepare, self._spawn.runpy

    def install(self) -> None:
        self._spawn.prepare, self._spawn.runpy = self._prepare, self

    def run_module(self, name: str, run_name: str, alter_sys: bool) -> dict[str, Any]:
        return self._run(module_runner(name), run_name)

    def run_path(self, path: str, run_name: str) -> dict[str, Any]:
        return self._run(script_runner(path), run_name, __package__="")

    def _run(self, runner: CodeRunner, run_name: str, **overrides: Any) -> dict[str, Any]:
        self._module = sys.modules[run_name] = type(sys)(run_name)
        self._program.become_main(self._module)
        self._program.rewritten(runner).run(vars(self._module), run_name, **overrides)
        return {}

    def _prepare(self, data: dict[str, Any]) -> None:
        try:
            self._originals[0](data)
        except BaseException:
            trim_when_reported()
            raise
        finally:
            self._spawn.prepare, self._spawn.runpy = self._originals
        if self._module is not None:
            # multiprocessing keeps a copy of the globals, which main's functions would not see.
            sys.modules["__main__"] = sys.modules["__mp_main__"] = self._module
        elif hasattr(sys.modules["__main__"], "__file__"):  # The fork server has executed it already.
            self._program.become_main(sys.modules["__main__"])
        elif self._program.instructions["isImportable"] or self._program.instructions["usesRealNames"]:
            vars(sys.modules["__main__"])["__getattr__"] = self._from_real_module

    def _from_real_module(self, name: str) -> Any:
        """A child never executes a package's `__main__.py`. This one is guarded, so it can be imported on demand."""
        real_name = self._program.instructions["realName"]
        if real_name is None or name.startswith("__"):
            raise AttributeError(f"module '__main__' has no attribute {name!r}")
        __import__(real_name)
        return getattr(sys.modules[real_name], name)
