"""Prints bytecode, and executes none of it. Run with -I -S; reads its request from standard input.

Exits with 1 if the file does not compile, and with 2 if it has no such function or class.
"""

from __future__ import annotations

import difflib
import dis
import marshal
import sys
import traceback
from collections.abc import Iterator
from importlib.util import MAGIC_NUMBER
from types import CodeType

BYTECODE_HEADER_SIZE = 16


def load(contents: bytes, filename: str, is_bytecode: bool, optimize: int) -> CodeType:
    if not is_bytecode:
        return compile(contents, filename, "exec", dont_inherit=True, optimize=optimize)
    if not contents.startswith(MAGIC_NUMBER):
        raise ValueError("Bad magic number in .pyc file")
    code = marshal.loads(contents[BYTECODE_HEADER_SIZE:])
    if not isinstance(code, CodeType):
        raise ValueError("Bad code object in .pyc file")
    return code


def definitions(code: CodeType, prefix: str = "") -> Iterator[tuple[str, CodeType]]:
    """Each function and class by its qualified name, less any `<locals>`."""
    for inner in code.co_consts:
        if not isinstance(inner, CodeType):
            continue
        if inner.co_name.startswith("<generic parameters of "):
            yield from definitions(inner, prefix)
        else:
            yield prefix + inner.co_name, inner
            yield from definitions(inner, f"{prefix}{inner.co_name}.")


def main() -> int:
    request = marshal.loads(sys.stdin.buffer.read())
    try:
        code = load(request["contents"], request["filename"], request["isBytecode"], request["optimize"])
    except (SyntaxError, ValueError, EOFError, TypeError, RecursionError, MemoryError) as error:
        sys.stderr.writelines(traceback.format_exception_only(type(error), error))
        return 1
    if request["qualname"] is None:
        dis.dis(code)
        return 0
    wanted = request["qualname"].replace(".<locals>", "")
    known = list(definitions(code))
    # A property's getter and setter, or the branches of an `if`, define one name more than once.
    found = [inner for name, inner in known if name == wanted]
    for inner in found:
        print(f"Disassembly of {wanted}, line {inner.co_firstlineno}:")
        dis.dis(inner)
    if not found:
        near = difflib.get_close_matches(wanted, [name for name, _ in known], n=1)
        hint = f"; did you mean {near[0]}?" if near else ""
        print(f"{request['filename']} defines no function or class {wanted}{hint}", file=sys.stderr)
    return 0 if found else 2


if __name__ == "__main__":
    sys.exit(main())
