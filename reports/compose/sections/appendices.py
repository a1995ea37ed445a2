"""The protocol, each participant's procedure, the computation, and a parallel pilot study."""

from collections.abc import Iterator

from comparisons.intake.content import ReportedResult
from estimators import METHODS
from reports.compose.facts import Facts, Participant
from reports.compose.sections.opening import has_reference
from reports.compose.sections.part import Part, Subject, day, digits, paragraphs, subjects, table
from reports.compose.sections.reported import points, reported_table
from reports.document import Block, Column, Heading, Paragraph, Run, Table, join, symbols
from reports.exhibits.figures.equivalence import bilateral_figure
from reports.exhibits.figures.posteriors import parameters, posterior_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.computation import computation_table, posterior_table
from reports.exhibits.tables.equivalence import both_does_table

_PROCEDURE = {
    "sample_preparation": "Sample preparation",
    "technique": "Technique",
    "calibration": "Calibration",
    "calibrant": "Calibrant",
    "traceability": "Traceability",
    "quality_control": "Quality control",
    "bottles": "Bottle no.",
}


def protocol(facts: Facts) -> Iterator[Part]:
    asked = facts.protocol
    method = METHODS.get(asked.planned_method)
    terms = [
        ("Least number of replicates", str(asked.minimum_replicates or "")),
        ("Least sample mass", asked.minimum_sample_mass and f"{asked.minimum_sample_mass} g"),
        ("Measuring period from receipt", asked.measuring_period),
        ("Planned method for the reference value", method.title if method else ""),
        *(("Question", question.text) for question in asked.questions),
        *(("Amendment", amendment) for amendment in asked.amendments),
    ]
    caption = f"Terms of the protocol, version {asked.version}"
    listing = table("protocol-table", caption, ["Term", "Requirement"], (t for t in terms if t[1]))
    blocks: list[Block] = [*paragraphs(asked.instructions), listing]
    yield Part("protocol", "The protocol", blocks=blocks, numbering="appendix")


def procedures(facts: Facts) -> Iterator[Part]:
    parts = (
        Part(f"procedure-{each.institute}", each.acronym, blocks=_procedure(facts, each))
        for each in facts.participants
    )
    yield Part("procedures", "Procedures of the participants", parts=parts, numbering="appendix")


def _procedure(facts: Facts, participant: Participant) -> Iterator[Block]:
    results = [each for each in participant.results if each.kind != "pilot"]
    alike: dict[Paragraph, list[str]] = {}
    names = [
        each.reported.measurand + (" (for information)" if each.kind == "information" else "")
        for each in results
    ]
    for name, result in zip(names, results, strict=True):
        if (described := _described(result.reported)).text:
            alike.setdefault(described, []).append(name)
    for described, measured in alike.items():
        if len(results) > 1 or len(facts.measurands) > 1:
            yield Heading(join(", ".join(measured)))
        yield described
    for number, (name, result) in enumerate(zip(names, results, strict=True), 1):
        key, title = f"procedure-{participant.institute}-{number}", f"{participant.acronym}, {name}"
        yield _replicates(key, title, result.reported)
        yield _budget(key, title, result.reported)


def _described(result: ReportedResult) -> Paragraph:
    details = {label: getattr(result, name) for name, label in _PROCEDURE.items()}
    details["Least sample mass"] = result.sample_mass and f"{result.sample_mass} g"
    dates = dict.fromkeys(filter(None, [result.measured_from, result.measured_to]))
    details["Measured"] = " to ".join(map(day, dates))
    lines = [join("\n", Run(f"{k}: ", italic=True), text) for k, text in details.items() if text]
    return Paragraph(join(*lines)[1:])


def _replicates(key: str, title: str, result: ReportedResult) -> Table:
    value, mass = Column.numbers("Value", result.unit), Column.numbers("Sample mass", "g")
    return table(
        f"{key}-replicates",
        f"{title}: replicates",
        ["Replicate", value, "Bottle", "Date", mass],
        (
            [str(number), digits(each.value), each.bottle, day(each.date), each.sample_mass]
            for number, each in enumerate(result.replicates, 1)
        ),
    )


def _budget(key: str, title: str, result: ReportedResult) -> Table:
    size, dof = Column.numbers("Contribution", result.unit), Column.numbers(symbols("*ν*"))
    return table(
        f"{key}-budget",
        f"{title}: uncertainty budget",
        ["Source", "Type", size, dof],
        (
            [each.source, each.evaluation_type, digits(each.contribution), digits(each.dof)]
            for each in result.budget
        ),
    )


def computation(facts: Facts) -> Iterator[Part]:
    parts = [
        Part(subject.key("computed"), subject.facts.name, blocks=_computed(evaluation, subject))
        for subject in subjects(facts)
        if (evaluation := subject.facts.adopted) and has_reference(subject)
    ]
    text = (
        "The figures were computed with KeyComp. The archive of this report holds every input, "
        "setting and seed, and the command `keycomp verify` computes them again from it."
    )
    yield Part("computation", "The computation", text if parts else "", (), parts, "appendix")


def _computed(evaluation: Evaluated, subject: Subject) -> Iterator[Block]:
    shown = subject.shown
    yield Paragraph(join(evaluation["description"]))
    yield subject.table(computation_table(evaluation, shown))
    if evaluation["posterior"]:
        yield subject.table(posterior_table(evaluation, shown))
        for name in parameters(evaluation):
            yield subject.figure(f"posterior-{name}", posterior_figure(evaluation, shown, name))
    if evaluation["dark_uncertainty"]:
        yield subject.table(both_does_table(evaluation, shown))
    if evaluation["bilateral"]:
        yield subject.figure("bilateral", bilateral_figure(evaluation, shown))


def pilot_study(facts: Facts) -> Iterator[Part]:
    if not (results := list(facts.results("pilot"))):
        return
    blocks: list[Block] = [reported_table("pilot-table", "Results of the pilot study", results)]
    for subject in subjects(facts):
        if shown := points(facts.results("pilot", of=subject.facts.name)):
            plot = results_figure(subject.facts.adopted, subject.shown, shown)
            blocks.append(subject.figure("pilot", plot))
    text = (
        "These results do not enter the reference value, and get no degree of equivalence. "
        "This appendix is in Draft A only."
    )
    title = f"The pilot study {facts.pilot_code}".strip()
    yield Part("pilot-study", title, text, blocks, numbering="appendix")
