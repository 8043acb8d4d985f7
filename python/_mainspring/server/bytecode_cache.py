"""Compiles each file once for all the processes of a check, and writes nothing beside it."""

from __future__ import annotations

import _imp
import marshal
import os
import sys
from _frozen_importlib_external import SourceFileLoader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DIGEST_SIZE = 8


def keep_bytecode_in(folder: str) -> None:
    """A valid `.pyc` is still used. Ours are checked against the source's bytes, so that no edit can hide."""
    compile_source: Any = SourceFileLoader.source_to_code

    def source_to_code(loader: SourceFileLoader, data: Any, path: Any, *rest: Any, **options: Any) -> Any:
        if type(data) is not bytes or type(path) is not str or options:
            return compile_source(loader, data, path, *rest, **options)
        name = os.fsencode(f"{sys.version} {sys.flags.optimize} {path}")
        file, source_digest = os.path.join(folder, _digest(name).hex()), _digest(name + data)
        code = _read(file, source_digest)
        if code is None:
            code = compile_source(loader, data, path, *rest)
            _write(file, source_digest, code)
        return code

    SourceFileLoader.source_to_code = source_to_code  # type: ignore[method-assign, assignment]


def _digest(data: bytes) -> bytes:
    return _imp.source_hash(0, data)


def _read(file: str, source_digest: bytes) -> object:
    try:
        with open(file, "rb", buffering=0) as stream:
            contents = stream.readall()
    except OSError:
        return None
    body = contents[2 * _DIGEST_SIZE :]
    return marshal.loads(body) if contents.startswith(source_digest + _digest(body)) else None


def _write(file: str, source_digest: bytes, code: Any) -> None:
    """In place: a reader that comes too soon finds the file damaged, and compiles for itself."""
    body = marshal.dumps(code)
    try:
        with open(file, "wb") as stream:
            stream.write(source_digest + _digest(body) + body)
    except OSError:
        pass  # The cache is a convenience.
