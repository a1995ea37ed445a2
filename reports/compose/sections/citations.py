"""The live figures that prose can cite, by name."""

from collections import Counter
from collections.abc import Iterator

from comparisons.common.wording import counted, listed
from estimators import Pattern
from estimators.evaluation import rows_set_aside
from estimators.rounding import format_difference, format_fixed, format_p, format_uncertainty
from reports.compose.facts import Facts, Participant
from reports.compose.sections import pattern_citations
from reports.compose.sections.detail import has_many
from reports.compose.sections.institutes import results_by_institute, standings
from reports.compose.sections.part import Subject, subjects
from reports.compose.sections.participants import SHORT_STATUS
from reports.document import Text, join
from reports.document.prose import citation_name
from reports.exhibits.figures.equivalence import agrees_only_with_dark
from reports.exhibits.measurand import Evaluated, Row, name_of, reference_of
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
    if has_many(facts):
        figures["quantities"] = counted(len(facts.measurands), "measurand")
    if facts.pattern:
        figures |= pattern_citations.of_the_comparison(facts)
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


def _count(evaluation: Evaluated, subject: Subject) -> Iterator[str]:
    """How many agree with the reference value: results, or in a circulation institutes."""
    verdict, name = subject.shown.verdict, subject.shown.terms.reference
    judged = [row["consistent"] for row in standings(evaluation) if row["consistent"] is not None]
    noun, of_one, of_many = "result", f"the {name}", f"the {name}"
    if subject.pattern == Pattern.CIRCULATION:
        noun, of_one, of_many = "institute", f"the {name}s", f"the {name}s"
    elif subject.pattern != Pattern.ONE_VALUE:
        of_one, of_many = f"its {name}", f"their {name}s"
    if len(judged) == 1:
        yield f"The {noun} is {'' if all(judged) else 'not '}{verdict} with {of_one}."
    elif judged and all(judged):
        yield f"All {len(judged)} {noun}s are {verdict} with {of_many}."
    elif judged:
        are, theirs = ("is", of_one) if sum(judged) < 2 else ("are", of_many)
        some = f"{sum(judged) or 'none'} {are}"
        yield f"Of the {len(judged)} {noun}s, {some} {verdict} with {theirs}."


def _consistency(evaluation: Evaluated, subject: Subject) -> Iterator[str]:
    """Sentences on the results that agree with the reference value, and by what they do."""
    yield from _count(evaluation, subject)
    name, rows = subject.shown.terms.reference, _judged(evaluation)
    for cause, chosen in (
        ("if the dark uncertainty is counted", list(filter(agrees_only_with_dark, rows))),
        (f"if the uncertainty of the {name} is counted", _agreeing_through("reference", rows)),
        ("because the model enlarges the stated uncertainty", _agreeing_through("dof", rows)),
    ):
        if chosen:
            yield f"For {listed(row['laboratory'] for row in chosen)}, this is so only {cause}."


def _judged(evaluation: Evaluated) -> list[Row]:
    """The results whose verdict is that of their institute."""
    return [own[0] for own in results_by_institute(evaluation).values() if len(own) == 1]


def _not_consistent(evaluation: Evaluated, subject: Subject) -> Iterator[str]:
    verdict = subject.shown.verdict
    names = [row["laboratory"] for row in standings(evaluation) if row["consistent"] is False]
    results, are = ("results", "are") if len(names) > 1 else ("result", "is")
    if names:
        whose = "" if subject.pattern == Pattern.CIRCULATION else f"The {results} of "
        yield f"{whose}{listed(names)} {are} not {verdict}."
    rows = (row for row in evaluation["results"] if row["laboratory"] not in names)
    if single := [name_of(row) for row in rows if row["consistent"] is False]:
        are = "are" if len(single) > 1 else "is"
        yield f"Among the single results of the others, {listed(single)} {are} not {verdict}."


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

    rows, quantity, of_institutes = evaluation["results"], subject.quantity, standings(evaluation)
    if evaluation["reference"]["value"] is not None:
        yield "KCRV", quantity(reference_value(evaluation))
        yield "u", quantity(reference_uncertainty(evaluation))
        yield "U", quantity(reference_uncertainty(evaluation, 2))
    if subject.pattern != Pattern.ONE_VALUE:
        yield from pattern_citations.references(evaluation, subject)
        yield from pattern_citations.means(evaluation, subject)
    if dark := evaluation["dark_uncertainty"]:
        yield "tau", quantity(format_uncertainty(dark["value"]))
    yield "included", share_included(evaluation)
    yield "method", evaluation["title"]
    yield "chi squared", format_fixed(evaluation["diagnostics"]["chi_squared"])
    yield "chi squared p", format_p(evaluation["diagnostics"]["chi_squared_p"])
    yield "Birge ratio", format_fixed(evaluation["diagnostics"]["birge_ratio"])
    yield "consistent", (share := share_that_agrees(row["consistent"] for row in of_institutes))
    # A whole sentence, since its bracket has to come and go with the data.
    provisos = "; ".join(_provisos(rows))
    proviso = f" ({provisos})" if provisos else ""
    if subject.pattern == Pattern.ONE_VALUE:
        said = f"Within their expanded uncertainties, {share} results agree with it{proviso}."
        yield "agreement", said
    sentences = list(_consistency(evaluation, subject)) or ["No result can be judged."]
    yield "count", sentences[0]
    yield "consistency", " ".join(sentences)
    yield "conclusion", " ".join([*sentences, *_not_consistent(evaluation, subject)])
    for name, chosen in (
        ("inconsistent", [row for row in of_institutes if row["consistent"] is False]),
        ("excluded", [row for row in (*rows, *rows_set_aside(evaluation)) if not row["included"]]),
        ("consistent with tau", [row for row in rows if agrees_only_with_dark(row)]),
    ):
        yield name, listed(map(name_of, chosen)) or "none"
    for row in rows:
        if row["doe"] is not None:
            u = reference_of(row, evaluation)[1]
            d, expanded = format_difference(row["doe"], row["doe_expanded"], u)
            yield f"d of {name_of(row)}", quantity(d)
            yield f"U(d) of {name_of(row)}", quantity(expanded)
