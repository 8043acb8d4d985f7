"""Starts the application around a file, without serving, and then imports that file: `start.py FOLDER FILE`."""

from __future__ import annotations

import importlib
import os
import runpy
import sys
from pathlib import Path


def start_django(manage: Path) -> None:
    """The system checks load the apps and the URLs, and a request handler loads the middleware."""
    sys.argv = [str(manage), "check"]
    runpy.run_path(str(manage), run_name="__main__")
    importlib.import_module("django.core.wsgi").get_wsgi_application()


def import_file(file: Path) -> None:
    roots = [folder for folder in file.parents if str(folder) in sys.path]
    parts = file.relative_to(roots[0]).with_suffix("").parts
    importlib.import_module(".".join(parts[:-1] if parts[-1] == "__init__" else parts))


def main(top: Path, file: Path) -> None:
    marked = [folder for folder in file.parents if any(folder.glob("manage.py")) or any(folder.glob("pyproject.toml"))]
    home = marked[0] if marked and marked[0].is_relative_to(top) else top
    os.chdir(home)
    sys.path[0] = str(home)
    if (home / "manage.py").exists():
        start_django(home / "manage.py")
    import_file(file)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
