"""How the PDF and the Word file lay a document's chapters out."""

from itertools import pairwise, takewhile

from comparisons.common.wording import listed
from reports.document import Document, Section


def front_matter(document: Document) -> tuple[Section, ...]:
    """The unnumbered chapters that stand before the contents."""
    return tuple(takewhile(lambda section: section.numbering == "none", document.sections))


def on_new_pages(document: Document) -> list[str]:
    """The keys of the chapter after the contents, and of the first in each run of appendices."""
    body = document.sections[len(front_matter(document)) :]
    return [section.key for section in body[:1]] + [
        section.key
        for before, section in pairwise(body)
        if section.numbering == "appendix" != before.numbering
    ]


def credits_of(document: Document) -> list[str]:
    """For the title page: the working groups, and who coordinated."""
    lines = list(document.groups)
    if document.coordinated_by:
        lines.append(f"Coordinated by {listed(document.coordinated_by)}")
    return lines
