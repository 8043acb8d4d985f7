"""Importing, listing and reloading modules in an interpreter that outlives edits to their files."""

from __future__ import annotations

import _frozen_importlib
import os
import sys
import time
from _frozen_importlib_external import SourceFileLoader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

_bootstrap: Any = _frozen_importlib

# Cached bytecode is checked against the source's size and time in whole seconds, or in pairs of them on FAT.
_UNSETTLED_SECONDS = 2

_started = time.time_ns()
_stamps: dict[str, tuple[int, int]] = {}


def watch_sources() -> None:
    """Notes each source file's state as it is loaded, and keeps bytecode from hiding a quick edit."""

    def path_stats(self: SourceFileLoader, path: str) -> Mapping[str, Any]:
        status = os.stat(path)
        _stamps[path] = (status.st_mtime_ns, status.st_size)
        if abs(time.time() - status.st_mtime) < _UNSETTLED_SECONDS:
            raise OSError("too new to cache")  # importlib then neither reads nor writes bytecode.
        return {"mtime": status.st_mtime, "size": status.st_size}

    SourceFileLoader.path_stats = path_stats  # type: ignore[method-assign]


def forget_listings() -> None:
    """Lets the finders see files and folders that have appeared since they last looked."""
    for entry, finder in list(sys.path_importer_cache.items()):
        if finder is None or not os.path.isabs(entry):
            del sys.path_importer_cache[entry]
        elif hasattr(finder, "invalidate_caches"):
            finder.invalidate_caches()


def import_module(name: str) -> Any:
    __import__(name)
    return sys.modules[name]


def reload(module: Any) -> Any:
    """`importlib.reload`, which is not imported for it."""
    if isinstance(module, str):
        if module not in sys.modules:
            raise ImportError(f"module {module} not in sys.modules", name=module)
        module = sys.modules[module]
    name = _name_of(module)
    parent = name.rpartition(".")[0]
    spec = _bootstrap._find_spec(name, sys.modules[parent].__path__ if parent else None, module)
    if spec is None:
        raise ModuleNotFoundError(f"spec not found for the module {name!r}", name=name)
    stamp = _stamps.get(spec.origin, (0, 0))
    try:
        return _bootstrap._exec(spec, module)
    except BaseException:
        _stamps[spec.origin] = stamp  # It still counts as changed.
        raise


def list_modules() -> list[dict[str, Any]]:
    """Each module once, however many names it has, in the order in which they finished loading."""
    names: dict[int, tuple[Any, list[str]]] = {}
    for name, module in list(sys.modules.items()):
        if module is not None:
            names.setdefault(id(module), (module, []))[1].append(name)
    return [_describe(module, keys) for module, keys in names.values()]


def changed_modules() -> list[str]:
    """A module finishes loading after those that it imports, so in this order they are reloaded first."""
    return [module["name"] for module in list_modules() if module["file"] and _has_changed(module["file"])]


def attributes_of(module: object) -> dict[str, Any]:
    """Without waking a lazy module, as any other way of reading an attribute would."""
    try:
        attributes: dict[str, Any] = object.__getattribute__(module, "__dict__")
        return attributes
    except AttributeError:
        return {}


def _name_of(module: object) -> str:
    attributes = attributes_of(module)
    return str(getattr(attributes.get("__spec__"), "name", None) or attributes.get("__name__"))


def _describe(module: object, keys: list[str]) -> dict[str, Any]:
    name = _name_of(module) if _name_of(module) in keys else keys[0]
    file = attributes_of(module).get("__file__")
    return {"name": name, "aliases": [key for key in keys if key != name], "file": file if type(file) is str else None}


def _has_changed(file: str) -> bool:
    try:
        status = os.stat(file)
    except OSError:
        return False  # Gone, or inside an archive: there is nothing to reload it from.
    if file in _stamps:
        return _stamps[file] != (status.st_mtime_ns, status.st_size)
    return file.endswith(".py") and _started < status.st_mtime_ns <= time.time_ns()
