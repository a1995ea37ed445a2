"""Conclusions, acknowledgements and references."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, evaluated


def conclusions(facts: Facts) -> Iterator[Part]:
    findings = (
        f"The {subject.shown.terms.reference} for {subject.cite('quantity')} is "
        f"{subject.cite('KCRV')}. {subject.cite('conclusion')}"
        for _, subject in evaluated(facts)
    )
    yield Part("conclusions", "Conclusions", "\n\n".join(findings))


def closing(facts: Facts) -> Iterator[Part]:
    yield Part("acknowledgements", "Acknowledgements", numbering="none")
    yield Part("references", "References", numbering="none", required=["references"])
