"""`runpy.run_module` and `runpy.run_path`, but in a namespace that outlives the run and its failure."""

from __future__ import annotations

import _frozen_importlib_external as external
import _io
import os
import sys

from ..launch import set_up
from ..runner import container_runner, module_runner, script_runner, source_runner
from . import private
from .changes import Changes
from .errors import describe_exception
from .modules import forget_listings
from .stubs import stub_missing
from .values import ByReference, is_small

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    from ..instructions import Instructions
    from ..runner import CodeRunner
    from .requests import RunRequest


def run(request: RunRequest, is_shared: bool) -> dict[str, Any]:
    """`is_shared` says that the interpreter will serve other runs, and must be left as it was found."""
    module = request["namespace"] or type(sys)("")
    if not isinstance(module, type(sys)):
        raise TypeError(f"a namespace must be a module, not {type(module).__name__}")
    exit_code, errors = 0, None
    with Changes(keep=not is_shared) as surroundings:
        _enter(request, surroundings, is_shared)
        folder = os.getcwd()
        try:
            # A repaired run is a whole program: its threads and exit handlers need main to stay in place.
            with Changes(keep=request["repair"] is not None and not is_shared) as changes, Changes() as stubs:
                stub_missing(request["stubMissing"], stubs)
                _execute(request, module, changes)
        except SystemExit as exit:
            exit_code = _exit_code(exit.code)
        except BaseException as error:
            errors = describe_exception(error, folder)
    return {"exitCode": exit_code, "errors": errors, **_describe_globals(module, request["defersLarge"])}


def _enter(request: RunRequest, changes: Changes, is_shared: bool) -> None:
    if is_shared:
        changes.lend_outputs()
    if is_shared or request["cwd"] is not None:
        changes.set_folder(request["cwd"] or os.curdir)
    if request["stdin"] is not None:
        changes.set_input(*request["stdin"])
    changes.set_variables(request["env"])
    changes.set_argv([*sys.argv[:1], *request["args"]])
    forget_listings()


def _execute(request: RunRequest, module: ModuleType, changes: Changes) -> None:
    runner, argv0 = _find(request, module, changes)
    is_plain_path = request["kind"] == "path" and request["repair"] is None
    run_name = request["runName"]
    if run_name is None:
        run_name = "<run_path>" if is_plain_path or runner.spec is None else runner.spec.name
    if argv0 is not None:
        changes.set_item(sys.modules, run_name, module)
        changes.set_argv0(argv0)
    namespace = vars(module)
    for name in request["deleted"]:
        namespace.pop(name, None)
    namespace.update(request["initGlobals"])
    if is_plain_path:
        loader = runner.loader if runner.spec else None
        runner.run(namespace, run_name, __package__=run_name.rpartition(".")[0], __loader__=loader)
    else:
        runner.run(namespace, run_name)


def _find(request: RunRequest, module: ModuleType, changes: Changes) -> tuple[CodeRunner, str | None]:
    """Gives `sys.argv[0]` too, or None where `sys` is to be left alone."""
    if request["repair"] is not None:
        return _find_repaired(request["repair"], module, changes)
    if request["kind"] == "path":
        return _find_path(request["target"], changes), request["target"]
    runner = module_runner(request["target"], runpy=private.runpy())
    return runner, runner.file if request["alterSys"] else None


def _find_path(path: str, changes: Changes) -> CodeRunner:
    if _is_container(path):
        changes.insert_path(0, path)
        return container_runner(runpy=private.runpy())
    with _io.open_code(os.path.abspath(path)) as file:
        contents = file.read()
    return script_runner(path) if contents.startswith(external.MAGIC_NUMBER) else source_runner(contents, path)


def _is_container(path: str) -> bool:
    """Asks afresh, since an archive may have been rewritten since the last run."""
    sys.path_importer_cache.pop(path, None)
    getattr(sys.modules.get("zipimport"), "_zip_directory_cache", {}).pop(path, None)
    for hook in sys.path_hooks:
        try:
            sys.path_importer_cache[path] = hook(path)
            return True
        except ImportError:
            pass
    return False


def _find_repaired(instructions: Instructions, module: ModuleType, changes: Changes) -> tuple[CodeRunner, str | None]:
    """Starts main as the command line would."""
    changes.hide_working_folder()
    for index, entry in instructions["pathInserts"]:
        changes.insert_path(index, entry)
    program = set_up(instructions)
    changes.on_undo(lambda: _forget_main(module, program.finder))
    program.become_main(module)
    main = instructions["main"]
    assert main is not None
    if main["kind"] == "script":
        runner = script_runner(main["target"])
    elif main["kind"] == "module":
        runner = module_runner(main["target"], runpy=private.runpy())
    else:
        runner = container_runner(runpy=private.runpy())
    argv0 = runner.file if instructions["programName"] == "-m" else instructions["programName"]
    return program.rewritten(runner), argv0


def _forget_main(module: ModuleType, finder: object) -> None:
    sys.meta_path[:] = [other for other in sys.meta_path if other is not finder]
    for name in [name for name, other in sys.modules.items() if other is module]:
        del sys.modules[name]
        parent, _, child = name.rpartition(".")
        getattr(sys.modules.get(parent), "__dict__", {}).pop(child, None)


def _exit_code(code: object) -> int:
    """What the interpreter would exit with."""
    if code is None or isinstance(code, int):
        return int(code or 0) & (0xFFFFFFFF if sys.platform == "win32" else 0xFF)
    print(code, file=sys.stderr)
    return 1


def _describe_globals(module: ModuleType, defers_large: bool) -> dict[str, Any]:
    items = [(name, value) for name, value in list(vars(module).items()) if type(name) is str]
    large = {name for name, value in items if defers_large and name != "__builtins__" and not is_small(value)}
    return {
        "namespace": module,
        "names": [name for name, _ in items],
        "values": [ByReference(value) if name in large or name == "__builtins__" else value for name, value in items],
        "large": large,
    }
