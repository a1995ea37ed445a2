"""How much input is accepted."""

from comparisons.intake.faults import InputError

FILE_BYTES = 25_000_000
UNPACKED_BYTES = 100_000_000
ROWS = 100_000
COLUMNS = 256
CELLS = 2_000_000
SHEETS = 100
TABLES = 250  # below each other in one sheet
CELL_LENGTH = 32_767  # what a spreadsheet cell holds
NAME_LENGTH = 200
FAULTS = 200


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {FILE_BYTES // 10**6} MB.")


def check_results(count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"One evaluation takes at most {limit} results. The table has more.")


def check_count(count: int, limit: int, things: str, stated: int = 0) -> None:
    """`stated` is the limit as the user knows it, where the count is only a sign of passing it."""
    if count > limit:
        most = f"{stated or limit:,}".replace(",", " ")
        raise InputError(
            f"The file has more than the limit of {most} {things}. "
            "Copy only the table into a new file."
        )
