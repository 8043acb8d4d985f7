"""Prints what each order of import prints, or null where it fails. Standard input lists [root, modules] pairs."""

import gc
import importlib  # noqa: F401 - These three are loaded once, and not in each child.
import json
import os
import pkgutil  # noqa: F401
import sys
import typing  # noqa: F401


def play(root, modules):
    sys.path.insert(0, root)
    registry = __import__("registry")
    loaded = [__import__(name, fromlist=["probe"]) for name in modules]
    print(registry.ITEMS)
    for module in loaded:
        print(getattr(module, "SEEN", None), getattr(module, "probe", int)())


gc.freeze()  # Spares each child most of its shutdown.
outputs = []
for root, modules in json.load(sys.stdin):
    reader, writer = os.pipe()
    if os.fork() == 0:
        os.dup2(writer, 1)
        os.dup2(writer, 2)
        play(root, modules)
        sys.exit()  # By the usual way, so that finalizers run.
    os.close(writer)
    with open(reader) as pipe:
        output = pipe.read()
    outputs.append(output if os.wait()[1] == 0 else None)
print(json.dumps(outputs))
