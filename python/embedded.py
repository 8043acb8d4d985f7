"""Runs at the start of the embedded Python. It makes what cannot work there say why, and makes asyncio work."""

import _imp
import _thread
import errno
import os
import sys
from _frozen_importlib_external import PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, NoReturn

_REMEDY = "install CPython, or choose one with --python"
_NO_PROCESSES = f"the embedded Python cannot start processes: {_REMEDY}"


def _refusing(make_error: "Callable[[], Exception]") -> "Callable[..., NoReturn]":
    def refuse(*_: object, **__: object) -> "NoReturn":
        raise make_error()

    return refuse


def _native_error(name: str, file: str) -> ImportError:
    return ImportError(f"the embedded Python cannot load the native module {file}: {_REMEDY}", name=name, path=file)


def _refuse_native(spec: object, *_: object) -> "NoReturn":
    raise _native_error(vars(spec)["name"], vars(spec)["origin"])


_refuse_process = _refusing(lambda: OSError(errno.ENOTSUP, _NO_PROCESSES))


def _adapt_event_loop(module: "Any") -> None:
    """The loop wakes itself through a pair of sockets. There are none here, and no thread to wake it from."""
    loop = module.BaseSelectorEventLoop
    loop._make_self_pipe = loop._close_self_pipe = loop._write_to_self = lambda _: None


def _adapt_subprocess(module: "Any") -> None:
    module.Popen.__init__ = _refuse_process


class _Adapter:
    """First among the finders, so that it can adapt two standard modules as they are imported."""

    _ADAPTATIONS = {"asyncio.selector_events": _adapt_event_loop, "subprocess": _adapt_subprocess}

    def find_spec(self, name: str, path: "Sequence[str] | None" = None, target: object = None) -> "Any":
        spec: Any = PathFinder.find_spec(name, path) if name in self._ADAPTATIONS else None
        if spec is None or not str(spec.origin).startswith(sys.base_prefix):
            return None
        execute = spec.loader.exec_module

        def execute_and_adapt(module: "Any") -> None:
            execute(module)
            self._ADAPTATIONS[name](module)

        spec.loader.exec_module = execute_and_adapt
        return spec


class _Explainer:
    """Last among the finders, so it hears only of modules that are missing."""

    def find_spec(self, name: str, path: "Sequence[str] | None" = None, target: object = None) -> None:
        if name == "_multiprocessing":
            raise ModuleNotFoundError(_NO_PROCESSES, name=name)
        stem = name.rpartition(".")[2] + "."
        for folder in filter(os.path.isdir, [entry or "." for entry in path or sys.path]):
            for file in os.listdir(folder):
                if file.startswith(stem) and file.endswith((".so", ".pyd")):
                    raise _native_error(name, os.path.join(folder, file))


for _name in ("fork", "forkpty", "execv", "execve", "posix_spawn", "posix_spawnp", "system"):
    if hasattr(os, _name):
        setattr(os, _name, _refuse_process)
_refuse_thread = _refusing(lambda: RuntimeError(f"the embedded Python cannot start threads: {_REMEDY}"))
vars(_thread).update(start_new_thread=_refuse_thread, start_joinable_thread=_refuse_thread)
vars(_imp).update(create_dynamic=_refuse_native)
sys.meta_path[:] = [_Adapter(), *sys.meta_path, _Explainer()]
