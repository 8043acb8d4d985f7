"""Starts the program in this archive. Written by `mainspring pack`, which ends this file with a call of `start`."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace

from _mainspring.finder import AgentFinder
from _mainspring.sharing import SharedMain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

# A copy of this file. multiprocessing's children execute main again, but never a module named `__main__`.
CHILD_MAIN = "__child_main__"
# One of these is imported just before the first such child starts.
CHILD_STARTERS = [f"multiprocessing.popen_{method}" for method in ("spawn_posix", "spawn_win32", "forkserver")]


class MainLoader:
    """Tracebacks ask for main's source by the name `__main__`, which in the archive is this file."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._name = spec.name
        self._loader: Any = spec.loader

    def get_source(self, name: str) -> "Any":
        return self._loader.get_source(self._name)

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._loader, name)


class ArchivedMain(SharedMain):
    """Under its real name the archive holds main's own file, or a copy of it."""

    def _find_own_file(self, path: "Any") -> "ModuleSpec | None":
        return self._finder.find_elsewhere(self.real_name, path)


def start_children_here(finder: AgentFinder) -> None:
    def on_import(*_: object) -> None:
        for starter in CHILD_STARTERS:
            del finder.handlers[starter]
        spawn = __import__("multiprocessing.spawn").spawn
        original = spawn.get_preparation_data
        spawn.get_preparation_data = lambda name: {**original(name), "init_main_from_name": CHILD_MAIN}

    finder.handlers.update(dict.fromkeys(CHILD_STARTERS, on_import))


def print_exception(kind: "type[BaseException]", error: BaseException, frames: "TracebackType | None") -> None:
    import traceback

    traceback.print_exception(kind, error, frames)


def new_main(spec: ModuleSpec, is_script: bool) -> ModuleType:
    main = ModuleType(__name__) if is_script else module_from_spec(spec)
    vars(main).update(__name__=__name__, __file__=spec.origin, __loader__=MainLoader(spec))
    vars(main).setdefault("__cached__", None)
    vars(main)["__builtins__"] = sys.modules["builtins"]
    sys.modules["__main__"] = sys.modules[__name__] = main
    # A child takes this module's globals for main's.
    globals()["__getattr__"] = lambda name: getattr(main, name)
    return main


def start(name: str, *, is_script: bool, shared_as: "str | None", uses_real_names: bool, starts_children: bool) -> None:
    """Executes the module `name` as main. An import of `shared_as` gives main itself (PEP 499)."""
    if sys.version_info < (3, 13) and sys.excepthook is sys.__excepthook__:
        sys.excepthook = print_exception  # The interpreter's own finds no source lines in an archive.
    finder = AgentFinder(shared_as)
    finder.install()
    if starts_children:
        start_children_here(finder)
    spec: Any = find_spec(name)
    program: Any = SimpleNamespace(code=spec.loader.get_code(name), file=spec.origin, loader=spec.loader)
    main = new_main(spec, is_script)
    shared = ArchivedMain(finder, main, shared_as) if shared_as else None
    if shared and uses_real_names:
        from _mainspring.real_names import RealNames

        if spec.loader.get_source(name) is not None:
            program.file = spec.origin.removesuffix("c")  # The source beside the bytecode.
        RealNames(shared).apply(program)
    exec(program.code, vars(main))
