"""Imports each module named on the command line in a process of its own, and prints the names of those that fail."""

import os
import sys


def imports(name: str) -> bool:
    if os.fork() == 0:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        try:
            __import__(name)
        except BaseException:
            os._exit(1)
        os._exit(0)
    return os.wait()[1] == 0


sys.path[0] = os.getcwd()
print(*[name for name in sys.argv[1:] if not imports(name)])
