"""The live figures of a comparison that has no single reference value."""

from collections.abc import Iterator

from comparisons.common.wording import counted, listed
from estimators import Pattern
from estimators.rounding import format_uncertainty, format_value
from reports.compose.facts import Facts
from reports.compose.sections.institutes import judged_by_institute, standings
from reports.compose.sections.part import Subject, evaluated
from reports.exhibits.measurand import Evaluated, Row, name_of
from reports.exhibits.tables.patterns import mean_in_digits


def of_the_comparison(facts: Facts) -> Iterator[tuple[str, str]]:
    yield "pilot laboratory", facts.pilot_laboratory
    if facts.loops:
        artefacts = [each for loop in facts.loops for each in loop.artefacts]
        yield "artefacts", listed(each.name for each in artefacts)
        yield "number of artefacts", counted(len(artefacts), "artefact")
        loops = "one loop" if len(facts.loops) == 1 else f"{len(facts.loops)} loops"
        said = f"The {'artefact' if len(artefacts) == 1 else 'artefacts'} travelled in {loops}"
        if facts.pilot_laboratory:
            said += f", with {facts.pilot_laboratory} as the pilot laboratory"
        yield "circulation", f"{said}."
    if found := evaluated(facts):
        yield from _over_all_measurands(found)


def _over_all_measurands(found: list[tuple[Evaluated, Subject]]) -> Iterator[tuple[str, str]]:
    shown, judged = found[0][1].shown, judged_by_institute(found)
    apart = {name: sum(not row["consistent"] for _, row in own) for name, own in judged.items()}
    total, what = sum(map(len, judged.values())), "DoEs" if shown.supports_cmc else "differences"
    said = "No result can be judged."
    if total:
        agreeing = total - sum(apart.values())
        said = (
            f"Of the {total} {what}, one for each institute and measurand, "
            f"{'all' if agreeing == total else agreeing or 'none'} "
            f"{'is' if agreeing < 2 else 'are'} within the expanded uncertainty."
        )
    yield "consistency", said
    if others := [f"{name} ({n} of {len(judged[name])})" for name, n in apart.items() if n]:
        said += f" Those that are not belong to {listed(others)}."
    yield "conclusion", said


def references(evaluation: Evaluated, subject: Subject) -> Iterator[tuple[str, str]]:
    """Of each artefact, or else of each result."""
    quantity, details = subject.quantity, evaluation["details"] or {}
    own = [
        (name_of(row), row["reference_value"], row["reference_uncertainty"])
        for row in evaluation["results"]
    ]
    if subject.pattern == Pattern.CIRCULATION:
        artefacts = details["artefacts"]
        own = [(e["artefact"], e["value"], e["standard_uncertainty"]) for e in artefacts]
        for each in (each for each in artefacts if each["slope"] is not None):
            name, slope, u = each["artefact"], each["slope"], each["slope_uncertainty"]
            yield f"drift of {name}", f"{quantity(format_value(slope, u))} per year"
            yield f"u(drift) of {name}", f"{quantity(format_uncertainty(u))} per year"
        yield "fit", _drift(artefacts)
    for name, value, u in own:
        yield f"KCRV of {name}", quantity(format_value(value, u))
        yield f"u of {name}", quantity(format_uncertainty(u))
    if subject.pattern == Pattern.REFERENCE_FUNCTION:
        verdict = "fits" if details["fits"] else "does not fit"
        yield "fit", f"The reference function {verdict} the included standards."


def _drift(artefacts: list[Row]) -> str:
    if artefacts[0]["slope"] is None:
        return "No drift was fitted."
    clear = [e["artefact"] for e in artefacts if abs(e["slope"]) > 2 * e["slope_uncertainty"]]
    if not clear:
        return "No drift is larger than its expanded uncertainty."
    return f"For {listed(clear)}, the drift is larger than its expanded uncertainty."


def means(evaluation: Evaluated, subject: Subject) -> Iterator[tuple[str, str]]:
    """Of the institutes that have several results."""
    for each in (each for each in standings(evaluation) if each.get("results", 1) > 1):
        d, expanded = mean_in_digits(each, evaluation)
        yield f"d of {each['laboratory']}", subject.quantity(d)
        yield f"U(d) of {each['laboratory']}", subject.quantity(expanded)
