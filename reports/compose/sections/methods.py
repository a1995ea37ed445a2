"""How the participants measured."""

from collections.abc import Iterator

from comparisons.intake.content import ReportedResult
from estimators import EvaluationError
from estimators.material import moisture
from reports.compose.facts import Facts
from reports.compose.pattern_words import words_for
from reports.compose.sections.detail import has_many
from reports.compose.sections.part import Part, figure, slug, table
from reports.document import Block, Column, Table
from reports.exhibits.figures.material import moisture_figure
from reports.exhibits.tables.material import moisture_table

_LARGEST_SOURCES = 3
_QUESTIONS_A_TABLE = 4
_KINDS = ("nominated", "information")


def methods(facts: Facts) -> Iterator[Part]:
    techniques = by_institute(
        facts,
        "methods-table",
        "Methods of measurement",
        technique="Technique",
        calibration="Calibration",
    )
    traced = any(result.reported.traceability for _, result in facts.results(*_KINDS))
    calibrant = words_for(facts.pattern).calibrant
    calibrants = by_institute(
        facts,
        "calibrants-table",
        f"{calibrant}s" + " and their traceability" * traced,
        calibrant=calibrant,
        traceability="Traceability",
    )
    controls = by_institute(
        facts, "quality-control-table", "Quality control", quality_control="Quality control"
    )
    count, sources = _count(facts), _sources(facts)
    dry_mass = Part("dry-mass", "Dry mass", blocks=_dry_mass(facts))
    parts = [
        Part("techniques", "Techniques", blocks=[techniques, count], spare=[count.key]),
        Part("calibrants", f"{calibrant}s and traceability", blocks=[calibrants]),
        Part("quality-control", "Quality control", blocks=[controls]),
        Part("questions", "The protocol’s questions", blocks=_answers(facts)),
        Part(
            "uncertainty-sources",
            "Largest sources of uncertainty",
            blocks=[sources],
            spare=[sources.key] * has_many(facts),
        ),
        *[dry_mass] * bool(dry_mass.blocks or not facts.pattern),
    ]
    yield Part("methods", "Methods of measurement", parts=parts)


def by_institute(facts: Facts, key: str, caption: str, **headings: str) -> Table:
    """One row for all the measurands that an institute treated alike."""
    alike: dict[tuple[str, ...], list[str]] = {}
    several = len(facts.measurands) > 1
    for participant, result in facts.results(*_KINDS):
        answers = [getattr(result.reported, name) for name in headings]
        if any(answers):
            name = result.reported.measurand + " (for information)" * (result.kind != "nominated")
            alike.setdefault((participant.acronym, *answers), []).append(name)
            several |= result.kind != "nominated"
    rows = (
        [acronym, which_measurands(facts, names) * several, *answers]
        for (acronym, *answers), names in alike.items()
    )
    return table(key, caption, ["Institute", "Measurands", *headings.values()], rows)


def which_measurands(facts: Facts, names: list[str]) -> str:
    if facts.pattern:  # which may have several results for each
        names = list(dict.fromkeys(names))
    if has_many(facts) and set(names) == {each.name for each in facts.measurands}:
        return "All"
    return ", ".join(names)


def _named(facts: Facts, measurands: list[str]) -> str:
    return ", ".join(measurands) if len(facts.measurands) > 1 else ""


def _count(facts: Facts) -> Table:
    spellings: dict[str, str] = {}
    users: dict[str, list[str]] = {}
    for participant, result in facts.results("nominated"):
        if technique := result.reported.technique.strip():
            spelling = spellings.setdefault(technique.casefold(), technique)
            users.setdefault(spelling, []).append(participant.acronym)
    return table(
        "techniques-table",
        "Results by technique",
        ["Technique", Column.numbers("Results"), "Institutes"],
        (
            [technique, str(len(names)), ", ".join(dict.fromkeys(names))]
            for technique, names in sorted(users.items(), key=lambda item: -len(item[1]))
        ),
    )


def _answers(facts: Facts) -> Iterator[Table]:
    questions = facts.protocol.questions
    for start in range(0, len(questions), _QUESTIONS_A_TABLE):
        asked = questions[start : start + _QUESTIONS_A_TABLE]
        columns = [
            Column.numbers(each.text, each.unit) if each.kind == "number" else each.text
            for each in asked
        ]
        rows = (
            [each.acronym, *(each.answers.get(one.text) or "not answered" for one in asked)]
            for each in facts.participants
            if each.results
        )
        yield table(
            f"answers-{start + 1}-{slug(asked[0].text)}",
            "Answers to the protocol’s questions" + " (continued)" * bool(start),
            ["Institute", *columns],
            rows,
        )


def _sources(facts: Facts) -> Table:
    return table(
        "uncertainty-sources-table",
        "Largest sources of uncertainty, with their shares of the variance in the budget",
        ["Institute", "Measurand", "Sources"],
        (
            [each.label_of(result), _named(facts, [result.reported.measurand]), sources]
            for each, result in facts.results("nominated")
            if (sources := _largest(result.reported))
        ),
    )


def _largest(result: ReportedResult) -> str:
    sizes = [(abs(float(line.contribution or 0)), line.source) for line in result.budget]
    ranked = sorted((size for size in sizes if size[0]), reverse=True)
    variances = [((size / ranked[0][0]) ** 2, source) for size, source in ranked]
    total = sum(variance for variance, _ in variances)
    return "; ".join(
        f"{source} ({100 * variance / total:.0f}\u00a0%)"
        for variance, source in variances[:_LARGEST_SOURCES]
    )


def _dry_mass(facts: Facts) -> Iterator[Block]:
    yield from facts.protocol.blocks(facts.protocol.dry_mass_procedure, "protocol-drying")
    if found := dict(_moistures(facts)):
        yield moisture_table(found)
        yield figure("moisture-plot", moisture_figure(found))


def _moistures(facts: Facts) -> Iterator[tuple[str, tuple[float, float | None]]]:
    """In per cent."""
    for participant in facts.participants:
        try:
            found = moisture(
                (float(each.wet_mass), float(each.dry_mass), float(each.container_mass or 0))
                for each in participant.moisture
            )
        except EvaluationError:  # no weighings, or some that give no moisture
            continue
        u = found.standard_uncertainty
        yield participant.acronym, (100 * found.value, None if u is None else 100 * u)
