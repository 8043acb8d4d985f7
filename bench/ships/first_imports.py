"""Imports each module named on the command line in a process of its own, and prints those that fail as JSON."""

import json
import os
import sys


def failure_of(name: str) -> str:
    """The name of a module that is missing, or else the error's. Empty if the import works."""
    reader, writer = os.pipe()
    if os.fork() == 0:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        try:
            __import__(name)
        except BaseException as error:
            cause = error.__context__ if isinstance(error.__context__, ModuleNotFoundError) else error
            missing = cause.name if isinstance(cause, ModuleNotFoundError) else None
            os.write(writer, (f"missing {missing}" if missing else type(error).__name__).encode())
        os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        failure = pipe.read()
    os.wait()
    return failure


sys.path[0] = os.getcwd()
failures = {name: failure_of(name) for name in sys.argv[1:]}
print(json.dumps({name: failure for name, failure in failures.items() if failure}))
