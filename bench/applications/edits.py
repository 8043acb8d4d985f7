"""Lists ordinary edits of a project as JSON: `edits.py FOLDER`. Whether one breaks anything is for CPython to say."""

from __future__ import annotations

import ast
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

LEFT_OUT = re.compile(r"\..*|tests?(_\w+)?(\.py)?|conftest\.py|setup\.py|migrations|alembic|docs\w*|examples|scripts")
DOTTED = re.compile(r"[a-z_]\w*(\.\w+)*")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass(frozen=True)
class Edit:
    """Bytes `start` to `end` of `file` become `text`, or the file is renamed to `text`. `user` would then fail."""

    kind: str
    file: str
    line: int
    start: int
    end: int
    text: str
    user: str


class Source:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.bytes = path.read_bytes()
        self.tree = ast.parse(self.bytes)
        self.nodes = list(executed_on_import(self.tree))
        self.line_starts = [0, *(match.end() for match in re.finditer(b"\n", self.bytes))]

    def span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        last = self.line_starts[(node.end_lineno or node.lineno) - 1]
        return self.line_starts[node.lineno - 1] + node.col_offset, last + (node.end_col_offset or 0)

    def replace(self, kind: str, node: ast.expr | ast.stmt, text: str, user: Source | None = None) -> Edit:
        return Edit(kind, str(self.path), node.lineno, *self.span(node), text, str((user or self).path))

    def respell(
        self, kind: str, node: ast.expr | ast.stmt, word: str, user: Source | None = None, count: int = 1
    ) -> Edit:
        start, end = self.span(node)
        text = re.sub(rf"\b{re.escape(word)}\b", misspelt(word), self.bytes[start:end].decode(), count=count)
        return self.replace(kind, node, text, user)


def misspelt(word: str) -> str:
    return word[:-2] + word[-1] if len(word) > 4 else word + "x"


def executed_on_import(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    skipped = node.body if isinstance(node, FUNCTIONS) else [node.body] if isinstance(node, ast.Lambda) else []
    for child in ast.iter_child_nodes(node):
        if child not in skipped:
            yield from executed_on_import(child)


def last_name(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def import_edits(source: Source, own_names: set[str]) -> Iterator[Edit]:
    def is_own(node: ast.ImportFrom) -> bool:
        return node.level > 0 or (node.module or "").partition(".")[0] in own_names

    imports = [node for node in source.tree.body if isinstance(node, (ast.Import, ast.ImportFrom))]
    for node in imports:
        yield source.replace("import removed", node, "pass")
        if isinstance(node, ast.ImportFrom) and node.module and node.module != "__future__":
            yield source.respell("module misspelt", node, node.module.rpartition(".")[2])
            yield source.respell("imported name misspelt", node, node.names[-1].name)
            if is_own(node):
                guarded = f"import typing\nif typing.TYPE_CHECKING:\n    {ast.unparse(node)}"
                yield source.replace("import only for type checkers", node, guarded)
    for inner in ast.walk(source.tree):
        if imports and isinstance(inner, ast.ImportFrom) and inner.col_offset > 0 and is_own(inner):
            yield source.replace("import hoisted", imports[-1], f"{ast.unparse(imports[-1])}\n{ast.unparse(inner)}")


def use_edits(source: Source) -> Iterator[Edit]:
    for node in source.nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            yield source.respell("name misspelt", node, node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            kind = "URL's view misspelt" if "urls" in source.path.stem else "attribute misspelt"
            yield source.replace(kind, node, f"{ast.unparse(node.value)}.{misspelt(node.attr)}")


def string_edits(source: Source) -> Iterator[Edit]:
    def dotted(node: ast.AST) -> str:
        value = node.value if isinstance(node, ast.Constant) else None
        return value if isinstance(value, str) and DOTTED.fullmatch(value) else ""

    is_settings = any("settings" in part for part in source.path.parts[-2:])
    for node in source.nodes:
        if is_settings and isinstance(node, ast.Constant) and "." in dotted(node):
            yield source.replace("setting misspelt", node, repr(misspelt(dotted(node))))
        elif is_settings and isinstance(node, (ast.List, ast.Tuple)) and len(node.elts) > 1:
            *others, before, last = node.elts
            if dotted(before) and dotted(last):
                items = [*map(ast.unparse, others), f"{ast.unparse(before)} {ast.unparse(last)}"]
                yield source.replace("setting lacks a comma", node, f"[{', '.join(items)}]")
        elif isinstance(node, ast.Call) and last_name(node.func) == "include" and node.args and dotted(node.args[0]):
            yield source.replace("URL module misspelt", node.args[0], repr(misspelt(dotted(node.args[0]))))


def users_by_name(sources: list[Source]) -> dict[str, list[Source]]:
    """Who mentions `name`, `Class.member` and `callee(keyword)` on import."""
    users: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        for node in source.nodes:
            names: list[str] = []
            if isinstance(node, ast.ImportFrom):
                names = [*(alias.name for alias in node.names), *(node.module or "").split(".")]
            elif isinstance(node, ast.Attribute):
                names = [node.attr, f"{last_name(node.value)}.{node.attr}"]
            elif isinstance(node, ast.Call):
                names = [f"{last_name(node.func)}({keyword.arg})" for keyword in node.keywords]
            for name in names:
                users[name].append(source)
    return users


def definition_edits(source: Source, users: dict[str, list[Source]]) -> Iterator[Edit]:
    def others(name: str) -> list[Source]:
        return [user for user in users.get(name, []) if user is not source][:1]

    for user in others(source.path.stem):
        yield Edit("file renamed", str(source.path), 0, 0, 0, f"{source.path.stem}_old.py", str(user.path))
    for node in source.tree.body:
        if not isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            continue
        for user in others(node.name):
            yield source.respell("definition renamed", node, node.name, user)
        members = node.body if isinstance(node, ast.ClassDef) else []
        for member in members:
            name = last_name(member.targets[0]) if isinstance(member, ast.Assign) else getattr(member, "name", "")
            for user in users.get(f"{node.name}.{name}", [])[:1]:
                yield source.respell("member renamed", member, name, user)
        for function in [node, *members]:
            if isinstance(function, FUNCTIONS) and function.name in (node.name, "__init__"):
                for parameter in [*function.args.args, *function.args.kwonlyargs]:
                    for user in users.get(f"{node.name}({parameter.arg})", [])[:1]:
                        yield source.respell("parameter renamed", function, parameter.arg, user, count=0)


def edits_in(folder: Path) -> Iterator[Edit]:
    files = [path.relative_to(folder) for path in sorted(folder.rglob("*.py"))]
    sources = [Source(folder / file) for file in files if not any(map(LEFT_OUT.fullmatch, file.parts))]
    own_names = {part for file in files for part in file.with_suffix("").parts[:2]}
    users = users_by_name(sources)
    for source in sources:
        yield from import_edits(source, own_names)
        yield from use_edits(source)
        yield from string_edits(source)
        yield from definition_edits(source, users)


if __name__ == "__main__":
    json.dump([asdict(edit) for edit in edits_in(Path(sys.argv[1]))], sys.stdout)
