"""What a program can ask of `mainspring run`, which makes this module importable."""

import sys

__all__ = ["real_name"]


def real_name() -> "str | None":
    """The main module's name, with its package, such as "shop.report" for `shop/report.py`.

    For an entry point, it is the module of the function. It is None where main has no name, as under `-c`.
    """
    for finder in sys.meta_path:
        name = getattr(finder, "real_name_of_main", None)
        if isinstance(name, str):
            return name
    spec = getattr(sys.modules["__main__"], "__spec__", None)
    return None if spec is None else str(spec.name)
