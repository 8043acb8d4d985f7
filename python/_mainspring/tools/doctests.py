"""doctest, on modules that are imported under their real names, so that no guard opens."""

from __future__ import annotations

import doctest
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    from ..program import Program


def run(program: Program, settings: Any) -> None:
    options: Any = {"verbose": settings["verbose"], "optionflags": _flags(settings["options"]), "report": False}
    sys.path.extend(settings["extraPath"])
    program.new_main()
    modules = [_imported(name) for name in settings["modules"]]
    status: Any = 0
    if settings.get("mainName") is not None:
        module, status = _main_as(program, settings["mainName"])
        modules.append(module)
    results = [doctest.testmod(module, **options) for module in modules]
    if settings.get("textFile") is not None:
        results.append(doctest.testfile(settings["textFile"], module_relative=False, encoding="utf-8-sig", **options))
    failed, attempted = sum(result.failed for result in results), sum(result.attempted for result in results)
    examples = f"{attempted} example{'' if attempted == 1 else 's'}"
    print(f"{examples}: {attempted - failed} passed, {failed} failed" if attempted else "no examples found")
    sys.exit(1 if failed else status)


def _flags(names: list[str]) -> int:
    unknown = [name for name in names if name not in doctest.OPTIONFLAGS_BY_NAME]
    if unknown:
        known = ", ".join(sorted(doctest.OPTIONFLAGS_BY_NAME))
        print(f"mainspring: doctest has no option {unknown[0]!r}: choose from {known}", file=sys.stderr)
        sys.exit(2)
    return sum(doctest.OPTIONFLAGS_BY_NAME[name] for name in set(names))


def _imported(name: str) -> ModuleType:
    __import__(name)
    return sys.modules[name]


def _main_as(program: Program, name: str) -> tuple[ModuleType, object]:
    """Also gives main's exit status. Unlike an import, this keeps what an unguarded file defined before it exited."""
    runner = program.find()
    if name in sys.modules and getattr(sys.modules[name], "__file__", None) == runner.file:
        return sys.modules[name], 0  # Its package has imported it.
    name = "__doctest__" if name in sys.modules else name
    module = sys.modules[name] = type(sys)(name)
    parent, _, child = name.rpartition(".")
    try:
        runner.run(vars(module), name)
    except SystemExit as request:
        return module, request.code
    if parent in sys.modules:
        setattr(sys.modules[parent], child, module)
    return module, 0
