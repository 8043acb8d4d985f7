"""The server's own copies of standard modules, which the user's files neither shadow nor are hidden by."""

from __future__ import annotations

import _frozen_importlib as bootstrap
import sys
from _frozen_importlib_external import PathFinder

from ..isolation import standard_imports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STANDARD_PATH = sys.path[:]
_loaded: dict[str, Any] = {}


def extension(name: str) -> Any:
    """A module written in C. Loading it leaves `sys.path` alone, so a script's threads may be importing meanwhile."""
    if name not in _loaded:
        _loaded[name] = _load_extension(name)
    return _loaded[name]


def runpy() -> Any:
    if "runpy" not in _loaded:
        with standard_imports(_STANDARD_PATH):
            earlier = {*sys.modules, *sys.builtin_module_names}
            _loaded["runpy"] = __import__("runpy")
            for name in set(sys.modules) - earlier:
                del sys.modules[name]
    return _loaded["runpy"]


def _load_extension(name: str) -> Any:
    if name in sys.builtin_module_names:
        return __import__(name)
    spec = PathFinder.find_spec(name, _STANDARD_PATH)
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError(f"this Python was built without {name!r}", name=name)
    users = sys.modules.pop(name, None)
    try:
        module = bootstrap.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module
    finally:
        # An extension in the older style enters itself in sys.modules.
        sys.modules.pop(name, None)
        if users is not None:
            sys.modules[name] = users
