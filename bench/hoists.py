"""Lists the imports of a package's own modules that stand in its functions, and where each could be hoisted to."""

from __future__ import annotations

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path


def is_own_import(node: ast.stmt, package: str) -> bool:
    if isinstance(node, ast.ImportFrom):
        return node.level > 0 or (node.module or "").split(".")[0] == package
    return isinstance(node, ast.Import) and node.names[0].name.split(".")[0] == package


def hoists_in(file: Path, root: Path, package: str) -> Iterator[dict[str, object]]:
    module = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    tree = ast.parse(file.read_bytes())
    definitions = [node for node in tree.body if isinstance(node, (ast.FunctionDef, ast.ClassDef))]
    if not definitions or not all(part.isidentifier() for part in module.split(".")):
        return
    above = min([definitions[0].lineno, *(decorator.lineno for decorator in definitions[0].decorator_list)])
    for function in ast.walk(tree):
        if not isinstance(function, ast.FunctionDef):
            continue
        for node in function.body:
            if is_own_import(node, package):
                lines = [node.lineno, node.end_lineno]
                yield {"module": module, "file": str(file), "text": ast.unparse(node), "above": above, "lines": lines}


if __name__ == "__main__":
    root, package = Path(sys.argv[1]), sys.argv[2]
    files = sorted((root / package).rglob("*.py"))
    print(json.dumps([hoist for file in files for hoist in hoists_in(file, root, package)]))
