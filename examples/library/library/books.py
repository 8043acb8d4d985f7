import library.loans


class Book:
    def __init__(self, title: str) -> None:
        self.title = title

    def is_out(self) -> bool:
        return self.title in library.loans.DAYS_OUT
