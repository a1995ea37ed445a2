"""The reference values of one measurand, where each artefact or each result has its own."""

from collections.abc import Iterator

from comparisons.common.wording import listed
from estimators import Pattern
from reports.compose.facts import Facts
from reports.compose.sections.part import Subject, slug
from reports.document import Figure, Paragraph, join
from reports.exhibits.figures.patterns import reference_figures
from reports.exhibits.measurand import Evaluated


def artefact_slugs(evaluation: Evaluated) -> list[str]:
    names = [each["artefact"] or "" for each in evaluation["details"]["artefacts"]]
    return [f"artefact-{slug(name, names[:place])}" for place, name in enumerate(names)]


def plots(evaluation: Evaluated, subject: Subject) -> Iterator[Figure]:
    circulated = subject.pattern == Pattern.CIRCULATION
    names = artefact_slugs(evaluation) if circulated else ["results", "residuals"]
    return map(subject.figure, names, reference_figures(evaluation, subject.shown))


def response_units(facts: Facts, subject: Subject) -> Iterator[Paragraph]:
    nominated = facts.results("nominated", of=subject.facts.name)
    if units := sorted({result.response_unit for _, result in nominated} - {"", "1"}):
        yield Paragraph(join(f"The responses are in {listed(units)}."))


def text(evaluation: Evaluated, subject: Subject) -> str:
    table, name = subject.refer("reference"), subject.shown.terms.reference
    quantity, plot = subject.cite("quantity"), subject.refer("results-plot")
    if subject.pattern == Pattern.OWN_REFERENCE:
        return (
            f"{table} gives the {name} of each sample for {quantity}. {plot} sets the results "
            "beside them."
        )
    if subject.pattern == Pattern.REFERENCE_FUNCTION:
        return (
            f"{plot} shows the reference function for {quantity}, and "
            f"{subject.refer('coefficients')} gives its coefficients. "
            f"{subject.refer('residuals-plot')} shows the residuals. {subject.cite('fit')} "
            f"{table} gives the response to each standard, and the {name} that follows from it."
        )
    first, *others = (subject.refer(f"{each}-plot") for each in artefact_slugs(evaluation))
    drift = " and the drift" * (evaluation["options"]["drift"] == "linear")
    shown = (
        f"{first} {'to' if others[1:] else 'and'} {others[-1]} show" if others else f"{first} shows"
    )
    return f"{table} gives the {name}{drift} of each artefact for {quantity}. {shown} the results."
