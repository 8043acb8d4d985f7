"""The agent's three entrances. Each puts the interpreter back as plain python has it, then applies the plan."""

from __future__ import annotations

import _frozen_importlib_external as external
import _signal  # type: ignore[import-not-found]
import atexit
import marshal
import sys

from .children import ChildMain, follow_children
from .ending import mark_failure_at_exit, system
from .finder import AgentFinder
from .isolation import forget_agent, standard_imports
from .late_imports import set_python_path
from .program import Program
from .tracebacks import trim_when_reported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

    from .finder import SearchPath
    from .instructions import Instructions, Prelude

_DISMISSED = 125  # As in src/runtime/launch/process.ts.


def receive(channel: int) -> Instructions:
    """Waits while mainspring analyses the launch. If nothing comes, the program must not start."""
    # A KeyboardInterrupt inside `site` would be a fatal error.
    handler = _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    try:
        with open(channel, "rb") as stream:
            instructions: Instructions = marshal.load(stream)
    except (EOFError, OSError):
        system._exit(_DISMISSED)
    _signal.signal(_signal.SIGINT, handler or _signal.SIG_DFL)
    return instructions


def prepare(instructions: Instructions) -> None:
    """From `sitecustomize`: the interpreter will launch the program once this returns."""
    set_python_path(instructions["pythonPath"])
    _leave_boot_folder(instructions["bootFolder"])
    program = set_up(instructions)
    program.become_main(sys.modules["__main__"])
    forget_agent()
    try:
        # Gives way to the user's own. If there is none, `site` takes the ImportError to mean just that.
        del sys.modules["sitecustomize"]
        __import__("sitecustomize")
    finally:
        if instructions["replacesWorkingFolder"]:
            _replace_working_folder(program)
        else:
            _insert_entries(instructions)


def run(instructions: Instructions) -> None:
    """Launches the program, whose arguments are `sys.argv[1:]`."""
    sys.argv[0] = instructions["programName"]
    if sys.version_info >= (3, 10):
        sys.orig_argv = [*instructions["commandWords"], *sys.argv[1:]]
    if instructions["pythonPath"] is not None:
        set_python_path(instructions["pythonPath"])
    _leave_boot_folder(instructions["bootFolder"])
    _insert_entries(instructions)
    program = set_up(instructions)
    tool = instructions["tool"]
    try:
        if tool is None:
            forget_agent()
            program.run()
        else:
            with standard_imports(instructions["standardPath"]):
                module = __import__(f"_mainspring.tools.{tool['name']}", fromlist=["run"])
            forget_agent()
            if program.is_for_runpy:
                __import__("runpy")  # Part of the interpreter's start, and not for the tool to see.
            module.run(program, tool["settings"])
    except BaseException:
        trim_when_reported()
        raise


def prepare_child(instructions: Instructions) -> None:
    """In a multiprocessing child, which is about to be given its parent's path and main."""
    ChildMain(set_up(instructions)).install()
    forget_agent()


def _leave_boot_folder(boot: str) -> None:
    sys.path[:] = [entry for entry in sys.path if entry != boot]
    for key in [key for key in sys.path_importer_cache if key.startswith(boot)]:
        del sys.path_importer_cache[key]


def _insert_entries(instructions: Instructions) -> None:
    for index, entry in instructions["pathInserts"]:
        sys.path.insert(index, entry)


def _replace_working_folder(program: Program) -> None:
    """The interpreter has yet to put it on the path, and the next thing that it does then is to import runpy."""

    def replace(name: str, path: SearchPath, target: ModuleType | None) -> None:
        del sys.path[0], program.finder.handlers[name]
        _insert_entries(program.instructions)

    sys.modules.pop("runpy", None)
    program.finder.handlers["runpy"] = replace


def set_up(instructions: Instructions) -> Program:
    finder = AgentFinder(instructions["fullName"])
    program = Program(instructions, finder)
    if not instructions["isExact"] or instructions["importLog"] or instructions["tool"]:
        finder.install()
    if not instructions["isExact"]:
        _offer_helper(finder, instructions["agentFolder"])
        follow_children(finder, instructions)
    if instructions["importLog"] is not None:
        _log_imports(finder, instructions["importLog"])
    if instructions["failureMarker"] is not None:
        mark_failure_at_exit(program, instructions["failureMarker"])
    if sys.version_info < (3, 10) and "atexit" not in sys.modules:
        finder.lend(atexit)  # There a second import of atexit would drop the handlers of the first.
    if instructions["prelude"] is not None:
        _execute_prelude(instructions["prelude"])
    return program


def _offer_helper(finder: AgentFinder, folder: str) -> None:
    def find(name: str, path: SearchPath, target: ModuleType | None) -> ModuleSpec | None:
        return finder.find_elsewhere(name, path) or external.PathFinder.find_spec(name, [folder])

    finder.handlers["mainspring"] = find


def _log_imports(finder: AgentFinder, log: str) -> None:
    def note(name: str, path: SearchPath, target: ModuleType | None) -> None:
        spec = finder.find_elsewhere(name, path)
        if spec is not None and spec.has_location:
            try:
                with sys.modules["_io"].FileIO(log, "a") as file:
                    file.write(f"{spec.origin}\0".encode(errors="replace"))
            except OSError:
                pass  # The watcher has gone.

    finder.observer = note


def _execute_prelude(prelude: Prelude) -> None:
    namespace: dict[str, object] = {"__name__": "mainspring.sealed"}
    exec(compile(prelude["source"], "<mainspring sealed>", "exec", dont_inherit=True), namespace)
    namespace["install"](prelude["data"], prelude["source"])  # type: ignore[operator]
