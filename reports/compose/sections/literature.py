"""The references that generated text can cite. Only those that are cited are listed."""

from reports.compose.facts import Facts
from reports.document import Text


def references(facts: Facts) -> dict[str, Text]:
    """By a name of lower-case letters, digits and hyphens."""
    return {}
