"""runpy in two stages: find a program's code, then execute it in a namespace.

Nothing is imported here that an interpreter has not loaded by itself, but for `runpy`, and that only where
`python -m` would import it too.
"""

from __future__ import annotations

import _frozen_importlib_external as external
import marshal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import CodeType
    from typing import Any

_BYTECODE_HEADER_SIZE = 16


class CodeRunner:
    """A program that has been found and compiled. None of its code has run, though its parent packages have."""

    def __init__(self, code: CodeType, file: str | None, loader: Any, spec: ModuleSpec | None = None) -> None:
        self.code = code
        self.file = file
        self.loader = loader
        self.spec = spec

    def special_globals(self, run_name: str) -> dict[str, Any]:
        """What the interpreter, or runpy, binds before the first line."""
        names: dict[str, Any] = {
            "__name__": run_name,
            "__doc__": None,
            "__loader__": self.loader,
            "__package__": self.spec.parent if self.spec else None,
            "__spec__": self.spec,
        }
        if self.file is not None or self.spec:
            names["__file__"] = self.file
            if sys.version_info < (3, 15):
                names["__cached__"] = self.spec.cached if self.spec else None
        return names

    def run(self, namespace: dict[str, Any], run_name: str = "__main__", **overrides: Any) -> None:
        namespace.update(self.special_globals(run_name), **overrides)
        exec(self.code, namespace)


def module_runner(name: str, error: type[Exception] = ImportError, runpy: Any = None) -> CodeRunner:
    """As `-m name`: imports the parents, and takes a package's `__main__`. A refusal is raised as `error`."""
    _, spec, code = (runpy or _runpy())._get_module_details(name, error)
    return CodeRunner(code, spec.origin, spec.loader, spec)


def container_runner(error: type[Exception] = ImportError, runpy: Any = None) -> CodeRunner:
    """The `__main__` module of the directory or archive that is first on `sys.path`."""
    _, spec, code = (runpy or _runpy())._get_main_module_details(error)
    return CodeRunner(code, spec.origin, spec.loader, spec)


def script_runner(file: str, skips_first_line: bool = False) -> CodeRunner:
    """A file of source or of bytecode."""
    with sys.modules["_io"].open_code(file) as stream:
        contents = stream.read()
    if file.endswith(".pyc") or contents[:2] == external.MAGIC_NUMBER[:2]:
        return CodeRunner(_load_bytecode(contents), file, external.SourcelessFileLoader("__main__", file))
    if skips_first_line:
        contents = b"\n" + contents.partition(b"\n")[2]
    code = compile(contents, file, "exec", dont_inherit=True)
    return CodeRunner(code, file, external.SourceFileLoader("__main__", file))


def source_runner(source: str | bytes, filename: str) -> CodeRunner:
    """Source that has no file: `filename` is "<string>" for `-c`, and "<stdin>" for standard input."""
    code = compile(source, filename, "exec", dont_inherit=True)
    file = None if filename == "<string>" else filename
    return CodeRunner(code, file, sys.modules["_frozen_importlib"].BuiltinImporter)


def _load_bytecode(contents: bytes) -> CodeType:
    if contents[:4] != external.MAGIC_NUMBER:
        raise RuntimeError("Bad magic number in .pyc file")
    code: CodeType = marshal.loads(contents[_BYTECODE_HEADER_SIZE:])
    if type(code) is not type(_load_bytecode.__code__):
        raise RuntimeError("Bad code object in .pyc file")
    return code


def _runpy() -> Any:
    """Untyped, because the stubs leave out its first stage."""
    import runpy

    return runpy
