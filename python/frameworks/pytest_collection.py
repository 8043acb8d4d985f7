"""Has pytest collect a project's tests, and run none. src/frameworks/pytest-collection.ts asks for this."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

# Rewriting assertions would compile every test again, and pytest's own handler would hide the stack of a crash.
_OPTIONS = "--collect-only --continue-on-collection-errors --maxfail=0 --assert=plain --capture=sys -qq".split()
_OPTIONS += ["-p", "no:faulthandler", "--cache-clear"]


def collect(settings: dict[str, Any]) -> dict[str, BaseException | None]:
    """Each of the files that pytest imported, with the exception that it ended in."""
    pytest = __import__("pytest")
    wanted = set(settings["files"])
    outcomes: dict[str, BaseException | None] = {}

    def note(error: BaseException, file: str) -> None:
        if type(error).__name__ == "ConftestImportFailure":
            file = str(vars(error)["path"])
        outcomes[file] = _unwrapped(error)

    def pytest_load_initial_conftests() -> Generator[None, Any, None]:
        outcome = yield
        if outcome.excinfo and type(outcome.excinfo[1]).__name__ == "ConftestImportFailure":
            note(outcome.excinfo[1], "")

    def pytest_plugin_registered(plugin: object) -> None:
        if type(plugin) is type(sys) and vars(plugin).get("__file__") in wanted:
            outcomes.setdefault(vars(plugin)["__file__"], None)

    def pytest_ignore_collect(collection_path: os.PathLike[str]) -> bool | None:
        path = os.fspath(collection_path)
        return True if os.path.isfile(path) and path not in wanted else None

    def pytest_collectstart(collector: Any) -> None:
        if str(collector.path) in wanted:
            outcomes.setdefault(str(collector.path), None)

    def pytest_exception_interact(node: Any, call: Any) -> None:
        note(call.excinfo.value, str(node.path))

    plugin = type(sys)("mainspring_collection")
    hooks = [pytest_plugin_registered, pytest_ignore_collect, pytest_collectstart, pytest_exception_interact]
    vars(plugin).update({hook.__name__: hook for hook in hooks})
    vars(plugin)["pytest_load_initial_conftests"] = pytest.hookimpl(hookwrapper=True)(pytest_load_initial_conftests)
    pytest.main([*_OPTIONS, "-o", f"cache_dir={settings['scratch']}"], plugins=[plugin])
    return outcomes


def _unwrapped(error: BaseException) -> BaseException:
    """pytest wraps what an import raises. Two tests of one name are its own complaint, which has the better words."""
    inner = error.__cause__ or error.__context__
    is_wrapper = type(error).__name__ in ("CollectError", "ConftestImportFailure")
    return inner if is_wrapper and inner and type(inner).__name__ != "ImportPathMismatchError" else error
