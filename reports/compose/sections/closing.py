"""Conclusions, acknowledgements and references."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.opening import has_reference
from reports.compose.sections.part import Part, Subject, subjects

_DECISION_TREE = (
    "Possolo, Koepke, Newton and Winchester (2021). "
    "[doi:10.6028/jres.126.007](https://doi.org/10.6028/jres.126.007)"
)


def closing(facts: Facts) -> Iterator[Part]:
    conclusions = (_conclusion(subject) for subject in subjects(facts) if has_reference(subject))
    references = ["{{source}}"] if facts.source else []
    if any(each.adopted and each.adopted["decision_tree"] for each in facts.measurands):
        references.append(f"The decision tree: {_DECISION_TREE}")
    listing = "\n".join(f"{number}. {text}" for number, text in enumerate(references, 1))
    yield Part("conclusions", "Conclusions", "\n\n".join(conclusions))
    yield Part("acknowledgements", "Acknowledgements", numbering="none")
    yield Part("references", "References", listing, numbering="none")


def _conclusion(subject: Subject) -> str:
    value = f"The reference value for {subject.cite('name')} is {subject.cite('KCRV')}."
    rows = subject.facts.adopted["results"] if subject.facts.adopted else []
    if any(row["consistent"] is False for row in rows):
        return (
            f"{value} {subject.cite('agreement')} Not in agreement: {subject.cite('inconsistent')}."
        )
    return f"{value} {subject.cite('agreement')}"
