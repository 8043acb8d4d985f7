"""Makes `__main__` and its real name one module (PEP 499).

The name enters `sys.modules` only when something imports it. By then the program may have changed `sys.path`, so
that is also the moment to check that the name finds main's own file.
"""

from __future__ import annotations

import _frozen_importlib_external as external
import sys

from .finder import ExistingLoader, as_existing, is_import

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import FrameType, ModuleType
    from typing import Any

    from .finder import AgentFinder, SearchPath


class SharedMain:
    def __init__(self, finder: AgentFinder, module: ModuleType, real_name: str, from_line: int = 0) -> None:
        self.module = module
        self.real_name = real_name
        self.on_shared: Callable[[], None] | None = None
        self._finder = finder
        self._from_line = from_line
        self._was_shared = False
        finder.handlers[real_name] = finder.handlers["__main__"] = self._find

    def share_now(self) -> bool:
        """Enters the real name, unless that would take importing a package, or the name is another module's."""
        parent_name, _, child = self.real_name.rpartition(".")
        if self.real_name not in sys.modules and (not parent_name or parent_name in sys.modules):
            parent = sys.modules.get(parent_name)
            if self._find_own_file(getattr(parent, "__path__", None)):
                sys.modules[self.real_name] = self.module
                self._was_shared = True
                if parent is not None:
                    vars(parent).setdefault(child, self.module)
        return sys.modules.get(self.real_name) is self.module

    def _find(self, name: str, path: SearchPath, target: ModuleType | None) -> ModuleSpec | None:
        if target is self.module:
            return self._spec_for_reload()
        # A program that drops the name from sys.modules, and imports it again, wants a new copy.
        if name != self.real_name or self._was_shared or not is_import() or self._is_too_early():
            return None
        spec = self._find_own_file(path)
        if spec is not None:
            self._was_shared = True
            if self.on_shared:
                self.on_shared()
        return as_existing(spec, self.module)

    def _is_too_early(self) -> bool:
        """Whether main has yet to define its names. Whoever imports it now may need a whole copy."""
        line = self._from_line
        frame: FrameType | None = sys._getframe()
        while frame is not None:
            if frame.f_globals is vars(self.module) and frame.f_code.co_name == "<module>":
                line = frame.f_lineno  # The outermost counts: the others are code that main gave to exec.
            frame = frame.f_back
        return line < self._from_line

    def _find_own_file(self, path: SearchPath) -> ModuleSpec | None:
        # Neither is set while runpy imports the parent packages: main has not begun, and there is nothing to share.
        own = getattr(self.module.__spec__, "origin", None) or getattr(self.module.__loader__, "path", None)
        spec = self._finder.find_elsewhere(self.real_name, path) if own else None
        return spec if own and spec and spec.origin and is_same_file(own, spec.origin) else None

    def _spec_for_reload(self) -> ModuleSpec | None:
        if sys.modules.get(self.real_name) is not self.module:
            return None
        parent = sys.modules.get(self.real_name.rpartition(".")[0])
        spec = self._finder.find_elsewhere(self.real_name, getattr(parent, "__path__", None))
        if spec is not None:
            spec.loader = _Reloader(self.module, spec.loader)  # type: ignore[assignment]
        return spec


class _Reloader(ExistingLoader):
    """Executes the file again under its real name, so that its guard stays shut. Then it is `__main__` again."""

    def __init__(self, module: ModuleType, loader: Any) -> None:
        super().__init__(module)
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._loader
        try:
            exec(self._loader.get_code(module.__name__), vars(module))
        except BaseException as error:
            error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
            raise
        finally:
            super().exec_module(module)


def is_same_file(first: str, second: str) -> bool:
    stat = external._path_stat  # type: ignore[attr-defined]  # `os` is not loaded under -S.
    try:
        return first == second or bool(stat(first)[1:3] == stat(second)[1:3])  # The inode and the device.
    except OSError:
        return False
