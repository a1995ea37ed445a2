"""Long decimals in groups of three. Only what is shown has them: nothing is stored so."""

import re
from dataclasses import replace

from .rewriting import rewritten
from .structure import Document
from .table import DIGIT_GAP
from .text import Run, Text

_LONG = re.compile(r"\.\d{5}")
_ADDRESS_OR_DECIMAL = re.compile(
    r"(?:\b10\.\d{4,9}/|://|\bwww\.|\b(?i:doi|arxiv):? ?|@)\S+"
    # Not within a name or a longer code, such as v1.23456 or 1.23456.7.
    r"|(?<![\w.])(?P<whole>\d+\.)(?P<places>\d{5,})(?!\d|\.\d|\.[a-z]|[_@])"
)


def with_grouped_digits(document: Document) -> Document:
    """The document as every format shows it. One that does not group its digits is unchanged."""
    return rewritten(document, grouped) if document.groups_digits else document


def grouped(text: Text) -> Text:
    return tuple(map(_run, text))


def _run(run: Run) -> Run:
    if run.footnote:
        return replace(run, footnote=grouped(run.footnote))
    if not _LONG.search(run.text) or run.link or run.code or run.math or run.target:
        return run
    return replace(run, text=_ADDRESS_OR_DECIMAL.sub(_in_threes, run.text))


def _in_threes(found: re.Match[str]) -> str:
    if not found["places"]:
        return found[0]
    return found["whole"] + DIGIT_GAP.join(re.findall(r"\d{1,3}", found["places"]))
