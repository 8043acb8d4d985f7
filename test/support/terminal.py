"""Drives a command through a pseudo-terminal: terminal.py STEPS COMMAND...

STEPS is a JSON list of [text to wait for, text to type]. Prints the screen and the exit status as JSON.
"""

from __future__ import annotations

import json
import os
import pty
import select
import signal
import sys

PATIENCE_SECONDS = 60


def read_some(terminal: int) -> bytes:
    if not select.select([terminal], [], [], PATIENCE_SECONDS)[0]:
        raise TimeoutError
    try:
        return os.read(terminal, 65536)
    except OSError:  # Linux reports a closed terminal as an error.
        return b""


def main() -> None:
    pid, terminal = pty.fork()
    if pid == 0:
        os.execv(sys.argv[2], sys.argv[2:])
    screen, seen = b"", 0
    try:
        for awaited, typed in json.loads(sys.argv[1]):
            while awaited.encode() not in screen[seen:] and (chunk := read_some(terminal)):
                screen += chunk
            seen = screen.index(awaited.encode(), seen) + len(awaited.encode())
            os.write(terminal, typed.encode())
        while chunk := read_some(terminal):
            screen += chunk
    except (TimeoutError, ValueError):
        os.killpg(pid, signal.SIGKILL)
        sys.exit(f"the terminal never showed what was awaited:\n{screen.decode()}")
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    print(json.dumps({"screen": screen.decode().replace("\r\n", "\n"), "status": status}))


if __name__ == "__main__":
    main()
