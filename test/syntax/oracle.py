"""Answers questions about source text with CPython's own compiler: a JSON list in, a JSON list out."""

from __future__ import annotations

import ast
import importlib.util
import json
import sys
import warnings
from typing import Any

Json = Any

SYMBOLS = dict(
    zip(
        "Add Sub Mult Div FloorDiv Mod Pow MatMult LShift RShift BitAnd BitOr BitXor Not UAdd USub Invert And Or "
        "Eq NotEq Lt LtE Gt GtE Is IsNot In NotIn".split(),
        "+,-,*,/,//,%,**,@,<<,>>,&,|,^,not,+,-,~,and,or,==,!=,<,<=,>,>=,is,is not,in,not in".split(","),
    )
)
FIELDS = {
    "asname": "asName",
    "attr": "name",
    "arg": "name",
    "cls": "class",
    "context_expr": "context",
    "decorator_list": "decorators",
    "default_value": "default",
    "elt": "element",
    "elts": "elements",
    "exc": "exception",
    "finalbody": "finalBody",
    "format_spec": "format",
    "func": "callee",
    "generators": "clauses",
    "ifs": "conditions",
    "iter": "iterable",
    "key": "element",
    "kwd_attrs": "keywords",
    "msg": "message",
    "op": "operator",
    "ops": "operators",
    "optional_vars": "target",
    "orelse": "orElse",
    "slice": "index",
    "type_params": "typeParameters",
}
DROPPED = {"ctx", "is_async", "is_lazy", "kind", "kwd_patterns", "simple", "str", "type_comment", "type_ignores"}
KINDS = {"TryStar": "Try", "TemplateStr": "JoinedStr", "MatchSingleton": "MatchValue"}


class Converter:
    """Writes CPython's tree in the shape of ours. A field that is left out is not compared."""

    def __init__(self, text: str) -> None:
        self.lines = [line.encode("utf-8", "surrogatepass") for line in text.split("\n")]
        self.starts = [0]
        for line in self.lines:
            self.starts.append(self.starts[-1] + utf16_length(line) + 1)
        self.trusts_spans = True

    def offset(self, line: int, column: int) -> int:
        return self.starts[line - 1] + utf16_length(self.lines[line - 1][:column])

    def convert(self, node: Any) -> Json:
        if isinstance(node, list):
            return [self.convert(item) for item in node]
        if not isinstance(node, ast.AST):
            return node
        name = type(node).__name__
        return SYMBOLS.get(name) or self.convert_node(node, name)

    def convert_node(self, node: Any, name: str) -> Json:
        kind = KINDS.get(name, name.removeprefix("Async"))
        result: dict[str, Json] = {}
        if isinstance(node, (ast.stmt, ast.expr)) or name.startswith("Match"):
            result["kind"] = kind
        if self.trusts_spans and getattr(node, "end_lineno", None):
            result["start"] = self.offset(node.lineno, node.col_offset)
            result["end"] = self.offset(node.end_lineno, node.end_col_offset)
        if kind == "Constant":
            return {**result, **constant(node.value)}
        if kind == "JoinedStr":
            return {**result, "parts": self.parts(node), "isTemplate": name == "TemplateStr"}
        for field, value in ast.iter_fields(node):
            if field not in DROPPED and not isinstance(value, ast.arguments):
                result[FIELDS.get(field, field)] = self.convert(value)
        return {**result, **self.differences(node, name, kind)}

    def differences(self, node: Any, name: str, kind: str) -> dict[str, Json]:
        fields: dict[str, Json] = {}
        if kind in ("FunctionDef", "For", "With", "comprehension"):
            fields["isAsync"] = name.startswith("Async") or bool(getattr(node, "is_async", False))
        if kind in ("FunctionDef", "Lambda"):
            fields["parameters"] = self.parameters(node.args)
        if kind == "Try":
            fields["isStar"] = name == "TryStar"
        if kind == "ImportFrom":
            fields["module"] = node.module or ""
        if kind == "TypeAlias":
            fields["name"] = node.name.id
        if kind == "MatchClass":
            fields["patterns"] = self.convert(node.patterns + node.kwd_patterns)
        if name == "MatchSingleton":
            fields["value"] = constant(node.value)
        return fields

    def parameters(self, args: ast.arguments) -> Json:
        positional = [(arg, "positional-only") for arg in args.posonlyargs] + [(arg, "positional") for arg in args.args]
        defaults = [None] * (len(positional) - len(args.defaults)) + args.defaults
        found: list[tuple[Any, str, Any]] = [(*pair, default) for pair, default in zip(positional, defaults)]
        found.append((args.vararg, "rest", None))
        found += [(arg, "keyword-only", default) for arg, default in zip(args.kwonlyargs, args.kw_defaults)]
        found.append((args.kwarg, "keywords", None))
        return [
            {**self.convert(arg), "role": role, "default": self.convert(value)} for arg, role, value in found if arg
        ]

    def parts(self, node: Any) -> Json:
        # Before 3.12 the positions within an f-string are unreliable.
        trusted, self.trusts_spans = self.trusts_spans, sys.version_info >= (3, 12)
        values = node.values if hasattr(node, "values") else [node]
        parts = [self.part(value) for value in values]
        self.trusts_spans = trusted
        return [part for part in parts if part != ""]

    def part(self, node: Any) -> Json:
        if isinstance(node, ast.Constant):
            return node.value
        return {
            "value": self.convert(node.value),
            "conversion": chr(node.conversion) if node.conversion > 0 else None,
            "format": self.parts(node.format_spec) if node.format_spec else None,
        }


def utf16_length(encoded: bytes) -> int:
    return len(encoded) if encoded.isascii() else len(encoded.decode("utf-8", "replace").encode("utf-16-le")) // 2


def constant(value: object) -> dict[str, Json]:
    if value is None or isinstance(value, str) or (isinstance(value, int) and value < 2**53):
        return {"kind": "Constant", "value": value}
    return {"kind": "OpaqueConstant", "type": type(value).__name__}


def error_of(source: str | bytes) -> Json:
    try:
        compile(source, "<source>", "exec", dont_inherit=True)
    except SyntaxError as error:
        return {"exception": type(error).__name__, "message": error.msg, "line": error.lineno, "column": error.offset}
    except (ValueError, MemoryError, SystemError) as error:
        return {"exception": type(error).__name__, "message": str(error)}
    return None


def tree_of(path: str) -> Json:
    """None for a file that does not compile."""
    with open(path, "rb") as file:
        source = file.read()
    if error_of(source):
        return None
    return Converter(importlib.util.decode_source(source)).convert(ast.parse(source).body)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(5000)
    answer = tree_of if sys.argv[1] == "trees" else error_of
    print(json.dumps([answer(question) for question in json.loads(sys.stdin.buffer.read())]))
