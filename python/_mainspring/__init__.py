"""The agent that runs inside the interpreter. It is gone from `sys.modules` before a program begins."""
