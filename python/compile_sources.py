"""Compiles sources for an archive, and executes none of them.

Standard input holds pairs of frames, a file name and its source. Standard output gets a frame for each pair:
the `.pyc` file, or nothing where the archive should hold the source alone. A frame is a length and that many bytes.
"""

from __future__ import annotations

import marshal
import sys
from importlib.util import MAGIC_NUMBER, source_hash
from types import CodeType

# PEP 552: the header holds a hash instead of a date, and the importer does not compare it with the source.
UNCHECKED_HASH = (0b01).to_bytes(4, "little")


def read_frame() -> bytes:
    return sys.stdin.buffer.read(int.from_bytes(sys.stdin.buffer.read(4), "big"))


def hashes_by_address(constant: object) -> bool:
    if isinstance(constant, tuple):
        return any(map(hashes_by_address, constant))
    return constant is None or constant is ... or constant != constant


def has_unstable_set(code: CodeType) -> bool:
    """Before 3.11, marshal writes a set in the order of its hashes, and some of those differ in each process."""
    return any(
        has_unstable_set(constant) if isinstance(constant, CodeType) else any(map(hashes_by_address, constant))
        for constant in code.co_consts
        if isinstance(constant, (CodeType, frozenset))
    )


def bytecode_of(name: str, source: bytes) -> bytes:
    try:
        code = compile(source, name, "exec", dont_inherit=True)
        if sys.version_info < (3, 11) and has_unstable_set(code):
            return b""
        return MAGIC_NUMBER + UNCHECKED_HASH + source_hash(source) + marshal.dumps(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return b""


def main() -> None:
    while name := read_frame():
        bytecode = bytecode_of(name.decode(), read_frame())
        sys.stdout.buffer.write(len(bytecode).to_bytes(4, "big") + bytecode)


if __name__ == "__main__":
    main()
