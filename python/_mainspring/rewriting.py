"""Compiles main again, with calls of the agent's hooks in it. Its globals stay as they are."""

from __future__ import annotations

import _warnings
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from types import CodeType
    from typing import Any

    from .runner import CodeRunner

_IGNORE_ALL = ("ignore", None, Warning, None, 0)


def recompile(runner: CodeRunner, edit: Callable[[Any, Any], None], hooks: Mapping[str, object]) -> None:
    """`edit` is given `_ast` and the tree. A tree cannot hold a function, so each key of `hooks` stands in for one.

    Bytecode without source is left as it is.
    """
    source = _source_of(runner)
    if source is None:
        return
    filename = runner.code.co_filename
    # The file's own warnings were given when it was first compiled.
    filters = sys.modules.get("warnings", _warnings).filters
    filters.insert(0, _IGNORE_ALL)
    try:
        ast = _private_ast()
        tree = compile(source, filename, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
        edit(ast, tree)
        runner.code = _with_hooks(compile(tree, filename, "exec", dont_inherit=True), hooks)
    finally:
        filters.remove(_IGNORE_ALL)


def hook_call(ast: Any, hook: str, argument: Any) -> Any:
    return placed(ast.Call(placed(ast.Constant(hook), argument), [argument], []), argument)


def placed(node: Any, like: Any) -> Any:
    for field in ("lineno", "col_offset", "end_lineno", "end_col_offset"):
        setattr(node, field, getattr(like, field))
    return node


def blocks_of(node: Any) -> list[list[Any]]:
    return [getattr(node, field, []) for field in ("body", "handlers", "cases", "orelse", "finalbody")]


def _source_of(runner: CodeRunner) -> bytes | None:
    if runner.file is None or runner.file.endswith(".pyc") or not hasattr(runner.loader, "get_data"):
        return None
    source: bytes = runner.loader.get_data(runner.file)
    return None if b"\0" in source else source


def _private_ast() -> Any:
    """Imported only now, since it takes longer to load than all the rest of the agent."""
    was_loaded = "_ast" in sys.modules
    ast = __import__("_ast")
    if not was_loaded:
        del sys.modules["_ast"]
    return ast


def _with_hooks(code: CodeType, hooks: Mapping[str, object]) -> CodeType:
    def replaced(value: Any) -> Any:
        if type(value) is type(code):
            return _with_hooks(value, hooks)
        return hooks.get(value, value) if type(value) is str else value

    return code.replace(co_consts=tuple(map(replaced, code.co_consts)))
