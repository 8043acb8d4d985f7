"""The one entry that the agent adds to `sys.meta_path`."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType

    from typing_extensions import TypeAlias

    SearchPath: TypeAlias = Sequence[str] | None
    Handler: TypeAlias = Callable[[str, SearchPath, ModuleType | None], ModuleSpec | None]

_SPECIAL_NAMES = ("__name__", "__spec__", "__loader__", "__package__", "__file__", "__cached__")


class AgentFinder:
    """Passes the few names that have a handler to it, and leaves the rest to Python."""

    def __init__(self, real_name: str | None) -> None:
        # The `mainspring` module looks for this attribute.
        self.real_name_of_main = real_name
        self.handlers: dict[str, Handler] = {}
        self.observer: Handler | None = None

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: SearchPath = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if self.observer:
            self.observer(name, path, target)
        handler = self.handlers.get(name)
        return handler(name, path, target) if handler else None

    def find_elsewhere(self, name: str, path: SearchPath) -> ModuleSpec | None:
        """What the finders after this one make of a name."""
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path) if hasattr(finder, "find_spec") else None
            if spec is not None:
                return spec
        return None

    def lend(self, module: ModuleType) -> None:
        """Gives the program this very object if it imports the name."""

        def give_back(name: str, path: SearchPath, target: ModuleType | None) -> ModuleSpec | None:
            return as_existing(self.find_elsewhere(name, path), module) if is_import() else None

        self.handlers[module.__name__] = give_back


def is_import() -> bool:
    """Whether a handler serves an import, and not a question such as `importlib.util.find_spec`."""
    # Above this frame: the handler, AgentFinder.find_spec, importlib's _find_spec, and its caller.
    asker = sys._getframe(3).f_back
    return asker is not None and asker.f_code.co_name == "_find_and_load_unlocked"


def as_existing(spec: ModuleSpec | None, module: ModuleType) -> ModuleSpec | None:
    """Makes a spec load as `module`, executing nothing."""
    if spec is not None:
        spec.loader = ExistingLoader(module)  # type: ignore[assignment]
    return spec


class ExistingLoader:
    """Loads a module that is already there. importlib overwrites its special globals, so they are put back."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module
        self._specials = {name: value for name, value in vars(module).items() if name in _SPECIAL_NAMES}

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        namespace = vars(module)
        namespace.update(self._specials)
        for name in _SPECIAL_NAMES:
            if name not in self._specials:
                namespace.pop(name, None)
