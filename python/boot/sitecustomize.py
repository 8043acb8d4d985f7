# The agent's way in. Python may have to compile this file at every start, so it is kept short.
#
#   as sitecustomize   the interpreter goes on to launch the program itself
#   as __main__        the agent launches the program
#   as __mp_boot__     in a multiprocessing child, which is handed `instructions`
import marshal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from _mainspring.instructions import Instructions

    instructions: Instructions


def receive(descriptor: str) -> "Instructions":
    with open(int(descriptor), "rb", buffering=0) as channel:
        # Nothing comes if mainspring was killed, and then the program must not start.
        received: Instructions = marshal.loads(channel.readall() or sys.exit(1))
    return received


def load_agent(instructions: "Instructions") -> "Any":
    """Imports the agent where no file of the user's can shadow anything, and leaves only its own modules behind."""
    saved = sys.path, sys.path_importer_cache.copy(), sys.pycache_prefix, sys.dont_write_bytecode
    loaded = set(sys.modules)
    sys.path = [instructions["agentFolder"], *instructions["standardPath"]]
    sys.pycache_prefix, sys.dont_write_bytecode = instructions["bytecodeFolder"], False
    try:
        from _mainspring import launch
    except (EOFError, ValueError, TypeError):  # The cached bytecode is damaged.
        sys.pycache_prefix, sys.dont_write_bytecode = saved[2:]
        __import__("shutil").rmtree(instructions["bytecodeFolder"], ignore_errors=True)
        from _mainspring import launch
    sys.path, sys.path_importer_cache, sys.pycache_prefix, sys.dont_write_bytecode = saved
    for name in set(sys.modules) - loaded:
        if not name.startswith("_mainspring"):
            del sys.modules[name]
    return launch


if __name__ == "sitecustomize":
    instructions = receive(sys.modules["os"].environ.pop("MAINSPRING_CHANNEL"))
    load_agent(instructions).prepare(instructions)
elif __name__ == "__main__":
    instructions = receive(sys.argv.pop(1))
    load_agent(instructions).run(instructions)
else:
    load_agent(instructions).prepare_child(instructions)
