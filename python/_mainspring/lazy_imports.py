"""Looks at lazy imports (PEP 810) without resolving them."""

from __future__ import annotations

import sys


def lazy_names_in(module: object) -> list[str]:
    """The globals that no use has resolved yet."""
    if type(module) is not type(sys):
        return []
    return [name for name, value in vars(module).copy().items() if type(value).__name__ == "lazy_import"]


def is_awaited_lazily(name: str) -> bool:
    """Whether a lazy import has named this module, which has yet to load."""
    return name in getattr(sys, "lazy_modules", ())
