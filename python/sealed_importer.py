"""Serves the decrypted contents of a sealed archive from memory, under the archive's own path.

This is a path hook and a loader like importlib's own, so importlib does the locking, the namespace packages
and `sys.modules`. The launcher executes this text outside `sys.modules` and calls `install`.
"""

from __future__ import annotations

import _imp
import io
import marshal
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import MAGIC_NUMBER, spec_from_file_location

TYPE_CHECKING = False
if TYPE_CHECKING:
    import zipfile
    from collections.abc import Callable, Iterator, Sequence
    from importlib.metadata import Distribution, DistributionFinder
    from types import CodeType, ModuleType, TracebackType
    from typing import IO, Any

PYC_HEADER_LENGTH = 16
MODULE_SUFFIXES = (".py", ".pyc")


class Archive:
    """A zip archive in memory. Members are named as in the zip, with "/" between folders."""

    def __init__(self, data: bytes) -> None:
        self._start = data.index(0) + 1
        self.path = os.path.abspath(data[: self._start - 1].decode())
        self.data = data
        self.members = dict(self._read_directory())
        self._zip_file: zipfile.ZipFile | None = None

    def _slice(self, offset: int, size: int) -> bytes:
        return self.data[self._start + offset : self._start + offset + size]

    def _number(self, offset: int, size: int) -> int:
        return int.from_bytes(self._slice(offset, size), "little")

    def _read_directory(self) -> Iterator[tuple[str, int]]:
        # Not through zipfile, which would load dozens of modules before the program starts.
        # The numbers are the sizes of the zip format's records, and the offsets of their fields.
        end = len(self.data) - self._start - 22
        entry = self._number(end + 16, 4)
        while entry < end:
            yield self._slice(entry + 46, self._number(entry + 28, 2)).decode(), entry
            entry += 46 + sum(self._number(entry + field, 2) for field in (28, 30, 32))

    def read(self, member: str) -> bytes:
        entry = self.members[member]
        header = self._number(entry + 42, 4)
        start = header + 30 + self._number(header + 26, 2) + self._number(header + 28, 2)
        stored = self._slice(start, self._number(entry + 20, 4))
        if self._number(entry + 10, 2) == 0:
            return stored
        import zlib

        return zlib.decompress(stored, -zlib.MAX_WBITS)

    def member_at(self, path: str) -> str | None:
        """The name that a path has in the archive: empty for the archive itself, None outside it."""
        inside = os.path.abspath(path) + os.sep
        if not inside.startswith(self.path + os.sep):
            return None
        return inside[len(self.path) :].strip(os.sep).replace(os.sep, "/")

    def path_of(self, member: str) -> str:
        return os.path.join(self.path, *member.rstrip("/").split("/"))

    def children(self, folder: str) -> list[str]:
        inside = (member[len(folder) :] for member in self.members if member.startswith(folder))
        return [name for name in inside if name and "/" not in name[:-1]]

    def zip_file(self) -> zipfile.ZipFile:
        if self._zip_file is None:
            self._zip_file = open_zip(self.path, self.data)
        return self._zip_file

    def traversable(self, member: str) -> zipfile.Path:
        import zipfile

        return zipfile.Path(self.zip_file(), member)


def open_zip(path: str, data: bytes) -> zipfile.ZipFile:
    import zipfile

    contents = io.BytesIO(data)
    contents.name = path
    opened = zipfile.Path(zipfile.ZipFile(contents)).root
    # On 3.9, importlib.resources takes `loader.archive` first as a path and then as an open zip.
    opened.__class__ = type("SealedZipFile", (type(opened),), {"__fspath__": lambda self: path})
    return opened


class ResourceReader:
    """The files of one folder, through both generations of importlib.resources' protocol."""

    def __init__(self, folder: zipfile.Path) -> None:
        self._folder = folder

    def files(self) -> zipfile.Path:
        return self._folder

    def contents(self) -> Iterator[str]:
        return (entry.name for entry in self._folder.iterdir())

    def is_resource(self, name: str) -> bool:
        return (self._folder / name).exists() and (self._folder / name).is_file()

    def open_resource(self, name: str) -> IO[bytes]:
        if not self.is_resource(name):
            raise FileNotFoundError(name)
        return (self._folder / name).open("rb")

    def resource_path(self, name: str) -> str:
        raise FileNotFoundError(name)


