"""The link between a follow-up and its parent."""

from estimators.rounding import format_fixed, format_uncertainty, format_value, p_equals
from reports.document import Column, Note, Table, symbols
from reports.exhibits.measurand import Evaluated, Measurand


def parent_in_words(evaluation: Evaluated, measurand: Measurand) -> str:
    """Needs `measurand.parent`."""
    parent = measurand.parent or {}
    words = f"The parent is {parent['code']}, "
    if parent["version"]:
        words += f"as version {parent['version']} of its final report has it."
    else:
        words += f"with figures from this source: {parent['source'].rstrip('.')}."
    earlier, later = (
        measurand.with_unit(format_uncertainty(part["sample_sd"])) if part["sample_sd"] else "none"
        for part in (evaluation["link"]["parent"], evaluation["options"])
    )
    return (
        f"{words} The standard deviation between bottles that the link allows for is {earlier} in "
        f"the parent and {later} in the follow-up."
    )


def link_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    link, unit = evaluation["link"], measurand.unit
    lines = [
        ("Reference value of the parent", link["parent"]),
        ("Offset between the materials", link["offset"]),
        ("Linked reference value", evaluation["reference"]),
    ]
    if evaluation["method"] == "joint":
        lines.insert(1, ("Level of the parent in the joint fit", link["parent_level"]))
    return Table.of(
        "link",
        measurand.titled("the link to the parent"),
        [
            Column.words("Quantity"),
            Column.numbers("Value", unit),
            Column.numbers(symbols("*u*"), unit),
        ],
        (
            (
                name,
                format_value(figures["value"], figures["standard_uncertainty"]),
                format_uncertainty(figures["standard_uncertainty"]),
            )
            for name, figures in lines
        ),
    )


def linking_laboratories_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    link, unit = evaluation["link"], measurand.unit
    notes = []
    if agreement := link["agreement"]:
        words = (
            f"The linking laboratories {'agree' if agreement['consistent'] else 'do not agree'} "
            f"on the offset: χ² = {format_fixed(agreement['chi_squared'])}, "
            f"ν = {agreement['degrees_of_freedom']}, {p_equals(agreement['p'])}."
        )
        notes.append(Note.of("", words))
    return Table.of(
        "linking-laboratories",
        measurand.titled("linking laboratories"),
        [
            Column.words("Institute"),
            Column.numbers(symbols("Correlation, *r*")),
            Column.numbers("Follow-up minus parent", unit),
            Column.numbers(symbols("*u*"), unit),
        ],
        (
            (
                each["laboratory"],
                format_fixed(each["correlation"]),
                format_value(each["difference"], each["standard_uncertainty"]),
                format_uncertainty(each["standard_uncertainty"]),
            )
            for each in link["laboratories"]
        ),
        notes,
    )
