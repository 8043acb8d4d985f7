"""The interpreter's half of the Node API. src/runtime is the other half.

These modules import only what is built in or loaded at start-up, and import each other only at the top of a file:
by the time that a request arrives, `sys.path` and `sys.modules` belong to the user.
"""
