"""Starts the program in this archive. Written by `mainspring pack`, which ends this file with a call of `start`."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType, TracebackType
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


class MainFinder:
    """Makes an import of main's real name give main itself (PEP 499), here and in multiprocessing's children."""

    def __init__(self, main: "ModuleType", real_name: "str | None", starts_children: bool) -> None:
        self._main = main
        self._real_name = real_name
        self._starts_children = starts_children

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        if name in CHILD_STARTERS and self._starts_children:
            self._starts_children = False
            spawn = __import__("multiprocessing.spawn").spawn
            original = spawn.get_preparation_data
            spawn.get_preparation_data = lambda name: {**original(name), "init_main_from_name": CHILD_MAIN}
        spec: Any = PathFinder.find_spec(name, path) if name == self._real_name else None
        if spec is not None:
            spec.loader = MainLoader(spec)
            spec.loader.create_module, spec.loader.exec_module = lambda spec: None, self._share
        return spec  # type: ignore[no-any-return]

    def _share(self, module: "ModuleType") -> None:
        sys.modules[module.__name__] = self._main
        self._real_name = None


def print_exception(kind: "type[BaseException]", error: BaseException, frames: "TracebackType | None") -> None:
    import traceback

    traceback.print_exception(kind, error, frames)


def start(name: str, *, is_script: bool, real_name: "str | None", starts_children: bool) -> None:
    """Executes the module `name` as main, in a module of its own."""
    if sys.version_info < (3, 13) and sys.excepthook is sys.__excepthook__:
        sys.excepthook = print_exception  # The interpreter's own finds no source lines in an archive.
    spec: Any = find_spec(name)
    code = spec.loader.get_code(name)
    main = module_from_spec(ModuleSpec(name, None) if is_script else spec)
    vars(main).update(__name__=__name__, __file__=spec.origin, __loader__=MainLoader(spec))
    if is_script:
        vars(main).update(__spec__=None, __package__=None, __cached__=None)
    vars(main)["__builtins__"] = sys.modules["builtins"]
    sys.modules["__main__"] = sys.modules[__name__] = main
    # A child takes this module's globals for main's.
    globals()["__getattr__"] = lambda name: getattr(main, name)
    sys.meta_path.insert(0, MainFinder(main, real_name, starts_children))
    exec(code, vars(main))
