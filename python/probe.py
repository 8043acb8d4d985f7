"""Describes the interpreter that runs it, as one line of JSON.

It is started with -I -S, so only the standard library is on the path and nothing of the user's executes.
It asks `site` only which folders there are, and never calls a function that would process one.
A host that embeds Python can execute this text under another name and call `describe()`.
"""

import sys

# Before any other import: these are the modules that the interpreter loads by itself.
CORE_MODULES = [name for name in sys.modules if name != "__main__"]

import site  # noqa: E402

STARTUP_MODULES = {name: module for name, module in sys.modules.items() if name != "__main__"}

import _imp  # noqa: E402
import builtins  # noqa: E402
import os  # noqa: E402

Json = dict[str, object]

# What runpy, and the start-up hooks of packaging tools, import before a program begins.
PRELOADED = (
    "runpy warnings types importlib importlib.abc importlib.machinery importlib.util "
    "contextlib functools pathlib re threading typing"
).split()

# Values that differ from one process to the next.
VARYING = {
    "builtins": {"__debug__"},
    "site": {"ENABLE_USER_SITE", "USER_BASE", "USER_SITE"},
    "sys": {
        *("executable", "_base_executable", "prefix", "exec_prefix", "base_prefix", "base_exec_prefix"),
        *("_stdlib_dir", "_home", "dont_write_bytecode", "pycache_prefix"),
    },
    "time": {"altzone", "daylight", "timezone"},
}
VARYING_EVERYWHERE = {"__cached__", "__doc__", "__file__"}
MAX_CONSTANT_LENGTH = 80

OBJECT_ATTRIBUTES = frozenset(dir(object))
# Instances of the built-in classes that `builtins` has no name for.
SAMPLES: list[object] = [None, ..., sys, len, os.walk, os.walk(""), os.environ.get, {}.keys(), {}.values(), {}.items()]

# Python 3.9 cannot list its standard library, and these leave no file on some platforms.
PLATFORM_MODULES = (
    "_msi _overlapped _posixshmem _posixsubprocess _scproxy _tkinter _winapi fcntl grp msilib msvcrt nis nt "
    "ossaudiodev posix pwd readline resource spwd syslog termios tkinter winreg winsound"
).split()


def is_constant(name: str, value: object) -> bool:
    if value is None:
        return not name.startswith("_")  # A private None is a slot that is filled later.
    if type(value) is str:
        return len(value) <= MAX_CONSTANT_LENGTH
    if type(value) is tuple:  # Such as the version of a library that the interpreter was built with.
        return name.lower().endswith("version_info") and all(type(item) is int for item in value)
    is_address = name.endswith("_addr")
    return type(value) is bool or (type(value) is int and abs(value) < 2**53 and not is_address)


def may_be_called(value: object) -> bool:
    return callable(value) or type(value).__name__ == "lazy_import"


def attributes_of(cls: type) -> str:
    """Less those of `object`, and as one string: this is most of what the cache holds."""
    return " ".join(name for name in dir(cls) if cls is object or name not in OBJECT_ATTRIBUTES)


def describe_module(name: str, module: object) -> Json:
    namespace = dict(vars(module))
    varying = VARYING_EVERYWHERE | VARYING.get(name, set())
    steady = {key: value for key, value in namespace.items() if key not in varying}
    classes = {key: value for key, value in steady.items() if isinstance(value, type)}
    if name == "builtins":
        classes.update((type(sample).__name__, type(sample)) for sample in SAMPLES)
    description: Json = {
        "names": list(namespace),
        "constants": {key: value for key, value in steady.items() if is_constant(key, value)},
        "classes": {key: attributes_of(cls) for key, cls in classes.items()},
        "callables": " ".join(key for key, value in steady.items() if may_be_called(value) and key not in classes),
    }
    if "__all__" in namespace:
        description["exported"] = list(namespace["__all__"])
    return description


def describe_native_module(name: str) -> dict[str, Json]:
    """With the submodules that it puts into `sys.modules`, though it is no package."""
    description = describe_module(name, __import__(name))
    submodules = {key: describe_module(key, sub) for key, sub in sys.modules.items() if key.startswith(f"{name}.")}
    if submodules:
        description["submodules"] = list(submodules)
    return {name: description, **submodules}


def describe_startup_modules() -> dict[str, Json]:
    """With the names that `site` adds to `builtins` and `sys` in an ordinary start."""
    for step in (site.setquit, site.setcopyright, site.sethelper, site.enablerlcompleter):
        step()
    vars(sys).setdefault("_home", None)
    return {name: describe_module(name, module) for name, module in STARTUP_MODULES.items()}


def modules_loaded_by(name: str) -> list[str]:
    """Forgets them afterwards, so that the next answer is whole too."""
    before = set(sys.modules)
    __import__(name)
    loaded = [key for key in sys.modules if key not in before]
    for key in loaded:
        del sys.modules[key]
    return loaded


def files_in(folder: str) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []


def native_module_names() -> list[str]:
    suffixes = _imp.extension_suffixes()
    files = [file.partition(".") for folder in sys.path for file in files_in(folder)]
    names = [*sys.builtin_module_names, *(stem for stem, dot, rest in files if dot + rest in suffixes)]
    return [name for name in names if name.isidentifier() and not name.startswith(("_test", "_ctypes_test", "xx"))]


