"""The live figures that prose can cite, by name."""

from collections import Counter
from collections.abc import Iterator

from comparisons.common.wording import counted, listed
from estimators.rounding import format_difference, format_fixed, format_p, format_uncertainty
from reports.compose.facts import Facts, Participant
from reports.compose.sections.part import Subject, subjects
from reports.compose.sections.participants import SHORT_STATUS
from reports.document import Text, join
from reports.document.prose import citation_name
from reports.exhibits.figures.equivalence import agrees_only_with_dark
from reports.exhibits.measurand import Row
from reports.exhibits.quantities import in_a_sentence
from reports.exhibits.tables.wording import (
    reference_uncertainty,
    reference_value,
    share_included,
    share_that_agrees,
)


def citations(facts: Facts) -> dict[str, Text]:
    reporting = {each.acronym: each for each, _ in facts.results("nominated")}
    figures = {
        "code": facts.code,
        "title": facts.title,
        "source": facts.source.partition("\n\n")[0],
        "source in full": " ".join(facts.source.split()),
        "working groups": listed(facts.groups),
        "coordinating institutes": listed(facts.coordinating_institutes),
        "pilot study": facts.pilot_code,
        "measurands": listed(each.name for each in facts.measurands),
        "participants": listed(each.acronym for each in facts.participants),
        "number of participants": counted(len(facts.participants), "institute"),
        "number that reported": counted(len(reporting), "institute"),
        "those that reported": _by_status(list(reporting.values())),
        "quantities": listed(in_a_sentence(each.name) for each in facts.measurands),
    }
    for subject in subjects(facts):
        figures |= {f"{subject.facts.name}: {name}": text for name, text in _of(subject)}
    return {citation_name(name): join(text) for name, text in figures.items() if text}


def _by_status(participants: list[Participant]) -> str:
    """Such as "8 national metrology institutes (NMIs) and 1 designated institute (DI)"."""
    statuses = Counter(each.status for each in participants)
    if not statuses or not statuses.keys() <= SHORT_STATUS.keys():
        return counted(len(participants), "institute")
    return listed(
        f"{counted(number, status.lower())} ({short}{'s' * (number > 1)})"
        for status, short in SHORT_STATUS.items()
        if (number := statuses[status])
    )


def _consistency(rows: list[Row], subject: Subject) -> Iterator[str]:
    """Sentences on the results that agree with the reference value, and by what they do."""
    verdict, name = subject.shown.verdict, subject.shown.terms.reference
    judged = [row["consistent"] for row in rows if row["consistent"] is not None]
    if len(judged) < 2:
        yield f"The result is {'' if all(judged) else 'not '}{verdict} with the {name}." * len(
            judged
        )
    elif all(judged):
        yield f"All {len(judged)} results are {verdict} with the {name}."
    else:
        some = f"{sum(judged) or 'none'} {'is' if sum(judged) < 2 else 'are'}"
        yield f"Of the {len(judged)} results, {some} {verdict} with the {name}."
    for cause, chosen in (
        ("if the dark uncertainty is counted", list(filter(agrees_only_with_dark, rows))),
        (f"if the uncertainty of the {name} is counted", _agreeing_through("reference", rows)),
        ("because the model enlarges the stated uncertainty", _agreeing_through("dof", rows)),
    ):
        if chosen:
            yield f"For {listed(row['laboratory'] for row in chosen)}, this is so only {cause}."


def _not_consistent(rows: list[Row], subject: Subject) -> Iterator[str]:
    if names := [row["laboratory"] for row in rows if row["consistent"] is False]:
        results, are = ("results", "are") if len(names) > 1 else ("result", "is")
        yield f"The {results} of {listed(names)} {are} not {subject.shown.verdict}."


def _agreeing_through(cause: str, rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.get("agrees_only_through") == cause]


def _provisos(rows: list[Row]) -> Iterator[str]:
    def names(cause: str) -> str:
        return listed(row["laboratory"] for row in _agreeing_through(cause, rows))

    if with_dark := listed(row["laboratory"] for row in rows if agrees_only_with_dark(row)):
        yield f"{with_dark} only if the dark uncertainty is counted"
    if through_reference := names("reference"):
        yield f"{through_reference} only because the reference value is so uncertain"
    if through_dof := names("dof"):
        yield f"{through_dof} only because the model enlarges the stated uncertainty"


def _of(subject: Subject) -> Iterator[tuple[str, str]]:
    yield "name", subject.facts.name
    yield "quantity", in_a_sentence(subject.facts.name)
    yield "unit", subject.facts.unit
    yield "results", counted(len(subject.shown.reported), "result")
    if not (evaluation := subject.evaluation):
        return

    def quantity(number: str) -> str:
        return f"{number}\u00a0{subject.facts.unit}".strip()

    rows = evaluation["results"]
    yield "KCRV", quantity(reference_value(evaluation))
    yield "u", quantity(reference_uncertainty(evaluation))
    yield "U", quantity(reference_uncertainty(evaluation, 2))
    if dark := evaluation["dark_uncertainty"]:
        yield "tau", quantity(format_uncertainty(dark["value"]))
    yield "included", share_included(rows)
    yield "method", evaluation["title"]
    yield "chi squared", format_fixed(evaluation["diagnostics"]["chi_squared"])
    yield "chi squared p", format_p(evaluation["diagnostics"]["chi_squared_p"])
    yield "Birge ratio", format_fixed(evaluation["diagnostics"]["birge_ratio"])
    yield "consistent", (share := share_that_agrees(row["consistent"] for row in rows))
    # A whole sentence, since its bracket has to come and go with the data.
    provisos = "; ".join(_provisos(rows))
    proviso = f" ({provisos})" if provisos else ""
    yield (
        "agreement",
        f"Within their expanded uncertainties, {share} results agree with it{proviso}.",
    )
    sentences = list(filter(None, _consistency(rows, subject))) or ["No result can be judged."]
    yield "count", sentences[0]
    yield "consistency", " ".join(sentences)
    yield "conclusion", " ".join([*sentences, *_not_consistent(rows, subject)])
    for name, chosen in (
        ("inconsistent", [row for row in rows if row["consistent"] is False]),
        ("excluded", [row for row in rows if not row["included"]]),
        ("consistent with tau", [row for row in rows if agrees_only_with_dark(row)]),
    ):
        yield name, listed(row["laboratory"] for row in chosen) or "none"
    for row in rows:
        if row["doe"] is not None:
            u = evaluation["reference"]["standard_uncertainty"]
            d, expanded = format_difference(row["doe"], row["doe_expanded"], u)
            yield f"d of {row['laboratory']}", quantity(d)
            yield f"U(d) of {row['laboratory']}", quantity(expanded)
