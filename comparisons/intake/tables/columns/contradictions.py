"""Headings that something else in the table contradicts: a title, a note, or a column of k."""

import re
from dataclasses import replace

from comparisons.intake.faults import Choices, quoted
from comparisons.intake.notation.numbers import rough_value
from comparisons.intake.notation.units import same_kind
from comparisons.intake.tables.columns.footnotes import Footnotes
from comparisons.intake.tables.columns.heading_questions import (
    as_it_stands,
    as_relative,
    as_scaled,
    ask_about_heading,
    symbol_of,
)
from comparisons.intake.tables.table import Block, Table, sentence_case
from comparisons.intake.tables.words import remarks
from comparisons.intake.tables.words.headings import Heading

_ADDS = re.compile(r"includ|exclud|without|multiply by [1-3]\b", re.IGNORECASE)


def check_against_remarks(table: Table, block: Block, uncertainties: list[int]) -> None:
    value_at = block.fields["value"]
    value, expected = table.headings[value_at], table.layout.unit
    has_unit = value.unit or value.answered or "unit" in block.fields
    only = table.headings[uncertainties[0]] if len(uncertainties) == 1 else Heading()
    footnotes = Footnotes(table, block)
    on_uncertainty = {sign for index in uncertainties for sign in footnotes.on_heading(index)}
    for note in footnotes.of_the_table():
        defines = note.sign in on_uncertainty and not _ADDS.match(note.text)
        text = f"Uncertainty {note.text}" if defines else note.whole
        if remarks.speaks_of_other_figures(text):
            continue
        where = sentence_case(table.sheet.row_name(note.line.number))
        message = f"{where} says {quoted(note.whole)}. Say what this column holds."
        power, of_uncertainty = remarks.stated_power(text)
        for index in (uncertainties if of_uncertainty else [value_at]) if power else ():
            _ask_about_factor(table, index, power, message)
        stated = remarks.stated_units(text)[0]
        if not has_unit and remarks.is_other_unit(stated, otherwise := expected or only.unit):
            choices = tuple(
                (f"Value ({unit})", f"Values in {unit}") for unit in (stated, otherwise)
            )
            ask_about_heading(table, value_at, message, choices)
        if choices := _with_other_k(only, text) or _as_remarked(
            only, text, value.unit or stated or expected
        ):
            ask_about_heading(table, uncertainties[0], message, (*choices, as_it_stands(only)))


def _ask_about_factor(table: Table, index: int, power: int, message: str) -> None:
    heading = table.headings[index]
    if heading.answered or heading.is_relative or "10" in heading.unit:
        return
    if heading.is_uncertainty:
        choices = (*as_scaled(symbol_of(heading), power, heading.unit), as_it_stands(heading))
    else:
        unit = heading.unit or table.layout.unit
        plain = (f"Value ({unit})" if unit else "Value", "As it stands")
        choices = (*as_scaled("Value", power, unit), plain)
    ask_about_heading(table, index, message, choices)


def _with_other_k(heading: Heading, text: str) -> Choices:
    k, own = remarks.stated_k(text), heading.coverage_factor
    if heading.answered or not (k and own) or float(k) == float(own):
        return ()
    if not (remarks.only_states_k([text]) or float(k) > 1):
        return ()  # a note may well say what the standard uncertainty is
    meant = replace(heading, words=heading.words.replace("standard", "expanded"), coverage_factor=k)
    return ((as_it_stands(meant)[0], f"Uncertainties with k = {k}"),)


def _as_remarked(heading: Heading, text: str, of_values: str) -> Choices:
    """How a remark would have an uncertainty read, if its heading leaves that open."""
    if heading.answered or not heading.is_uncertainty:
        return ()
    if _is_bare_u(heading) and not heading.coverage_factor and remarks.says_expanded(text):
        return (_as_expanded(heading),)
    if heading.unit or heading.is_relative:
        return ()
    stated = remarks.stated_units(text)[1]
    if remarks.says_relative(text) or (stated == "%" and of_values != "%"):
        return as_relative(heading)
    if not stated or (
        of_values and same_kind(stated, of_values) and not remarks.is_other_unit(stated, of_values)
    ):
        return ()
    return ((f"{symbol_of(heading)} ({stated})", f"Uncertainties in {stated}"),)


def _is_bare_u(heading: Heading) -> bool:
    """It does not say in words that it is a standard uncertainty."""
    return re.sub("[_ ]", "", heading.name) in ("u", "ui", "ux", "ur", "urel")


def _as_expanded(heading: Heading) -> tuple[str, str]:
    return as_it_stands(heading)[0].replace("u", "U", 1), "Expanded uncertainties"


def check_against_k(table: Table, block: Block, uncertainties: list[int]) -> None:
    """A k beside a u alone suggests that the u is meant as U."""
    fields = block.fields
    standard = [index for name, index in fields.items() if name.endswith("standard_uncertainty")]
    if "coverage_factor" not in fields or not standard or standard != uncertainties:
        return
    if not any((rough_value(k) or 0) > 1 for k in table.examples(fields["coverage_factor"])):
        return
    index, heading = standard[0], table.headings[standard[0]]
    if _is_bare_u(heading) and not (heading.answered or table.answer("column", index)):
        choices = ((as_it_stands(heading)[0], "Standard uncertainties"), _as_expanded(heading))
        message = "The table gives k, but no U. Say what this column holds."
        ask_about_heading(table, index, message, choices)
    elif table.layout.free_form:
        column = table.column(fields["coverage_factor"])
        table.findings.note(f"The uncertainties are standard ones, so k in {column} is not used.")
