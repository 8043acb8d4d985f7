from switchboard import command


@command
def sales() -> str:
    return "putting you through to sales"


@command
def repairs() -> str:
    return "putting you through to repairs"
