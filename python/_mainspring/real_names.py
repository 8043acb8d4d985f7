"""Gives main's classes their real module name, so that other processes can unpickle them.

`__name__` stays "__main__". Main is compiled with a call of `RealNames` after each statement that may make a class.
"""

from __future__ import annotations

import _warnings
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

    from .runner import CodeRunner
    from .sharing import SharedMain

# Stand-ins in the tree for constants that only a code object can hold.
_ADOPT = "\0adopt"
_AT_GUARD = "\0at guard"
_IGNORE_ALL = ("ignore", None, Warning, None, 0)


class RealNames:
    def __init__(self, main: SharedMain) -> None:
        self._main = main
        self._waiting: list[type] = []
        main.on_shared = self._rename_waiting

    def apply(self, runner: CodeRunner) -> None:
        """Recompiles main. Bytecode without source is left as it is."""
        source = _source_of(runner)
        if source is not None:
            code = _compile_with_calls(source, runner.code.co_filename)
            hooks = {_ADOPT: self._adopt, _AT_GUARD: self._at_guard}
            constants = (hooks.get(value, value) if type(value) is str else value for value in code.co_consts)
            runner.code = code.replace(co_consts=tuple(constants))

    def _adopt(self, value: Any) -> Any:
        if _is_class_of_main(value):
            self._waiting.append(value)
            # dataclasses, typing and inspect look a class's module up in sys.modules, so it must be there first.
            if self._main.share_now():
                self._rename_waiting()
        return value

    def _at_guard(self, test: Any) -> Any:
        """Classes still wait if main's package has not been imported. It can be now: main has defined its names."""
        if self._waiting and self._main.real_name not in sys.modules:
            try:
                __import__(self._main.real_name)
            except Exception:  # The program did not ask for this import, so its classes just keep their name.
                self._waiting.clear()
        return test

    def _rename_waiting(self) -> None:
        while self._waiting:
            owner = self._waiting.pop()
            type.__setattr__(owner, "__module__", self._main.real_name)
            self._waiting.extend(filter(_is_class_of_main, vars(owner).values()))


def _is_class_of_main(value: Any) -> bool:
    # Not isinstance, which would wake a lazy proxy by asking for its __class__.
    return issubclass(type(value), type) and vars(value).get("__module__") in ("__main__", "__mp_main__")


def _source_of(runner: CodeRunner) -> bytes | None:
    if runner.file is None or runner.file.endswith(".pyc") or not hasattr(runner.loader, "get_data"):
        return None
    source: bytes = runner.loader.get_data(runner.file)
    return None if b"\0" in source else source


def _compile_with_calls(source: bytes, filename: str) -> CodeType:
    # The file's own warnings were given when it was first compiled.
    filters = sys.modules.get("warnings", _warnings).filters
    filters.insert(0, _IGNORE_ALL)
    try:
        inserter = _CallInserter()
        tree = compile(source, filename, "exec", inserter.ast.PyCF_ONLY_AST, dont_inherit=True)
        inserter.visit(tree)
        code: CodeType = compile(tree, filename, "exec", dont_inherit=True)
        return code
    finally:
        filters.remove(_IGNORE_ALL)


class _CallInserter:
    def __init__(self) -> None:
        # Imported only now, since it takes longer to load than all the rest of the agent.
        was_loaded = "_ast" in sys.modules
        self.ast = __import__("_ast")
        if not was_loaded:
            del sys.modules["_ast"]

    def visit(self, node: Any) -> None:
        ast = self.ast
        if isinstance(node, ast.ClassDef):
            # Innermost, so that the other decorators see the real name.
            node.decorator_list.append(_placed(ast.Constant(_ADOPT), node))
        elif isinstance(node, (ast.Assign, ast.AnnAssign)) and isinstance(node.value, ast.Call):
            node.value = self._call(_ADOPT, node.value)  # As in `Point = namedtuple(...)`.
        elif not isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            if isinstance(node, ast.If) and getattr(getattr(node.test, "left", None), "id", None) == "__name__":
                node.test = self._call(_AT_GUARD, node.test)
            for field in ("body", "handlers", "cases", "orelse", "finalbody"):
                for child in getattr(node, field, ()):
                    self.visit(child)

    def _call(self, hook: str, argument: Any) -> Any:
        return _placed(self.ast.Call(_placed(self.ast.Constant(hook), argument), [argument], []), argument)


def _placed(node: Any, like: Any) -> Any:
    for field in ("lineno", "col_offset", "end_lineno", "end_col_offset"):
        setattr(node, field, getattr(like, field))
    return node
