"""Writes the tables behind `check --python-version`: how the standard library differs between versions.

    python scripts/stdlib_tables.py PYTHON3.9 PYTHON3.10 ... > src/environment/other-versions/stdlib.json

Give one interpreter for each version, all built alike, so that only the version tells them apart.
"""

import importlib
import inspect
import json
import os
import subprocess
import sys
import sysconfig
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, Optional

# The members of a module, or the members and keywords of one of its objects. None where it cannot be told.
Names = Optional[list[str]]
Survey = dict[str, Any]

NOT_LIBRARY = ("test", "idle_test", "tests", "site-packages", "__pycache__", "lib-dynload")
BUILD_SPECIFIC = ("_test", "_ctypes_test", "_xx", "xx", "_sysconfig", "__hello", "__phello", "sitecustomize")
# Their contents are not listed: importing them starts a program, or they hold many names that no code asks for.
UNSURVEYED = ("antigravity", "this", "idlelib", "turtledemo", "encodings", "lib2to3", "distutils")


def source_modules(folder: str, prefix: str = "") -> Iterator[str]:
    for entry in os.scandir(folder):
        if entry.is_dir() and entry.name.isidentifier() and entry.name not in NOT_LIBRARY:
            yield from source_modules(entry.path, f"{prefix}{entry.name}.")
        elif entry.name == "__init__.py":
            yield prefix.rstrip(".")
        elif entry.name.endswith(".py"):
            yield prefix + entry.name.removesuffix(".py")


def module_names() -> list[str]:
    stdlib = sysconfig.get_path("stdlib")
    extensions = [name.partition(".")[0] for name in os.listdir(os.path.join(stdlib, "lib-dynload"))]
    names = {*source_modules(stdlib), *extensions, *sys.builtin_module_names}
    return sorted(name for name in names if not name.startswith(BUILD_SPECIFIC))


def load(name: str) -> Optional[ModuleType]:
    if any(part in UNSURVEYED or part.startswith("_") for part in name.split(".")):
        return None
    try:
        return importlib.import_module(name)
    except Exception:
        return None  # It is for another platform.


def keywords_of(value: Any) -> Names:
    """Only of what is written in Python: the signatures of C functions are often incomplete."""
    function = vars(value).get("__init__") if isinstance(value, type) else value
    if not inspect.isfunction(function) or function.__code__.co_flags & inspect.CO_VARKEYWORDS:
        return None
    code = function.__code__
    return list(code.co_varnames[code.co_posonlyargcount : code.co_argcount + code.co_kwonlyargcount])


def members_of(value: Any) -> Names:
    if not isinstance(value, type):
        return None
    return [name for name in dir(value) if not name.startswith("_") or name == "__class_getitem__"]


def is_offered(module: ModuleType, name: str) -> bool:
    """False for what the module merely imported for its own use."""
    if hasattr(module, "__all__"):
        return name in module.__all__
    home = str(getattr(getattr(module, name), "__module__", "")).lstrip("_")
    return home.partition(".")[0] == module.__name__.partition(".")[0]


def survey(asked: list[str]) -> Survey:
    """`asked` holds every name that any version lists, since `dir` misses those that a `__getattr__` serves."""
    files = module_names()
    result: Survey = {kind: {} for kind in ("names", "members", "own", "keywords")}
    for module_name in files:
        module = load(module_name)
        if module is None:
            continue
        candidates = {*dir(module), *(asked if "__getattr__" in vars(module) else ())}
        names = [name for name in candidates if not name.startswith("_") and hasattr(module, name)]
        result["names"][module_name] = names
        for name in names:
            value, dotted = getattr(module, name), f"{module_name}.{name}"
            if callable(value) and is_offered(module, name):
                result["members"][dotted] = members_of(value)
                result["own"][dotted] = list(getattr(value, "__dict__", ()))
                result["keywords"][dotted] = keywords_of(value)
    # Some submodules have no file: their parents put them into `sys.modules`, as with `os.path`.
    registered = [name for name in sys.modules if name.rpartition(".")[0] in files]
    return {**result, "minor": sys.version_info.minor, "modules": sorted({*files, *registered})}


def survey_by(python: str, asked: list[str]) -> Survey:
    command = [python, "-I", "-B", __file__, "--survey"]
    output = subprocess.run(command, input=json.dumps(asked), stdout=subprocess.PIPE, text=True, check=True).stdout
    result: Survey = json.loads(output.splitlines()[-1])
    return result


def spelt(minors: Iterable[int]) -> str:
    """As "9-11,13"."""
    runs: list[list[int]] = []
    for minor in sorted(minors):
        if runs and runs[-1][-1] == minor - 1:
            runs[-1].append(minor)
        else:
            runs.append([minor])
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def differences(surveys: list[Survey], kind: str) -> Iterator[tuple[str, str, set[int]]]:
    """Each owner and name that a version surely lacks, with the versions that may have it."""
    for owner in sorted({owner for it in surveys for owner in it[kind]}):
        known = {it["minor"]: set(it[kind][owner]) for it in surveys if it[kind].get(owner) is not None}
        for name in sorted(set().union(*known.values())):
            lacking = {minor for minor, names in known.items() if name not in names}
            if lacking:
                yield owner, name, {it["minor"] for it in surveys} - lacking


def tables(surveys: list[Survey]) -> Survey:
    modules: dict[str, set[int]] = defaultdict(set)
    for it in surveys:
        for module in it["modules"]:
            modules[module].add(it["minor"])
    rows: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for module, name, minors in differences(surveys, "names"):
        # A submodule is in the table of modules, and any other module is there only because this one imports it.
        if f"{module}.{name}" not in modules and name not in modules:
            rows[module][spelt(minors & modules[module])].append(name)
    for kind, form in (("members", "{}.{}"), ("keywords", "{}({})")):
        for owner, name, minors in differences(surveys, kind):
            module, _, stem = owner.rpartition(".")
            # An inherited member would repeat under every subclass.
            if kind == "keywords" or any(name in it["own"].get(owner, []) for it in surveys):
                rows[module][spelt(minors & modules[module])].append(form.format(stem, name))
    by_versions: dict[str, list[str]] = defaultdict(list)
    for module, minors in sorted(modules.items()):
        by_versions[spelt(minors)].append(module)
    classes: dict[str, list[str]] = defaultdict(list)
    for owner, members in sorted(surveys[0]["members"].items()):
        if members is not None or owner.startswith("typing."):
            classes[owner.rpartition(".")[0]].append(owner.rpartition(".")[2])
    return {
        "minors": spelt(it["minor"] for it in surveys),
        "modules": joined(by_versions),
        "names": {module: joined(row) for module, row in sorted(rows.items())},
        "oldestClasses": joined(classes),
    }


def joined(lists: dict[str, list[str]]) -> dict[str, str]:
    return {key: " ".join(names) for key, names in sorted(lists.items())}


def main(pythons: list[str]) -> None:
    listed = sorted({name for python in pythons for names in survey_by(python, [])["names"].values() for name in names})
    surveys = sorted((survey_by(python, listed) for python in pythons), key=lambda it: it["minor"])
    print(json.dumps(tables(surveys), indent=2))


if __name__ == "__main__":
    if sys.argv[1:] == ["--survey"]:
        warnings.simplefilter("ignore")
        print("\n" + json.dumps(survey(json.load(sys.stdin))))
    elif len(sys.argv) > 2:
        main(sys.argv[1:])
    else:
        sys.exit(__doc__)