def describe_native_modules(modules: dict[str, Json]) -> dict[str, str]:
    """Adds each that loads to `modules`, and gives the errors of the others."""
    broken = {}
    for name in native_module_names():
        try:
            if name not in modules:
                modules.update(describe_native_module(name))
        except ImportError as error:
            broken[name] = str(error)
        except Exception:
            continue  # Nothing is claimed of a module that fails in some other way.
    return broken


def frozen_module_names() -> list[str]:
    oldest = ["_frozen_importlib", "_frozen_importlib_external", "zipimport", "__hello__", "__phello__"]
    names: list[str] = getattr(_imp, "_frozen_module_names", lambda: oldest)()
    return [name for name in names if _imp.is_frozen(name)]


def frozen_sources(stdlib: str) -> dict[str, str]:
    aliases = {
        "_frozen_importlib": "importlib._bootstrap",
        "_frozen_importlib_external": "importlib._bootstrap_external",
        "os.path": os.path.__name__,
    }
    sources = {}
    for name in frozen_module_names():
        stem = aliases.get(name, name).replace(".", os.sep)
        file = os.path.join(stem, "__init__.py") if _imp.is_frozen_package(name) else f"{stem}.py"
        if os.path.isfile(os.path.join(stdlib, file)):
            sources[name] = file
    return sources


def stdlib_names(stdlib: str) -> list[str]:
    if sys.version_info >= (3, 10):
        return sorted(sys.stdlib_module_names)
    files = (name.removesuffix(".py") for name in files_in(stdlib))
    names = {*files, *native_module_names(), *PLATFORM_MODULES} - {"__pycache__", "sitecustomize", "test"}
    return sorted(name for name in names if name.isidentifier())


def literals_of_site() -> set[str]:
    """Patch releases and distributions change `site`. Its functions' literals tell how, with none of them called."""
    members = [member for value in vars(site).values() if isinstance(value, type) for member in vars(value).values()]
    functions = [value for value in (*vars(site).values(), *members) if type(value) is type(literals_of_site)]
    return {literal for function in functions for literal in function.__code__.co_consts if isinstance(literal, str)}


def base_sites(literals: set[str]) -> list[str]:
    # Fedora and its kin put /usr/local first, in a function that goes on to process the folders.
    local = ["/usr/local"] if {"RPM_BUILD_ROOT", "/usr/local"} <= literals else []
    return site.getsitepackages([*local, *site.PREFIXES])


def sites_in_a_venv() -> Json:
    prefixes = sys.prefix, sys.exec_prefix
    venv = sys.prefix = sys.exec_prefix = os.path.abspath(os.path.join(os.sep, "venv"))
    try:
        return {
            "venvSites": [os.path.relpath(folder, venv) for folder in site.getsitepackages([venv])],
            "sitesFromVenv": site.getsitepackages(list(prefixes)),
        }
    finally:
        sys.prefix, sys.exec_prefix = prefixes


def describe_layout() -> Json:
    loaded_by = {name: modules_loaded_by(name) for name in PRELOADED}
    loaded_by["site"] = [name for name in STARTUP_MODULES if name not in CORE_MODULES]
    literals = literals_of_site()
    return {
        "stdlibPath": list(sys.path),
        "sites": base_sites(literals),
        **sites_in_a_venv(),
        "userSite": vars(site)["_get_path"]("").lstrip("/\\"),
        "framework": getattr(sys, "_framework", ""),
        "coreModules": CORE_MODULES,
        "loadedBy": loaded_by,
        "skipsHiddenPth": any("hidden" in text for text in literals),
        "acceptsPthMark": "utf-8-sig" in literals,
        "trustsCondaPth": "conda-site.pth" in literals,
    }


def exception_bases() -> dict[str, list[str]]:
    classes = {name: value for name, value in vars(builtins).items() if isinstance(value, type)}
    return {
        name: [base.__name__ for base in value.__bases__ if base is not object]
        for name, value in classes.items()
        if issubclass(value, BaseException)
    }


def machine() -> str:
    if sys.platform == "win32":
        return os.environ.get("PROCESSOR_ARCHITEW6432") or os.environ.get("PROCESSOR_ARCHITECTURE", "")
    return os.uname().machine


def describe() -> str:
    modules = describe_startup_modules()
    layout = describe_layout()
    broken = describe_native_modules(modules)
    stdlib = os.path.dirname(os.__file__)

    import importlib.util
    import json

    description = {
        "executable": sys.executable,
        "baseExecutable": sys.executable,
        "minor": sys.version_info.minor,
        "versionInfo": list(sys.version_info),
        "platform": sys.platform,
        "machine": machine(),
        "prefix": sys.prefix,
        "basePrefix": sys.base_prefix,
        "stdlib": stdlib,
        "builtinModules": sys.builtin_module_names,
        "frozenModules": frozen_module_names(),
        "frozenSources": frozen_sources(stdlib),
        "extensionSuffixes": _imp.extension_suffixes(),
        "cacheTag": sys.implementation.cache_tag,
        "bytecodeMagic": list(importlib.util.MAGIC_NUMBER),
        "layout": layout,
        "stdlibNames": stdlib_names(stdlib),
        "probedModules": modules,
        "brokenModules": broken,
        "exceptionBases": exception_bases(),
    }
    return json.dumps(description, separators=(",", ":"))


if __name__ == "__main__":
    # On a line of its own, since loading an extension module may print.
    print("\n" + describe())
