"""Serves an import that the launch cannot, at the moment when it would fail, and says so."""

from __future__ import annotations

import sys

from .ending import system
from .finder import is_import
from .rewriting import blocks_of, hook_call, placed, recompile
from .sharing import is_same_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import FrameType, ModuleType
    from typing import Any

    from .finder import AgentFinder, SearchPath
    from .instructions import LateImport
    from .runner import CodeRunner

_BEFORE_IMPORT = "\0before import"


class LateImports:
    def __init__(self, imports: list[LateImport], finder: AgentFinder) -> None:
        self._finder = finder
        self._absolute = [late for late in imports if "name" in late]
        self._relative = {late["line"]: late for late in imports if "package" in late}
        self.has_relative = bool(self._relative)
        finder.handlers.update({late["name"]: self._find for late in self._absolute})

    def serve_relative(self, runner: CodeRunner) -> None:
        """A relative import fails before any finder is asked, so main gets a call in front of each."""
        if self.has_relative:
            recompile(runner, self._insert_calls, {_BEFORE_IMPORT: self._enter_package})

    def _find(self, name: str, path: SearchPath, target: ModuleType | None) -> ModuleSpec | None:
        frame: FrameType | None = sys._getframe(2) if is_import() else None
        while frame is not None and frame.f_code.co_filename.startswith("<frozen importlib"):
            frame = frame.f_back
        late = next((each for each in self._absolute if each["name"] == name and _is_at(frame, each)), None)
        if late and not _is_awaited(frame, late) and self._finder.find_elsewhere(name, path) is None:
            _add_folder(late)
        return None

    def _insert_calls(self, ast: Any, node: Any) -> None:
        for block in blocks_of(node):
            for child in block[:]:
                if isinstance(child, ast.ImportFrom) and child.level and child.lineno in self._relative:
                    call = hook_call(ast, _BEFORE_IMPORT, placed(ast.Constant(child.lineno), child))
                    block.insert(block.index(child), placed(ast.Expr(call), child))
                self._insert_calls(ast, child)

    def _enter_package(self, line: int) -> None:
        late, frame = self._relative[line], sys._getframe(1)
        if not frame.f_globals.get("__package__") and not _is_awaited(frame, late):
            _add_folder(late)
            frame.f_globals["__package__"] = late["package"]


def set_python_path(value: str | None) -> None:
    """For the program's children. Under `-S`, `os` is not loaded."""
    if "os" in sys.modules:
        environ = sys.modules["os"].environ
        if value is None:
            environ.pop("PYTHONPATH", None)
        else:
            environ["PYTHONPATH"] = value
    elif value is not None and sys.platform != "win32":
        system.putenv("PYTHONPATH", value)
        system.environ[b"PYTHONPATH"] = value.encode(sys.getfilesystemencoding(), "surrogateescape")


def _is_at(frame: FrameType | None, late: LateImport) -> bool:
    return frame is not None and frame.f_lineno == late["line"] and is_same_file(frame.f_code.co_filename, late["file"])


def _is_awaited(frame: FrameType | None, late: LateImport) -> bool:
    while frame is not None:
        file, line = frame.f_code.co_filename, frame.f_lineno
        if any(it["first"] <= line <= it["last"] and is_same_file(file, it["file"]) for it in late["unlessBelow"]):
            return True
        frame = frame.f_back
    return False


def _add_folder(late: LateImport) -> None:
    """At the end, so that every name which was found before still finds the same file."""
    if late["folder"] not in sys.path:
        sys.path.append(late["folder"])
        if "os" in sys.modules:
            earlier = sys.modules["os"].environ.get("PYTHONPATH")
            set_python_path(sys.modules["os"].pathsep.join(filter(None, [earlier, late["folder"]])))
    if late["notice"]:
        system.write(2, late["notice"].encode(errors="replace"))
