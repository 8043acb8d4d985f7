"""Lets the agent import from the standard library although the user has an `enum.py` or a `json.py`."""

from __future__ import annotations

import _frozen_importlib_external as external
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType


def forget_agent() -> None:
    """Takes the agent out of `sys.modules`. Its functions live on, but can import no more of it."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "_mainspring"]:
        del sys.modules[name]


class standard_imports:
    """Within this block, imports see only `path`. Afterwards, nothing that it loaded hides a file of the user's."""

    def __init__(self, path: Sequence[str]) -> None:
        self._path = list(path)

    def __enter__(self) -> None:
        self._user_path, sys.path = sys.path, self._path
        self._set_aside = _take_shadowed(set(sys.modules), self._path)
        self._loaded = set(sys.modules)

    def __exit__(self, *exception: object) -> None:
        sys.path = self._user_path
        _take_shadowed(set(sys.modules) - self._loaded, sys.path)
        sys.modules.update(self._set_aside)


def _take_shadowed(names: set[str], path: list[str]) -> dict[str, ModuleType]:
    """Removes the modules for whose names `path` has another file."""
    shadowed = {name for name in names if "." not in name and _is_shadowed(name, path)}
    return {name: sys.modules.pop(name) for name in names if name.partition(".")[0] in shadowed}


def _is_shadowed(name: str, path: list[str]) -> bool:
    loaded = getattr(sys.modules[name], "__spec__", None)
    if name == "__main__" or (loaded is not None and loaded.origin in ("built-in", "frozen")):
        return False
    found = external.PathFinder.find_spec(name, path)
    return found is not None and found.has_location and found.origin != getattr(loaded, "origin", None)
