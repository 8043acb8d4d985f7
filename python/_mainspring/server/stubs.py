"""Stand-ins for modules that are not installed."""

from __future__ import annotations

import sys
from _frozen_importlib import ModuleSpec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any, NoReturn

    from .changes import Changes

_USES = "call bool len iter contains setitem enter int float index str fspath lt le gt ge neg await".split()
_ARITHMETIC = "add sub mul matmul truediv floordiv mod pow and xor".split()


def stub_missing(names: list[str], changes: Changes) -> None:
    """Until `changes` are undone, those of `names` that no finder has are imported as stubs."""
    if names:
        finder = _StubFinder(names)
        sys.meta_path.append(finder)
        changes.on_undo(finder.withdraw)


class _StubFinder:
    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._stubbed: set[str] = set()
        self.is_importing = True

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_wanted = any(wanted == name or wanted.startswith(name + ".") for wanted in self._names)
        if not is_wanted and name.rpartition(".")[0] not in self._stubbed:
            return None
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        self._stubbed.add(module.__name__)
        vars(module).update(__all__=[], __getattr__=_Stub(module.__name__, self).__getattr__)

    def withdraw(self) -> None:
        self.is_importing = False
        sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
        for name in self._stubbed:
            sys.modules.pop(name, None)


class _Stub:
    """While the file is being imported it can be named, put in an annotation and derived from. All else raises."""

    def __init__(self, name: str, finder: _StubFinder) -> None:
        self.__name = name
        self.__finder = finder

    def __repr__(self) -> str:
        return f"<stub for {self.__name}>"

    def __getattr__(self, attribute: str) -> _Stub:
        if attribute.startswith("__") and attribute != "__version__":
            raise AttributeError(attribute)
        return _Stub(f"{self.__name}.{attribute}", self.__finder)._while_importing()

    def _while_importing(self, *_: object) -> _Stub:
        return self if self.__finder.is_importing else self._refuse()

    __getitem__ = __or__ = __ror__ = _while_importing

    def __mro_entries__(self, bases: object) -> tuple[type]:
        accept_keywords: Callable[..., None] = lambda *_, **__: None  # noqa: E731
        return (type("Stub", (), {"__new__": self._refuse, "__init_subclass__": accept_keywords}),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        missing = self.__name.partition(".")[0]
        message = f"No module named {missing!r}: {self.__name} is only a stub, made by stubMissing"
        raise ModuleNotFoundError(message, name=missing)


for _operation in (*_USES, *_ARITHMETIC, *(f"r{name}" for name in _ARITHMETIC)):
    setattr(_Stub, f"__{_operation}__", _Stub._refuse)
