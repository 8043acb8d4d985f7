"""Imports a project's modules for `check --execute`, and says what came of it."""

from __future__ import annotations

import builtins
import gc
import os
import sys
import time

from ..lazy_imports import lazy_names_in
from ..runner import module_runner, script_runner
from .bytecode_cache import keep_bytecode_in
from .conduct import Conduct
from .evidence import describe_failure
from .modules import import_module
from .renamed import RenamedFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..runner import CodeRunner
    from .requests import Step, TrialSettings

# Keeps a guard shut, also one that lets multiprocessing's `__mp_main__` in. As in src/runtime/trials/steps.ts.
_RUN_NAME = "__checked__"
# Imports make little garbage, so looking for it often is wasted time.
_ALLOCATIONS_A_COLLECTION = 100_000

_conduct = Conduct()


def prepare(settings: TrialSettings) -> None:
    sys.path[:] = settings["sysPath"]
    vars(sys.modules["__main__"])["__builtins__"] = builtins
    if settings["renamed"]:
        sys.meta_path.insert(0, RenamedFinder(settings["renamed"]))
    keep_bytecode_in(settings["bytecodeFolder"])
    _conduct.watch()
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)


def attempt(step: Step) -> dict[str, Any]:
    _conduct.begin()
    earlier = set(sys.modules)
    start = time.perf_counter()
    failure = collected = None
    try:
        collected = _execute(step["kind"], step["target"])
    except BaseException as error:
        if not _conduct.is_in_own_process():
            raise
        failure = describe_failure(error)
    return {
        "failure": failure,
        "collected": collected,
        "seconds": time.perf_counter() - start,
        # One string, since a list would be encoded item by item.
        "loaded": " ".join(name for name in sys.modules.copy() if name not in earlier and type(name) is str),
        "conduct": _conduct.since_begin(),
    }


def _execute(kind: str, target: Any) -> list[tuple[str, object]] | None:
    if kind == "imports":
        for name in target:
            __import__(name)
    elif kind == "code":
        exec(target, vars(sys.modules["__main__"]))
    elif kind == "lazy-names":
        module = import_module(target)
        for name in lazy_names_in(module):
            getattr(module, name)
    elif kind == "collection":
        return _collect(target["collector"], target["settings"])
    else:
        _execute_unguarded(script_runner(target) if kind == "script" else module_runner(target))
    return None


def _execute_unguarded(runner: CodeRunner) -> None:
    module = sys.modules[_RUN_NAME] = sys.modules["__main__"] = type(sys)(_RUN_NAME)
    sys.argv[0] = runner.file or sys.argv[0]
    runner.run(vars(module), _RUN_NAME)


def _collect(collector: str, settings: object) -> list[tuple[str, object]]:
    namespace: dict[str, Any] = {}
    script_runner(collector).run(namespace, os.path.basename(collector))
    return [(file, error and describe_failure(error)) for file, error in namespace["collect"](settings).items()]
