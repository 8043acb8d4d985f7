"""Prints, for each file named in the JSON on stdin, the dotted names that its import statements ask for."""

from __future__ import annotations

import ast
import json
import sys
from importlib.util import resolve_name
from pathlib import Path


def names_in(file: str, package: str) -> list[str]:
    try:
        tree = ast.parse(Path(file).read_bytes())
    except SyntaxError:
        return []
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return names


print(json.dumps({file: names_in(file, package) for file, package in json.load(sys.stdin)}))
