"""A launch's main, with the repairs that were planned for it. Plain runs and every tool go through this."""

from __future__ import annotations

import builtins
import sys

from .late_imports import LateImports
from .real_names import RealNames
from .runner import container_runner, module_runner, script_runner, source_runner
from .sharing import SharedMain
from .tracebacks import ENTRY_POINT_FILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    from .finder import AgentFinder
    from .instructions import Instructions
    from .runner import CodeRunner


class Refusal(Exception):
    """runpy cannot run the target."""


class Program:
    def __init__(self, instructions: Instructions, finder: AgentFinder) -> None:
        self.instructions = instructions
        self.finder = finder
        self.module = sys.modules["__main__"]
        main = instructions["main"]
        self.is_for_runpy = main is not None and main["kind"] in ("module", "container")
        self._shared: SharedMain | None = None
        self._stdin: bytes | None = None
        self._late = LateImports(instructions["lateImports"], finder)

    def become_main(self, module: ModuleType) -> None:
        self.module = module
        real_name = self.instructions["realName"]
        if real_name is not None and self.instructions["sharesMain"]:
            self._shared = SharedMain(self.finder, module, real_name, self.instructions["sharesFromLine"])

    def new_main(self) -> dict[str, Any]:
        """Installs an empty `__main__`, like that of an interpreter which has just started, and gives its globals."""
        module = sys.modules["__main__"] = type(sys)("__main__")
        module.__loader__ = builtins.__loader__
        if sys.version_info < (3, 14):
            module.__annotations__ = {}
        vars(module)["__builtins__"] = builtins
        self.become_main(module)
        return vars(module)

    def find(self) -> CodeRunner:
        """Finds and compiles main, or exits with the interpreter's refusal."""
        try:
            runner = self._find()
        except Refusal as refusal:
            sys.exit(f"{sys.executable}: {refusal}")
        if sys.argv[0] == "-m" and runner.file is not None:
            sys.argv[0] = runner.file
        return self.rewritten(runner)

    def rewritten(self, runner: CodeRunner) -> CodeRunner:
        if self._shared is not None and self.instructions["usesRealNames"]:
            RealNames(self._shared).apply(runner)
        else:
            self._late.serve_relative(runner)
        return runner

    def run(self) -> None:
        namespace = self.new_main()
        main = self.instructions["main"]
        if main and self.is_for_runpy and not self.instructions["usesRealNames"] and not self._late.has_relative:
            # The interpreter's own way, whose frames are part of a plain traceback.
            is_module = main["kind"] == "module"
            __import__("runpy")._run_module_as_main(main["target"] if is_module else "__main__", is_module)
        else:
            self.find().run(namespace)

    def _find(self) -> CodeRunner:
        main = self.instructions["main"]
        if main is None:
            raise Refusal("there is no program to run")
        kind, target = main["kind"], main["target"]
        if kind == "script":
            return script_runner(target, self.instructions["skipsFirstLine"])
        if kind == "module":
            return module_runner(target, Refusal)
        if kind == "container":
            return container_runner(Refusal)
        if kind == "function":
            return _entry_point_runner(*target.split(":"))
        if kind == "code":
            return source_runner(target, "<string>")
        if self._stdin is None:
            self._stdin = sys.stdin.buffer.read()
        return source_runner(self._stdin, "<stdin>")


def _entry_point_runner(module: str, attribute: str) -> CodeRunner:
    """What an installer writes for a console script."""
    __import__(module)
    source = f"import sys; from {module} import {attribute.partition('.')[0]}; sys.exit({attribute}())"
    runner = source_runner(source, ENTRY_POINT_FILE)
    runner.file = None
    return runner