class SealedLoader(SourceFileLoader):
    """Loads one module. It leaves `exec_module` to importlib, whose frames tracebacks omit."""

    def __init__(self, name: str, archive: Archive, member: str) -> None:
        super().__init__(name, archive.path_of(member))
        self._archive = archive
        self._member = member

    @property
    def archive(self) -> zipfile.ZipFile:
        return self._archive.zip_file()

    def get_filename(self, fullname: str | None = None) -> str:
        # Any name will do: linecache asks for main's source as `__main__`.
        return self.path

    def get_data(self, path: str) -> bytes:
        member = self._archive.member_at(path)
        if member is None or member not in self._archive.members:
            raise FileNotFoundError(2, "No such file in the sealed archive", path)
        return self._archive.read(member)

    def get_source(self, fullname: str) -> str | None:
        return super().get_source(fullname) if self._member.endswith(".py") else None

    def get_code(self, fullname: str) -> CodeType:
        # Never the inherited method, which writes bytecode to the disk.
        compiled = self._member.removesuffix("c") + "c"
        has_source = compiled != self._member
        if compiled in self._archive.members:
            bytecode = self._archive.read(compiled)
            if bytecode.startswith(MAGIC_NUMBER) and not (has_source and sys.flags.optimize):
                code: CodeType = marshal.loads(bytecode[PYC_HEADER_LENGTH:])
                _imp._fix_co_filename(code, self.path)  # type: ignore[attr-defined]
                return code
        if not has_source:
            raise ImportError(f"bad magic number in {fullname!r}", name=fullname, path=self.path)
        return self.source_to_code(self._archive.read(self._member), self.path)

    def get_resource_reader(self, name: str | None = None) -> Any:
        return ResourceReader(self._archive.traversable(self._member[: self._member.rfind("/") + 1]))


class NamespaceLoader:
    """importlib's own looks for a namespace package's resources on the disk."""

    def __init__(self, archive: Archive, folder: str) -> None:
        self._archive = archive
        self._folder = folder

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        module.__file__ = None

    def get_code(self, fullname: str) -> CodeType:
        return compile("", "<string>", "exec")

    def get_resource_reader(self, name: str) -> ResourceReader:
        return ResourceReader(self._archive.traversable(self._folder))


class FolderFinder:
    """Finds the modules of one folder of the archive, in the order of importlib's FileFinder."""

    def __init__(self, archive: Archive, folder: str) -> None:
        self._archive = archive
        self._folder = folder

    def find_spec(self, fullname: str, target: ModuleType | None = None) -> ModuleSpec | None:
        stem = self._folder + fullname.rpartition(".")[2]
        for member in (base + suffix for base in (f"{stem}/__init__", stem) for suffix in MODULE_SUFFIXES):
            if member in self._archive.members:
                loader = SealedLoader(fullname, self._archive, member)
                return spec_from_file_location(fullname, loader.path, loader=loader)
        if f"{stem}/" not in self._archive.members:
            return None
        portion = ModuleSpec(fullname, None)
        portion.submodule_search_locations = [self._archive.path_of(stem)]
        return portion

    def invalidate_caches(self) -> None:
        pass

    def iter_modules(self, prefix: str = "") -> Iterator[tuple[str, bool]]:
        """For pkgutil."""
        stems = {os.path.splitext(child.rstrip("/"))[0] for child in self._archive.children(self._folder)}
        for stem in sorted(stems - {"__init__"}):
            spec = None if "." in stem else self.find_spec(stem)
            if spec and spec.loader:
                yield prefix + stem, spec.submodule_search_locations is not None


