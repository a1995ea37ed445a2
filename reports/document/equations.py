"""Equations in LaTeX notation."""

import re


def fault_in(latex: str) -> str:
    """Why it cannot be set in every format, or nothing."""
    opened, closed = (len(re.findall(rf"(?<!\\)\{brace}", latex)) for brace in "{}")
    return "" if opened == closed else "Its braces do not match."
