"""Tests of the results' agreement, and the path through the decision tree."""

from collections.abc import Mapping, Sequence
from typing import Any

from estimators import Pattern
from estimators.methods.decision_tree import HOMOGENEOUS
from estimators.rounding import (
    MISSING,
    format_fixed,
    format_p,
    format_significant,
    format_uncertainty,
    format_value,
)
from reports.document import Cell, Column, Note, Table, Text, symbols
from reports.exhibits.figures.diagnostics import MSD_LIMITS
from reports.exhibits.measurand import (
    Evaluated,
    Measurand,
    in_order,
    is_fitted,
    name_of,
    pattern_of,
)
from reports.exhibits.tables.coverage import bottle_notes

_P = symbols("*p*")


def diagnostics_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    found = evaluation["diagnostics"]

    def figure(key: str) -> str:
        return _statistic(found[key])

    fitted = is_fitted(evaluation)
    name = "*Q* (*χ*² about the fit)" if fitted else "Cochran's *Q* (*χ*² about the weighted mean)"
    lines: list[tuple[str | Text, str]] = [
        (symbols("Included results, *m*"), str(found["included_results"])),
        (symbols(name), figure("chi_squared")),
        ("Its degrees of freedom", str((fitted and found["degrees_of_freedom"]) or MISSING)),
        (symbols("Critical value of *Q* at 95 %"), figure("chi_squared_95")),
        (symbols("Critical value of *Q* at 99 %"), figure("chi_squared_99")),
        (symbols("*χ*² about the median"), figure("chi_squared_about_median")),
        ("Birge ratio", figure("birge_ratio")),
        (
            symbols(f"{'Goodness of fit' if fitted else 'Homogeneity (Cochran)'}, *p*"),
            format_p(found["chi_squared_p"]),
        ),
        (symbols("Symmetry (Miao-Gel-Gastwirth), *p*"), format_p(found["symmetry_p"])),
        (symbols("Gaussian shape (Shapiro-Wilk), *p*"), format_p(found["shapiro_wilk_p"])),
    ]
    return Table.of(
        "diagnostics",
        measurand.titled("agreement of the included results"),
        [Column.words("Statistic"), Column.numbers("Value")],
        (line for line in lines if line[1] != MISSING),
        [
            Note.of("", words)
            for words in (_agreement(found, fitted), *bottle_notes(evaluation, measurand))
        ]
        if found["chi_squared_p"] is not None
        else [],
    )


def all_diagnostics_table(evaluated: Sequence[tuple[Evaluated, Measurand]]) -> Table:
    """A row for each measurand."""
    columns = {
        "chi_squared": ("*Q*", _statistic),
        "chi_squared_95": ("*Q* at 95 %", _statistic),
        "chi_squared_99": ("*Q* at 99 %", _statistic),
        "birge_ratio": ("Birge ratio", _statistic),
        "chi_squared_p": ("Homogeneity, *p*", format_p),
        "symmetry_p": ("Symmetry, *p*", format_p),
        "shapiro_wilk_p": ("Gaussian shape, *p*", format_p),
    }
    explained = (
        "Cochran's *Q* is *χ*² of the *m* included results about their weighted mean, and is "
        "followed by its critical values. The *p*-values are those of the tests of Cochran, of "
        "Miao, Gel and Gastwirth, and of Shapiro and Wilk."
    )
    if all(pattern_of(evaluation) != Pattern.ONE_VALUE for evaluation, _ in evaluated):
        del columns["symmetry_p"], columns["shapiro_wilk_p"]
        columns["chi_squared_p"] = ("Goodness of fit, *p*", format_p)
        explained = (
            "*Q* is *χ*² of the *m* included results about the fit, with their covariances, and is "
            "followed by its critical values."
        )
    elif any(is_fitted(evaluation) for evaluation, _ in evaluated):
        explained += " For a fit by least squares, *Q* is about that fit, with the covariances."
    return Table.of(
        "diagnostics-table",
        "Agreement of the included results",
        [
            Column.words("Measurand"),
            Column.numbers(symbols("*m*")),
            *(Column.numbers(symbols(heading)) for heading, _ in columns.values()),
        ],
        (
            [
                measurand.name,
                str(evaluation["diagnostics"]["included_results"]),
                *(form(evaluation["diagnostics"][key]) for key, (_, form) in columns.items()),
            ]
            for evaluation, measurand in evaluated
        ),
        [Note.of("", symbols(explained))],
    )


