"""The reporting workbook: made from a protocol, filled in by an institute, and read back."""

from comparisons.intake.content import Asked, Content


def write_workbook(asked: Asked, content: Content | None = None) -> bytes:
    """An .xlsx file, empty or filled in with an earlier version."""
    from comparisons.intake.workbook.writing import write  # openpyxl is slow to load

    return write(asked, content or Content())