class SealedFinder:
    """What a path hook cannot do: distributions, namespace packages' resources, and adapting a standard module."""

    def __init__(self, archive: Archive, adapters: dict[str, Callable[[Any], None]]) -> None:
        self._archive = archive
        self._adapters = adapters

    def path_hook(self, path: str) -> FolderFinder:
        member = self._archive.member_at(path)
        if member is None:
            raise ImportError("not in the sealed archive", path=path)
        return FolderFinder(self._archive, member and f"{member}/")

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        folder = name.replace(".", "/") + "/"
        if name not in self._adapters and folder not in self._archive.members:
            return None
        spec = PathFinder.find_spec(name, path, target)
        if spec and name in self._adapters:
            adapt_after_loading(spec.loader, self._adapters[name])
        elif spec and not spec.has_location:
            spec.loader = NamespaceLoader(self._archive, folder)  # type: ignore[assignment]
        return spec

    def invalidate_caches(self) -> None:
        pass

    def find_distributions(self, context: DistributionFinder.Context | None = None) -> Iterator[Distribution]:
        from importlib.metadata import PathDistribution

        if context and "" not in (self._archive.member_at(str(entry)) for entry in context.path):
            return
        wanted = context and context.name
        for child in self._archive.children(""):
            stem, suffix = os.path.splitext(child.rstrip("/"))
            if suffix in (".dist-info", ".egg-info") and (not wanted or is_same_name(wanted, stem.partition("-")[0])):
                yield PathDistribution(self._archive.traversable(child))


def is_same_name(first: str, second: str) -> bool:
    separators = str.maketrans("-.", "__")
    return first.lower().translate(separators) == second.lower().translate(separators)


def adapt_after_loading(loader: Any, adapt: Callable[[Any], None]) -> None:
    exec_module = loader.exec_module

    def exec_and_adapt(module: ModuleType) -> None:
        del loader.exec_module
        exec_module(module)
        adapt(module)

    loader.exec_module = exec_and_adapt


class Inheritance:
    """Installs the importer in the process that unpickles it."""

    def __init__(self, archive: Archive, source: str) -> None:
        self._names = {"__name__": __name__, "arguments": (archive.data, source)}

    def __reduce__(self) -> tuple[object, ...]:
        return exec, ("exec(compile(arguments[1], f'<{__name__}>', 'exec')); install(*arguments)", self._names)

    def add_to(self, spawn: Any) -> None:
        """A new child unpickles this data, from a pipe, before it imports anything of the program's."""
        get_preparation_data = spawn.get_preparation_data
        spawn.get_preparation_data = lambda name: {"sealed_archive": self, **get_preparation_data(name)}


def print_exception(kind: type[BaseException], error: BaseException, frames: TracebackType | None) -> None:
    import traceback

    traceback.print_exception(kind, error, frames)


def print_thread_exceptions(threading: Any) -> None:
    def excepthook(raised: Any) -> None:
        if raised.exc_type is not SystemExit and sys.stderr is not None:
            name = raised.thread.name if raised.thread else threading.get_ident()
            print(f"Exception in thread {name}:", file=sys.stderr, flush=True)
            print_exception(raised.exc_type, raised.exc_value, raised.exc_traceback)

    threading.excepthook = excepthook


def install(data: bytes, source: str) -> None:
    """`data` is the archive's path, a NUL byte and its contents. `source` is this file's text, for children."""
    archive = Archive(data)
    adapters: dict[str, Callable[[Any], None]] = {"multiprocessing.spawn": Inheritance(archive, source).add_to}
    if sys.version_info < (3, 13):
        # The interpreter's own hooks look for source lines only on the disk; the traceback module asks the loader.
        adapters["threading"] = print_thread_exceptions
        if sys.excepthook is sys.__excepthook__:
            sys.excepthook = print_exception
    for name in adapters.keys() & sys.modules.keys():
        adapters.pop(name)(sys.modules[name])

    finder = SealedFinder(archive, adapters)
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    sys.path_hooks.insert(0, finder.path_hook)
    for entry in [entry for entry in sys.path_importer_cache if archive.member_at(entry) is not None]:
        del sys.path_importer_cache[entry]