def _statistic(number: float | None) -> str:
    return format_fixed(number) if (number or 0) < 1e4 else format_significant(number)


def _agreement(found: Mapping[str, Any], fitted: bool) -> Text:
    if found["chi_squared"] > found["chi_squared_95"]:
        return symbols(
            "*Q* is above its 95 % critical value: the results differ by more than their stated "
            "uncertainties explain."
        )
    if found["chi_squared_p"] < HOMOGENEOUS.threshold and not fitted:
        return symbols(
            "*Q* is below its 95 % critical value. At the 10 % level, which the decision tree "
            "uses, the results do differ by more than their stated uncertainties explain."
        )
    return symbols(
        "*Q* is below its 95 % critical value: the stated uncertainties can explain the spread."
    )


def msd_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    found = evaluation["diagnostics"]
    limits = {percent: found[f"msd_{percent}"] for percent in (99, 95) if found[f"msd_{percent}"]}
    rows = [
        [
            name_of(row),
            format_fixed(row["msd"]),
            next((f"{percent} %" for percent, limit in limits.items() if row["msd"] > limit), ""),
        ]
        for row in in_order(evaluation)
        if row["msd"] is not None
    ]
    return Table.of(
        "msd",
        measurand.titled("median scaled differences"),
        [Column.words("Institute"), Column.numbers("MSD"), Column.words("Above the quantile")],
        rows,
        [
            Note.of("", f"The {percent} % quantile is {format_fixed(limits[percent])}.")
            for percent in sorted(limits)
        ]
        + [Note.of("", MSD_LIMITS)],
    ).without_empty_columns()


def inconsistent_pairs_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """The consistency map in words. Needs `evaluation["bilateral"]`."""
    names = evaluation["bilateral"]["laboratories"]
    rows = []
    for name, p_values in zip(names, evaluation["bilateral"]["consistency_p"], strict=True):
        others = [
            other for other, p in zip(names, p_values, strict=True) if p is not None and p < 0.05
        ]
        rows.append([name, str(len(others)), ", ".join(others)])
    return Table.of(
        "consistency",
        symbols("{title} (*p* < 0.05)", title=measurand.titled("pairs that disagree")),
        [Column.words("Institute"), Column.numbers("Pairs"), Column.words("Disagrees with")],
        rows,
    ).without_empty_columns()


def tree_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """Needs `evaluation["decision_tree"]`."""
    tree = evaluation["decision_tree"]
    steps = tree["steps"]
    notes = []
    if any(step["overruled"] for step in steps):
        notes.append(Note.of("a", f"The test gave the other answer. Overruled: {tree['reason']}"))
    if any(step["near_threshold"] for step in steps):
        notes.append(
            Note.of("b", "Not clear-cut: slightly different values could turn the answer.")
        )
    return Table.of(
        "tree",
        measurand.titled("path through the decision tree"),
        [
            Column.words("Question"),
            Column.words("Test"),
            Column.numbers(_P),
            Column.numbers("Threshold"),
            Column.words("Answer"),
            Column.words("The other answer leads to"),
        ],
        (_step(step, measurand) for step in steps),
        notes,
    )


def _step(step: Mapping[str, Any], measurand: Measurand) -> list[str | Cell]:
    other = step["alternative"]
    leads_to = other["title"]
    if other.get("value") is not None:
        u = other["standard_uncertainty"]
        leads_to += f": {measurand.with_unit(format_value(other['value'], u))}"
        leads_to += f", u = {measurand.with_unit(format_uncertainty(u))}"
    marks = ["a"] * step["overruled"] + ["b"] * step["near_threshold"]
    return [
        step["question"],
        step["test"],
        format_p(step["p"]),
        format_fixed(step["threshold"]),
        Cell.of("yes" if step["answer"] else "no", *marks),
        leads_to,
    ]
