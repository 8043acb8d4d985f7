"""Prints the day's sales."""

from .tax import with_tax

SALES = {"tea": 400, "scones": 900}


def main() -> None:
    for item, cents in SALES.items():
        print(f"{item:8}{with_tax(cents) / 100:6.2f}")


if __name__ == "__main__":
    main()
