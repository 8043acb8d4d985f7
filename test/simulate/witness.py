"""Runs main.py of the working folder, and says how it ended and which files of that folder executed."""

import os
import sys

root = os.getcwd()
executed = []


def audit(event, args):
    if event == "exec" and getattr(args[0], "co_name", "") == "<module>" and args[0].co_filename.startswith(root):
        executed.append(os.path.normpath(args[0].co_filename))


def outcome_of(error):
    frame, place = error.__traceback__, None
    while frame:
        if frame.tb_frame.f_code.co_filename.startswith(root):
            place = {"file": frame.tb_frame.f_code.co_filename, "line": frame.tb_lineno}
        frame = frame.tb_next
    return {"status": "fails", "exception": type(error).__name__, "message": str(error), **place}


def main():
    file = os.path.join(root, "main.py")
    sys.path[0], sys.argv = root, ["main.py"]
    script = sys.modules["__main__"] = type(sys)("__main__")
    script.__file__ = file
    outcome = {"status": "ok"}
    original = __builtins__.__import__
    with open(file) as source:
        code = compile(source.read(), file, "exec")
    sys.addaudithook(audit)
    try:
        exec(code, vars(script))
    except SystemExit:
        pass
    except Exception as error:
        outcome = outcome_of(error)
    __builtins__.__import__ = original
    sys.modules.pop("json", None)
    print(original("json").dumps({"outcome": outcome, "order": executed}))


main()
