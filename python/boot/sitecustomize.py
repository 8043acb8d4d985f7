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


def load_agent(cache: str) -> "Any":
    """Executes the agent's modules from one cached file: importing them takes three times as long."""
    folder = __file__[: -len("boot/sitecustomize.py")] + "_mainspring"
    cache += f"-{sys.hexversion:x}"
    loaded = set(sys.modules)
    stat = sys.modules["_frozen_importlib_external"]._path_stat
    try:
        with open(cache, "rb", buffering=0) as file:
            modules = marshal.loads(file.readall())
        if any(stat(code.co_filename).st_mtime_ns != saved for _, code, saved in modules):
            raise ValueError("stale")
    except Exception:
        with open(f"{folder}/bytecode.py", "rb") as source:
            names: dict[str, Any] = {}
            exec(source.read(), names)
        modules = names["compile_agent"](folder, cache)
    # All else that they import is built in, so no file of the user's can get in the way.
    vars(sys.modules.setdefault("__future__", type(sys)(""))).setdefault("annotations")
    for name, code, _ in modules:
        module = sys.modules[name] = type(sys)(name)
        vars(module).update(__file__=code.co_filename, __package__="_mainspring", __path__=[folder])
        exec(code, vars(module))
    for name in set(sys.modules) - loaded - {name for name, _, _ in modules}:
        del sys.modules[name]
    return module


if __name__ == "__mp_boot__":
    instructions = globals()["instructions"]
    load_agent(instructions["bytecodeCache"]).prepare_child(instructions)
else:
    word = sys.argv.pop(1) if __name__ == "__main__" else sys.modules["os"].environ.pop("MAINSPRING_BOOT")
    channel, cache = word.split(" ", 1)
    launch = load_agent(cache)
    (launch.run if __name__ == "__main__" else launch.prepare)(launch.receive(int(channel)))
