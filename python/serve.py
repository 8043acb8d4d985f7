# Starts the server behind the Node API. Python compiles this file at every start, so it is kept short.
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def load_server(bytecode_folder: str) -> "Callable[[bytes], None]":
    """Imports it where no file of the user's can shadow anything, and leaves nothing behind that could hide one."""
    saved = sys.path, sys.pycache_prefix, sys.dont_write_bytecode
    loaded = {*sys.modules, *sys.builtin_module_names}
    extensions = [entry for entry in sys.path if os.path.basename(entry) in ("lib-dynload", "DLLs")]
    sys.path = [os.path.dirname(os.__file__), *extensions, os.path.dirname(__file__)]
    sys.pycache_prefix, sys.dont_write_bytecode = bytecode_folder, False
    try:
        from _mainspring.server.loop import serve
    except (EOFError, ValueError, TypeError):  # The cached bytecode is damaged.
        sys.pycache_prefix, sys.dont_write_bytecode = saved[1:]
        __import__("shutil").rmtree(bytecode_folder, ignore_errors=True)
        from _mainspring.server.loop import serve
    sys.path, sys.pycache_prefix, sys.dont_write_bytecode = saved
    for name in set(sys.modules) - loaded:
        del sys.modules[name]
    return serve


load_server(sys.argv[1])(bytes.fromhex(sys.argv[2]))
