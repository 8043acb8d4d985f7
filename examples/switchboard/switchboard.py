"""A command line whose plugins register themselves by importing it."""

from collections.abc import Callable

COMMANDS: dict[str, Callable[[], str]] = {}


def command(function: Callable[[], str]) -> Callable[[], str]:
    COMMANDS[function.__name__] = function
    return function


def main() -> None:
    import plugins  # noqa: F401

    print("commands:", ", ".join(COMMANDS) or "none")


if __name__ == "__main__":
    main()
