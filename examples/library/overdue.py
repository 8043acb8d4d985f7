"""Imports loans first, which works."""

from library.loans import overdue_titles

if __name__ == "__main__":
    print("overdue:", *overdue_titles())
