"""Conclusions, acknowledgements and references."""

from collections.abc import Iterator

from estimators import Pattern
from reports.compose.facts import Facts
from reports.compose.sections.detail import has_many
from reports.compose.sections.part import Part, Subject, evaluated


def conclusions(facts: Facts) -> Iterator[Part]:
    findings = [_finding(subject, len(facts.measurands) > 1) for _, subject in evaluated(facts)]
    if findings and has_many(facts):
        findings = ["{{conclusion}}"]
    if findings and facts.pattern == Pattern.CIRCULATION:
        mean = "DoE" if facts.supports_cmc else "difference"
        findings.insert(0, f"An institute with several results is judged by their mean {mean}.")
    yield Part("conclusions", "Conclusions", "\n\n".join(findings))


def _finding(subject: Subject, several: bool) -> str:
    if subject.pattern != Pattern.ONE_VALUE:
        fit = "" if subject.pattern == Pattern.OWN_REFERENCE else f"{subject.cite('fit')} "
        return subject.opening(several) + fit + subject.cite("conclusion")
    return (
        f"The {subject.shown.terms.reference} for {subject.cite('quantity')} is "
        f"{subject.cite('KCRV')}. {subject.cite('conclusion')}"
    )


def closing(facts: Facts) -> Iterator[Part]:
    yield Part("acknowledgements", "Acknowledgements", numbering="none")
    yield Part("references", "References", numbering="none", required=["references"])
