"""pdb, on a program as `run` would start it."""

from __future__ import annotations

import builtins
import linecache
import os
import pdb
import sys
import traceback

from ..tracebacks import is_agent_file, without_agent
from .observing import is_own

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

    from ..program import Program

_INTERRUPTED = 130
# Where pdb looks up `$name`.
_CONVENIENCE_VARIABLES = "__pdb_convenience_variables"


class _Debugger(pdb.Pdb):
    """Neither stops in the agent nor shows its frames, and leaves none of pdb's names among the program's globals."""

    has_quit = False

    def stop_here(self, frame: FrameType) -> bool:
        return not _is_ours(frame) and super().stop_here(frame)

    def get_stack(self, f: FrameType | None, t: Any) -> tuple[list[tuple[FrameType, int]], int]:
        stack, index = super().get_stack(f, t)
        hidden = sum(_is_ours(frame) for frame, _ in stack[:index])
        return [entry for entry in stack if not _is_ours(entry[0])], index - hidden

    def user_call(self, frame: FrameType, argument_list: None) -> None:
        # An entry point's function is the target, so its first line is the first stop.
        if frame.f_back is None or not _is_ours(frame.f_back):
            super().user_call(frame, argument_list)

    def interaction(self, frame: FrameType | None, traceback: Any) -> None:
        try:
            super().interaction(frame, traceback)
        finally:
            vars(builtins).pop(_CONVENIENCE_VARIABLES, None)
            if frame is not None:
                frame.f_globals.pop("__return__", None)
                frame.f_globals.pop("__exception__", None)

    def set_convenience_variable(self, frame: FrameType, name: str, value: object) -> None:
        vars(builtins).setdefault(_CONVENIENCE_VARIABLES, {})[name] = value

    def dispatch_line(self, frame: FrameType) -> Any:
        tracer = super().dispatch_line(frame)
        # On 3.9, a frame that keeps a tracer after `continue` has its old line in tracebacks.
        return None if sys.version_info < (3, 10) and sys.gettrace() is None else tracer

    def set_quit(self) -> None:
        self.has_quit = True
        super().set_quit()


def _is_ours(frame: FrameType) -> bool:
    return is_agent_file(frame.f_code.co_filename) or frame.f_code is pdb.Pdb.run.__code__


class _Session:
    def __init__(self, program: Program, settings: Any) -> None:
        self._program = program
        self._settings = settings
        self._is_stepping = not settings["postMortem"]
        self._debugger = _Debugger()
        self._start = set(sys.modules), list(sys.path), os.getcwd()
        self._status = 0

    def run(self) -> int:
        """Gives the exit code of the last run that came to its end."""
        while True:
            try:
                self._run_once()
                if self._debugger.has_quit or not self._is_stepping:
                    return self._status
                print("The program finished and will be restarted")
            except pdb.Restart:
                print("Restarting", sys.argv[0], "with arguments:\n\t" + " ".join(sys.argv[1:]))
            self._forget_run()

    def _run_once(self) -> None:
        namespace = self._program.new_main()
        runner = None
        try:
            runner = self._program.find()
            if self._is_stepping:
                namespace.update(runner.special_globals("__main__"))
                self._debugger.run(runner.code, namespace)
            else:
                runner.run(namespace)
            self._status = self._status if self._debugger.has_quit else 0
        except pdb.Restart:
            raise
        except SystemExit as request:
            if runner is None or not self._is_stepping:
                raise
            self._note_exit(request.code)
        except BaseException as error:
            if self._debugger.has_quit:  # Quitting from the program's own breakpoint().
                return
            # With nothing to step through, a session would start again for ever.
            if runner is None and (self._is_stepping or without_agent(error.__traceback__) is None):
                raise
            self._post_mortem(error)

    def _note_exit(self, code: object) -> None:
        self._status = code if isinstance(code, int) else int(code is not None)
        print("The program exited via sys.exit(). Exit status:", code)

    def _post_mortem(self, error: BaseException) -> None:
        self._status = _INTERRUPTED if isinstance(error, KeyboardInterrupt) else 1
        frames = without_agent(error.__traceback__)
        if frames is not None and _is_ours(frames.tb_frame):
            frames = frames.tb_next
        error.__traceback__ = frames
        traceback.print_exception(type(error), error, frames)
        print("Uncaught exception. Entering post mortem debugging")
        self._debugger.reset()
        # From 3.13 on, pdb can move along a chain of exceptions.
        self._debugger.interaction(None, error if sys.version_info >= (3, 13) else frames)

    def _forget_run(self) -> None:
        """Unlike pdb, drops the program's own modules too, so that a restart sees every edit."""
        loaded, path, cwd = self._start
        for name in set(sys.modules) - loaded:
            module = sys.modules[name]
            file = getattr(module, "__file__", None) or ""
            if module is self._program.module or (file.endswith(".py") and is_own(file, self._settings)):
                del sys.modules[name]
        sys.path[:] = path
        os.chdir(cwd)
        linecache.checkcache()
        # Or pdb would warn that the edited files are stale.
        getattr(self._debugger, "_file_mtime_table", {}).clear()


def run(program: Program, settings: Any) -> None:
    sys.exit(_Session(program, settings).run())
