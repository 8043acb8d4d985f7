"""Reads [[root, module], ...] and says what CPython does on importing each module first.

Forgetting the project's modules between imports stands for a new interpreter: they change nothing else.
But an interpreter with lazy imports remembers the submodules that they named, so there each import is made in a fork.
"""

import json
import os
import sys
import traceback

executed = []


def audit(event, args):
    if event == "exec" and getattr(args[0], "co_name", "") == "<module>":
        executed.append(args[0].co_filename)


def first_import(root, module):
    known = set(sys.modules)
    sys.path.insert(0, root)
    executed.clear()
    outcome = {"status": "ok"}
    try:
        __import__(module)
    except Exception as error:
        frames = traceback.walk_tb(error.__traceback__)
        file, line = [(f.f_code.co_filename, n) for f, n in frames if f.f_code.co_filename.startswith(root)][-1]
        outcome = {"status": "fails", "exception": type(error).__name__, "file": file, "line": line}
    sys.path.remove(root)
    for name in set(sys.modules) - known:
        if name.split(".")[0] == module.split(".")[0]:
            del sys.modules[name]
    return {"outcome": outcome, "order": [file for file in executed if file.startswith(root)]}


def in_fork(root, module):
    reader, writer = os.pipe()
    if os.fork() == 0:
        os.write(writer, json.dumps(first_import(root, module)).encode())
        os._exit(0)
    os.close(writer)
    os.wait()
    with open(reader) as answer:
        return json.load(answer)


judge = in_fork if sys.version_info >= (3, 15) else first_import
sys.addaudithook(audit)
json.dump([judge(root, module) for root, module in json.load(sys.stdin)], sys.stdout)
