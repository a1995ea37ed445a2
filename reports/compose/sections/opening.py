"""The summary and the introduction."""

from collections.abc import Iterator

from reports.compose.facts import Facts, Measurand
from reports.compose.sections.part import Part, Subject, day, digits, subjects, table


def summary(facts: Facts) -> Iterator[Part]:
    opening = "In {{code}}, “{{title}}”, {{number that reported}} reported on {{measurands}}."
    findings = [_finding(subject) for subject in subjects(facts) if has_reference(subject)]
    credit = "\n\n{{source in full}}" if facts.source else ""
    yield Part("summary", "Summary", "\n".join([opening, *findings]) + credit, numbering="none")


def has_reference(subject: Subject) -> bool:
    adopted = subject.facts.adopted
    return bool(adopted and adopted["reference"]["value"] is not None)


def _finding(subject: Subject) -> str:
    return (
        f"The reference value for {subject.cite('name')} is {subject.cite('KCRV')}, with a "
        f"standard uncertainty of {subject.cite('u')}. {subject.cite('agreement')}"
    )


def introduction(facts: Facts) -> Iterator[Part]:
    sentences = ["{{code}} was organised by {{working groups}}."]
    if facts.coordinating_institutes:
        sentences.append("It was coordinated by {{coordinating institutes}}.")
    sentences.append(
        "Each participant measured samples of one material, and the results are compared with a "
        "reference value."
    )
    if facts.pilot_code:
        sentences.append(
            "The pilot study {{pilot study}} ran on the same samples. Its results do not enter the "
            "reference value."
        )
    timeline = table(
        "timeline-table",
        "Timeline",
        ["Date", "Event"],
        ([day(each.on), each.what] for each in facts.timeline),
    )
    measurands = table(
        "measurands-table",
        "Measurands",
        ["Measurand", "Unit", "Expected range"],
        ([each.name, each.unit, _expected(each)] for each in facts.measurands),
    )
    parts = [
        Part("timeline", "Timeline", blocks=[timeline]),
        Part("measurands", "Measurands", blocks=[measurands]),
    ]
    yield Part("introduction", "Introduction", "\n".join(sentences), parts=parts)


def _expected(measurand: Measurand) -> str:
    low, high = digits(measurand.expected_low), digits(measurand.expected_high)
    if low and high:
        return f"{low} to {high}"
    return f"from {low}" if low else f"up to {high}" if high else ""
