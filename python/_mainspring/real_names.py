"""Gives main's classes their real module name, so that other processes can unpickle them.

`__name__` stays "__main__". Main is compiled with a call of `RealNames` after each statement that may make a class.
"""

from __future__ import annotations

import sys

from .rewriting import blocks_of, hook_call, placed, recompile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .runner import CodeRunner
    from .sharing import SharedMain

_ADOPT = "\0adopt"
_AT_GUARD = "\0at guard"


class RealNames:
    def __init__(self, main: SharedMain) -> None:
        self._main = main
        self._waiting: list[type] = []
        main.on_shared = self._rename_waiting

    def apply(self, runner: CodeRunner) -> None:
        recompile(runner, _insert_calls, {_ADOPT: self._adopt, _AT_GUARD: self._at_guard})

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
            first_line = vars(owner).get("__firstlineno__")
            type.__setattr__(owner, "__module__", self._main.real_name)
            if first_line is not None:  # Python has just dropped it, and inspect.getsource needs it.
                type.__setattr__(owner, "__firstlineno__", first_line)
            self._waiting.extend(filter(_is_class_of_main, vars(owner).values()))


def _is_class_of_main(value: Any) -> bool:
    # Not isinstance, which would wake a lazy proxy by asking for its __class__.
    return issubclass(type(value), type) and vars(value).get("__module__") in ("__main__", "__mp_main__")


def _insert_calls(ast: Any, node: Any) -> None:
    if isinstance(node, ast.ClassDef):
        # Innermost, so that the other decorators see the real name.
        node.decorator_list.append(placed(ast.Constant(_ADOPT), node))
    elif isinstance(node, (ast.Assign, ast.AnnAssign)) and isinstance(node.value, ast.Call):
        node.value = hook_call(ast, _ADOPT, node.value)  # As in `Point = namedtuple(...)`.
    elif not isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
        if isinstance(node, ast.If) and getattr(getattr(node.test, "left", None), "id", None) == "__name__":
            node.test = hook_call(ast, _AT_GUARD, node.test)
        for block in blocks_of(node):
            for child in block:
                _insert_calls(ast, child)
