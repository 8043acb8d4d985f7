"""Finds the packages that a project's build would rename, as src/environment/renamed-packages.ts does."""

from __future__ import annotations

import os
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import PathFinder, spec_from_file_location

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from ..finder import SearchPath


class RenamedFinder:
    def __init__(self, sources: dict[str, str]) -> None:
        self._sources = sources

    def find_spec(self, name: str, path: SearchPath = None, target: ModuleType | None = None) -> ModuleSpec | None:
        source = self._sources.get(name)
        if source is None:
            # A parent may exist only in the wheel.
            is_parent = any(other.startswith(f"{name}.") for other in self._sources)
            return _namespace(name, []) if is_parent and not PathFinder.find_spec(name, path) else None
        file = source if source.endswith(".py") else os.path.join(source, "__init__.py")
        return spec_from_file_location(name, file) if os.path.isfile(file) else _namespace(name, [source])


def _namespace(name: str, folders: list[str]) -> ModuleSpec:
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = folders
    return spec
