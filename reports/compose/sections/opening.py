"""The summary and the introduction."""

from collections.abc import Iterator

from estimators import Pattern
from reports.compose.facts import Facts, Measurand
from reports.compose.sections.detail import has_many
from reports.compose.sections.part import Part, Subject, day, digits, evaluated, table
from reports.document import Column
from reports.exhibits.terms import terms_for

_REFERENCES: dict[str, str] = {
    Pattern.CIRCULATION: "The {1} were fitted to the results by least squares, for each artefact.",
    Pattern.OWN_REFERENCE: "Each institute measured a sample that has its own {0}.",
    Pattern.REFERENCE_FUNCTION: "Each institute sent in a standard, and the coordinator measured "
    "the response to each. A function that was fitted to these gives each standard its {0}.",
}


def summary(facts: Facts) -> Iterator[Part]:
    opening = (
        f"In the {terms_for(facts.kind).comparison} {{{{code}}}}, “{{{{title}}}}”, "
        "{{those that reported}} reported results for {{quantities}}."
    )
    found = evaluated(facts)
    findings = [_finding(subject, not n) for n, (_, subject) in enumerate(found)]
    if found and facts.pattern:
        findings = [*_of_a_pattern(facts, [subject for _, subject in found])]
    credit = "\n\n{{source in full}}" if facts.source else ""
    yield Part("summary", "Summary", "\n".join([opening, *findings]) + credit, numbering="none")


def _finding(subject: Subject, first: bool) -> str:
    terms = subject.shown.terms
    return (
        f"The {terms.defined() if first else terms.reference} for {subject.cite('quantity')} is "
        f"{subject.cite('KCRV')}, with a standard uncertainty of {subject.cite('u')}. "
        f"{subject.cite('consistency')}"
    )


def _of_a_pattern(facts: Facts, subjects: list[Subject]) -> Iterator[str]:
    if facts.loops:
        yield "{{circulation}}"
    terms = subjects[0].shown.terms
    yield _REFERENCES[facts.pattern].format(terms.defined(), terms.defined(plural=True))
    if has_many(facts):
        yield "{{consistency}}"
        return
    for subject in subjects:
        yield subject.opening(len(facts.measurands) > 1) + subject.cite("consistency")


def introduction(facts: Facts) -> Iterator[Part]:
    terms = terms_for(facts.kind)
    sentences = [f"The {terms.comparison} {{{{code}}}} was organised by {{{{working groups}}}}."]
    if facts.coordinating_institutes:
        sentences.append("It was coordinated by {{coordinating institutes}}.")
    if facts.pilot_laboratory:
        sentences.append("The pilot laboratory was {{pilot laboratory}}.")
    if facts.supports_cmc:
        sentences.append(
            "It gives the degrees of equivalence (DoEs) of the participants’ results, as evidence "
            "for the calibration and measurement capabilities (CMCs) of national metrology "
            "institutes (NMIs) and designated institutes (DIs)."
        )
    else:
        sentences.append(
            "It shows how well the participants’ results agree. It gives no degrees of equivalence."
        )
    if facts.pilot_code:
        sentences.append(
            "The pilot study {{pilot study}} ran in parallel. Its results do not enter the "
            f"{terms.in_full}."
        )
    timeline = table(
        "timeline-table",
        f"Timeline of {facts.code}",
        ["Date", "Event"],
        ([day(each.on), each.what] for each in facts.timeline),
    )
    measurands = table(
        "measurands-table",
        f"Measurands of {facts.code}",
        [
            "Measurand",
            Column.numbers(facts.nominal_quantity or "Nominal value"),
            "Unit",
            "Expected range",
        ],
        (
            [each.name, digits(each.nominal), each.unit, expected_range(each)]
            for each in facts.measurands
        ),
    )
    listed = len(facts.measurands) > 1 or any(map(expected_range, facts.measurands))
    one = "" if listed else "The measurand is {{quantities}}." * bool(facts.measurands)
    parts = [
        Part("timeline", "Timeline", blocks=[timeline]),
        Part("measurands", "Measurands", one, [measurands], spare=[measurands.key] * (not listed)),
    ]
    yield Part("introduction", "Introduction", "\n".join(sentences), parts=parts)


def expected_range(measurand: Measurand) -> str:
    low, high = digits(measurand.expected_low), digits(measurand.expected_high)
    if low and high:
        return f"{low} to {high}"
    return f"from {low}" if low else f"up to {high}" if high else ""
