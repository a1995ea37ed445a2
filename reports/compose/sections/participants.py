"""Who took part, and what happened to their bottles and their results."""

import re
from collections.abc import Iterator

from comparisons.common.wording import listed
from comparisons.intake.content import ReportedResult
from estimators.material import relative_change
from reports.compose.facts import Correction, Facts, Participant
from reports.compose.pattern_words import words_for
from reports.compose.sections.methods import which_measurands
from reports.compose.sections.part import Part, day, digits, figure, table, value_of
from reports.compose.sections.reported import date_of
from reports.document import Block, Cell, Column, Note, Table, symbols
from reports.exhibits.figures.material import MassChange, mass_change_figure
from reports.exhibits.quantities import in_a_sentence
from reports.exhibits.tables.material import mass_change_table

SHORT_STATUS = {"National metrology institute": "NMI", "Designated institute": "DI"}


def participants(facts: Facts) -> Iterator[Part]:
    text = "{{see: participants-table}} lists the {{number of participants}} that took part."
    sent = not facts.pattern or any(each.bottles for each in facts.participants)
    dispatch = "Dispatch, receipt and reporting" if sent else "Reporting"
    masses = Part("bottle-masses", "Bottle masses", blocks=_masses(facts))
    parts = [
        Part("dispatch", dispatch, blocks=[_dispatch(facts)]),
        *[masses] * bool(masses.blocks or not facts.pattern),
        Part("deviations", "Deviations from the protocol", blocks=[_deviations(facts)]),
        Part(
            "corrections",
            "Correspondence and corrections",
            blocks=[_exchanges(facts), _corrections(facts)],
        ),
    ]
    blocks = [_institutes(facts), _withdrawals(facts)]
    yield Part("participants", "Participants", text if facts.participants else "", blocks, parts)


def _institutes(facts: Facts) -> Table:
    several, statuses = len(facts.measurands) > 1, {each.status for each in facts.participants}
    explained = [
        f"{short}: {full.lower()}" for full, short in SHORT_STATUS.items() if full in statuses
    ]
    return table(
        "participants-table",
        "Participants",
        ["Institute", "Name", "Country", "Status", "Measurands", "Remark"],
        (
            [
                *(each.acronym, each.name, each.country),
                SHORT_STATUS.get(each.status, each.status),
                which_measurands(facts, _measured(each)) if several else "",
                _remark(each, facts),
            ]
            for each in facts.participants
        ),
        [Note.of("", f"{'; '.join(explained)}.")] if explained else [],
    )


def _remark(participant: Participant, facts: Facts) -> str:
    if participant.acronym == facts.pilot_laboratory:
        return "Pilot laboratory"
    if participant.pilot_only:
        return "Pilot study only"
    return "" if _measured(participant) else "No result in the comparison"


def _measured(participant: Participant) -> list[str]:
    return [each.reported.measurand for each in participant.results if each.kind == "nominated"]


def _withdrawals(facts: Facts) -> Table:
    rows = ([each.acronym, day(each.on), each.reason] for each in facts.withdrawals)
    return table("withdrawals-table", "Withdrawals", ["Institute", "Date", "Reason"], rows)


def _dispatch(facts: Facts) -> Table:
    rows = []
    for each in facts.participants:
        shipments: dict[tuple[str, ...], list[str]] = {}
        for bottle in each.bottles:
            journey = day(bottle.dispatched_on), day(bottle.received_on), bottle.trouble
            shipments.setdefault(journey, []).append(bottle.number)
        for (sent, received, trouble), numbers in (shipments or {("", "", ""): []}).items():
            reported = "" if trouble else day(each.reported_on)
            rows.append([each.acronym, ", ".join(numbers), sent, received, reported, trouble])
    steps = {2: "dispatch", 3: "receipt", 4: "reporting"}
    dated = listed(step for index, step in steps.items() if any(row[index] for row in rows))
    item = words_for(facts.pattern).item.capitalize()
    caption = f"Dates of {dated}" if dated else f"{item}s"
    return table(
        "dispatch-table",
        f"{item}s, and {caption.lower()}" if dated and any(row[1] for row in rows) else caption,
        ["Institute", f"{item} no.", "Dispatched", "Received", "Reported", "Remark"],
        (row for row in rows if any(row[1:])),
    )


def _masses(facts: Facts) -> Iterator[Block]:
    changes = [
        MassChange(
            f"{bottle.number} ({each.acronym})",
            change.packing.capitalize(),
            relative_change(change.before, change.after),
        )
        for each in facts.participants
        for bottle in each.bottles
        for change in bottle.mass_changes
    ]
    if changes:
        limit = float(facts.protocol.mass_change_limit) / 100
        yield mass_change_table(changes, limit)
        yield figure("mass-changes-plot", mass_change_figure(changes, limit))


def _as_a_sentence(recorded: str, facts: Facts) -> str:
    """The record has a measurand's name as it was typed, even in the middle of a sentence."""
    names = [each.name for each in facts.measurands if each.name in recorded]
    if not names:
        return recorded
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(
        rf"(?<=[a-z,] )(?:{longest_first})(?!\w)", lambda m: in_a_sentence(m[0]), recorded
    )


def _deviations(facts: Facts) -> Table:
    return table(
        "deviations-table",
        "Deviations from the protocol",
        ["Institute", "Deviation", "Remark of the coordinator"],
        (
            [each.acronym, _as_a_sentence(deviation.description, facts), deviation.annotation]
            for each in facts.participants
            for deviation in each.deviations
        ),
    )


def _exchanges(facts: Facts) -> Table:
    return table(
        "requests-table",
        "Formal requests and their outcomes",
        ["Institute", "Date", "Request", "Outcome"],
        (
            [
                each.acronym,
                day(exchange.on),
                _as_a_sentence(exchange.subject, facts),
                exchange.outcome,
            ]
            for each in facts.participants
            for exchange in each.exchanges
        ),
    )


def _corrections(facts: Facts) -> Table:
    made = [(each, correction) for each in facts.participants for correction in each.corrections]
    late = any(correction.after_disclosure for _, correction in made)
    numbers = [Column.numbers(symbols(f"*{symbol}*")) for symbol in ("x", "u", "U", "k", "ν")]
    numbers += [Column.numbers(symbols("Shared *u*")), Column.words("Measured")]
    return table(
        "corrections-table",
        "Results that were corrected after reporting closed",
        ["Institute", "Measurand", "Version", *numbers, "Date and reason"],
        (row for each, correction in made for row in _both_values(each, correction)),
        [Note.of("a", "Corrected after the results were disclosed.")] if late else [],
    )


def _both_values(participant: Participant, correction: Correction) -> Iterator[list[str | Cell]]:
    subject = correction.subject
    name = f"{subject.measurand} ({subject.unit})" if subject.unit else subject.measurand
    name += f", {subject.which}" if subject.which else ""
    name += ", pilot study" if correction.in_pilot else ""
    name += ", for information" if subject.information else ""
    corrected = Cell.of("corrected", *["a"] * correction.after_disclosure)
    why = ": ".join(filter(None, [day(correction.on), correction.reason]))
    yield [participant.acronym, name, "before", *_figures(correction.before), ""]
    yield [participant.acronym, name, corrected, *_figures(correction.after), why]


def _figures(result: ReportedResult | None) -> list[str]:
    if result is None:
        return ["none", *[""] * 6]
    uncertainties = result.standard_uncertainty, result.expanded_uncertainty
    more = result.coverage_factor, result.dof, result.shared_uncertainty
    return [value_of(result), *map(digits, [*uncertainties, *more]), date_of(result)]
