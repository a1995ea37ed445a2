"""The artefacts of a circulation, the way that they went, and whether that links them."""

from collections.abc import Iterator

from comparisons.common.wording import listed
from reports.compose.facts import Artefact, Facts, Loop
from reports.compose.sections.formulas.passage import Passage, words
from reports.compose.sections.part import Part, day, period, table
from reports.document import Cell, Note, Table
from reports.exhibits.measurand import Evaluated
from reports.exhibits.terms import Terms


def circulation(facts: Facts) -> Iterator[Part]:
    if not facts.loops:
        return
    artefacts, schedule = _artefacts(facts), _schedule(facts)
    text = "{{see: artefacts-table}} lists the {{number of artefacts}}." * bool(artefacts.rows)
    yield Part("artefacts", "Artefacts", text, [artefacts])
    text = "{{circulation}} {{see: schedule-table}} shows who had them, and when."
    yield Part("schedule", "Circulation", text if schedule.rows else "", [schedule])


def _loop_name(facts: Facts, loop: Loop) -> str:
    return loop.name if len(facts.loops) > 1 else ""


def _artefacts(facts: Facts) -> Table:
    return table(
        "artefacts-table",
        "The artefacts",
        ["Artefact", "Loop", "Description", "Remark"],
        (
            [each.name, _loop_name(facts, loop), each.description, " ".join(_fate(each, loop))]
            for loop in facts.loops
            for each in loop.artefacts
        ),
    )


def _fate(artefact: Artefact, loop: Loop) -> Iterator[str]:
    if artefact.replaces:
        yield f"Replaced {artefact.replaces}."
    successor = next((each.name for each in loop.artefacts if each.replaces == artefact.name), "")
    if successor or artefact.withdrawn_because:
        what = f"Replaced by {successor}" if successor else "Withdrawn"
        yield f"{what}: {artefact.withdrawn_because}" if artefact.withdrawn_because else f"{what}."


def _schedule(facts: Facts) -> Table:
    stays = [(loop, stay) for loop in facts.loops for stay in loop.stays]
    remarks = {each.acronym: ("b", "Withdrew from the comparison.") for each in facts.withdrawals}
    remarks[facts.pilot_laboratory] = "a", "The pilot laboratory."
    marked = {s.institute: remarks[s.institute] for _, s in stays if s.institute in remarks}
    return table(
        "schedule-table",
        "The circulation of the artefacts",
        ["Institute", "Loop", "Artefacts", "Scheduled", "Received", "Dispatched"],
        (
            [
                Cell.of(stay.institute, *marked.get(stay.institute, ())[:1]),
                _loop_name(facts, loop),
                ", ".join(stay.artefacts),
                period(stay.planned_from, stay.planned_to),
                *map(day, (stay.received_on, stay.dispatched_on)),
            ]
            for loop, stay in stays
        ),
        (Note.of(*each) for each in sorted(set(marked.values()))),
    )


def linking(evaluation: Evaluated, facts: Facts, terms: Terms) -> Iterator[Passage]:
    """Whether the DoEs on different artefacts, and so in different loops, rest on each other."""
    groups = evaluation["details"]["linked"]
    if len(evaluation["details"]["artefacts"]) < 2:
        return
    loop_of = {each.name: loop.name for loop in facts.loops for each in loop.artefacts}
    reached = [{loop_of.get(name) for name in group} for group in groups]
    loops = set().union(*reached)
    if len(groups) == 1:
        said = (
            f"The {'loops' if len(loops) > 1 else 'artefacts'} are linked: results on different "
            "artefacts share a part of their uncertainty, and the fit allows for that."
        )
        yield (words(said, terms),)
        return
    said = ""
    if len(loops) > 1:
        some = any(len(each) > 1 for each in reached)
        how = "linked" if loops in reached else "linked only in part" if some else "not linked"
        said = f"The loops are {how}. "
    said += (
        "No uncertainty is shared between the results on these artefacts, or groups of them: "
        "{groups}. The reference values of each rest on its own results alone."
    )
    yield (words(said, terms, groups="; ".join(map(listed, groups))),)
