"""What Node asks of a run or a trial. Only type checkers import this; src/runtime writes it."""

from __future__ import annotations

from types import ModuleType
from typing import Any, Literal, TypedDict

from ..instructions import Instructions


class RunRequest(TypedDict):
    kind: Literal["module", "path"]
    target: str
    runName: str | None
    alterSys: bool
    initGlobals: dict[str, Any]
    namespace: ModuleType | None
    # Names to take out of that namespace first.
    deleted: list[str]
    args: list[str]
    cwd: str | None
    env: dict[str, str | None]
    # The bytes, and a name for the file that holds them.
    stdin: tuple[bytes, str] | None
    stubMissing: list[str]
    repair: Instructions | None
    # Whether large globals are left to be asked for.
    defersLarge: bool


class TrialSettings(TypedDict):
    sysPath: list[str]
    # The folder or the file of each package that a build would rename.
    renamed: dict[str, str]
    bytecodeFolder: str


class Step(TypedDict):
    """src/runtime/trials/steps.ts says what each kind does."""

    kind: Literal["imports", "code", "script", "module", "lazy-names", "collection"]
    target: Any
