RATE_PERCENT = 7


def with_tax(cents: int) -> int:
    return cents * (100 + RATE_PERCENT) // 100
