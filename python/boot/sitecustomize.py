# The agent's way in. Python may have to compile this file at every start, so it is kept short.
#
#   as sitecustomize   the interpreter goes on to launch the program itself
#   as __main__        the agent launches the program
#   as __mp_boot__     in a multiprocessing child, which is handed `instructions`
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def load_agent(bytecode_folder: str) -> "Any":
    """Imports the agent where no file of the user's can shadow anything, and leaves only its own modules behind."""
    saved = sys.path, sys.path_importer_cache.copy(), sys.pycache_prefix, sys.dont_write_bytecode
    loaded = set(sys.modules)
    sys.path = [__file__[: -len("/boot/sitecustomize.py")], sys.modules["encodings"].__path__[0][: -len("/encodings")]]
    sys.pycache_prefix, sys.dont_write_bytecode = bytecode_folder, False
    try:
        from _mainspring import launch
    except (EOFError, ValueError, TypeError):  # The cached bytecode is damaged.
        sys.pycache_prefix, sys.dont_write_bytecode = saved[2:]
        __import__("shutil").rmtree(bytecode_folder, ignore_errors=True)
        from _mainspring import launch
    sys.path, sys.path_importer_cache, sys.pycache_prefix, sys.dont_write_bytecode = saved
    for name in set(sys.modules) - loaded:
        if not name.startswith("_mainspring"):
            del sys.modules[name]
    return launch


if __name__ == "__mp_boot__":
    instructions = globals()["instructions"]
    load_agent(instructions["bytecodeFolder"]).prepare_child(instructions)
else:
    word = sys.argv.pop(1) if __name__ == "__main__" else sys.modules["os"].environ.pop("MAINSPRING_BOOT")
    channel, folder = word.split(" ", 1)
    launch = load_agent(folder)
    (launch.run if __name__ == "__main__" else launch.prepare)(launch.receive(int(channel)))
