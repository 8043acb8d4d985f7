"""Fills the cache that boot/sitecustomize.py reads. It is executed by path, and imports only what is built in."""

import marshal
import sys

# Each imports only from those before it.
_MODULES = "__init__ tracebacks runner finder isolation ending sharing rewriting real_names late_imports".split()
_MODULES += ["program", "children", "launch"]
_system = __import__("nt" if sys.platform == "win32" else "posix")


def compile_agent(folder: str, cache: str) -> "list[tuple[str, object, int]]":
    """Each module's name, its code, and its file's time of modification."""
    modules: list[tuple[str, object, int]] = []
    for stem in _MODULES:
        file = f"{folder}/{stem}.py"
        saved = _system.stat(file).st_mtime_ns
        with open(file, "rb") as source:
            code = compile(source.read(), file, "exec", dont_inherit=True, optimize=2)
        modules.append((f"_mainspring.{stem}".removesuffix(".__init__"), code, saved))
    draft = f"{cache}.{_system.getpid()}"
    try:
        with open(draft, "wb") as output:
            marshal.dump(modules, output)
        _system.replace(draft, cache)
    except OSError:
        pass  # The cache is a convenience.
    return modules
