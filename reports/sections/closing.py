"""Conclusions, acknowledgements and references."""

from collections.abc import Iterator

from reports.facts import Facts
from reports.sections.opening import has_reference
from reports.sections.part import Part, subjects

_DECISION_TREE = (
    "Possolo, Koepke, Newton and Winchester (2021). "
    "[doi:10.6028/jres.126.007](https://doi.org/10.6028/jres.126.007)"
)


def closing(facts: Facts) -> Iterator[Part]:
    conclusions = (
        f"For {subject.cite('name')}, {subject.cite('consistent')} results agree with the "
        f"reference value of {subject.cite('KCRV')}. "
        f"Those that do not: {subject.cite('inconsistent')}."
        for subject in subjects(facts)
        if has_reference(subject)
    )
    references = ["{{source}}"] if facts.source else []
    if any(each.adopted and each.adopted["decision_tree"] for each in facts.measurands):
        references.append(f"The decision tree: {_DECISION_TREE}")
    listing = "\n".join(f"{number}. {text}" for number, text in enumerate(references, 1))
    yield Part("conclusions", "Conclusions", "\n\n".join(conclusions))
    yield Part("acknowledgements", "Acknowledgements", numbering="none")
    yield Part("references", "References", listing, numbering="none")
