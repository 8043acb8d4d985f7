from library.books import Book

DAYS_OUT = {"Middlemarch": 40, "Emma": 3}


def overdue_titles() -> list[str]:
    return [Book(title).title for title, days in DAYS_OUT.items() if days > 21]
