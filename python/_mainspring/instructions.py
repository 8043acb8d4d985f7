"""What the agent is told to do. Only type checkers import this; src/runtime/launch/instructions.ts writes it."""

from __future__ import annotations

from typing import Any, Literal, TypedDict


class Main(TypedDict):
    kind: Literal["script", "module", "container", "code", "stdin", "function"]
    # The file, the module's name, the code, or "module:function".
    target: str


class Prelude(TypedDict):
    source: str
    data: bytes


class Tool(TypedDict):
    name: str
    settings: Any


class Lines(TypedDict):
    file: str
    first: int
    last: int


class LateImport(TypedDict, total=False):
    """As in src/repair/plan.ts."""

    file: str
    line: int
    folder: str
    name: str
    package: str
    unlessBelow: list[Lines]
    # The line for stderr, or nothing.
    notice: str


class Instructions(TypedDict):
    agentFolder: str
    bootFolder: str
    bytecodeCache: str
    standardPath: list[str]
    # The program's PYTHONPATH: the user's own, behind the folders of a repair.
    pythonPath: str | None
    pathInserts: list[tuple[int, str]]
    # Whether the folder that `-m` puts first on the path is to be taken off again.
    replacesWorkingFolder: bool
    # The first word of sys.argv, and all the words of sys.orig_argv that come before the program's arguments.
    programName: str
    commandWords: list[str]
    main: Main | None
    skipsFirstLine: bool
    isExact: bool
    # What the `mainspring` module calls main, and the name under which an import finds it.
    fullName: str | None
    realName: str | None
    sharesMain: bool
    sharesFromLine: int
    usesRealNames: bool
    isImportable: bool
    lateImports: list[LateImport]
    # A file to create if the program ends in an uncaught exception, or is refused.
    failureMarker: str | None
    # A file to which the path of each imported file is appended.
    importLog: str | None
    prelude: Prelude | None
    tool: Tool | None
