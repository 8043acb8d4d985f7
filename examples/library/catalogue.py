"""Imports books first, which crashes."""

from library.books import Book

if __name__ == "__main__":
    print("Emma is out:", Book("Emma").is_out())
