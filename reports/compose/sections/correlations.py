"""The correlations that were stated, and what the evaluation made of them."""

from collections.abc import Iterator

from estimators import Pattern
from reports.compose.sections.formulas.passage import words
from reports.compose.sections.part import Subject
from reports.document import Block
from reports.exhibits.measurand import Evaluated, is_fitted
from reports.exhibits.tables.patterns import correlations_table

_IN_THE_FIT = (
    "They enter the covariances of the fit, and so count in the reference value and in every "
    "*U*(*d*)."
)
_IN_PAIRS = (
    "They count only where two results are compared with each other. The reference value and "
    "each result’s *U*(*d*) make no use of them."
)


def correlations(evaluation: Evaluated, subject: Subject) -> Iterator[Block]:
    if not (stated := correlations_table(evaluation, subject.shown)):
        return
    stated = subject.table(stated)
    fitted = is_fitted(evaluation) and subject.pattern != Pattern.OWN_REFERENCE
    said = f"[#{stated.key}] lists the correlations that were stated between results. "
    yield words(said + (_IN_THE_FIT if fitted else _IN_PAIRS), subject.shown.terms)
    yield stated
