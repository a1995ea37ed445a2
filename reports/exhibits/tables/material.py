"""Studies of the material. With `relative`, a table does not reveal the material's value."""

from collections.abc import Iterable, Mapping
from typing import Any

from estimators.material import Homogeneity, Trend
from estimators.rounding import (
    MISSING,
    format_fixed,
    format_p,
    format_significant,
    format_uncertainty,
    format_value,
    p_equals,
)
from reports.document import Column, Note, Table, Text, symbols
from reports.exhibits.figures.material import MassChange
from reports.exhibits.measurand import Measurand

_Line = tuple[str | Text, str, str]


def homogeneity_table(
    study: Homogeneity,
    measurand: Measurand,
    *,
    sample_sd: float | None = None,
    factor: str = "",
) -> Table:
    """`sample_sd` is the spread of the bottle means times `factor`."""
    unit = measurand.unit
    lines: list[_Line] = [
        ("Bottles", str(study.bottles), ""),
        ("Measurements", str(study.measurements), ""),
    ]
    lines.append(("Mean", format_value(study.mean, study.between_sd or study.within_sd), unit))
    for name, absolute, fraction in (
        ("standard deviation between bottles", study.between_sd, study.relative_between_sd),
        ("standard deviation within bottles", study.within_sd, study.relative_within_sd),
        ("bound on hidden inhomogeneity", study.hidden_sd, study.relative_hidden_sd),
    ):
        lines.append((name.capitalize(), format_uncertainty(absolute), unit))
        lines.append((f"Relative {name}", format_uncertainty(_per_cent(fraction)), "%"))
    if sample_sd is not None:
        name = f"Standard deviation of the bottle means × {factor}, for use in an evaluation"
        lines.append((name, format_uncertainty(sample_sd), unit))
    lines += [
        (symbols("*F*"), format_fixed(study.f), ""),
        (symbols("Critical value of *F* at 95 %"), format_fixed(study.f_critical), ""),
        (symbols("Differences between bottles, *p*"), format_p(study.p), ""),
        (
            symbols("Trend from bottle to bottle, *p*"),
            format_p(study.trend.p if study.trend else None),
            "",
        ),
    ]
    return _quantities("homogeneity", measurand, lines, _between_bottles(study))


def _between_bottles(study: Homogeneity) -> list[Note]:
    """A trend along the bottles is a difference between bottles too, which F can miss."""
    trend = study.trend.p if study.trend else None
    if trend is None or trend >= 0.05:
        if study.p is None:
            return _finding(trend, "a trend from bottle to bottle")
        return _finding(study.p, "differences between bottles")
    words = (
        "At the 5 % level, there is evidence that the bottles differ: their values show a trend "
        f"from bottle to bottle ({p_equals(trend)})."
    )
    if study.p is not None and study.p >= 0.05:
        words += " The analysis of variance, which ignores their order, does not detect it."
    return [Note.of("", words)]


def stability_table(trend: Trend, measurand: Measurand, *, time_unit: str = "day") -> Table:
    unit = f"{measurand.unit} per {time_unit}".strip()
    lines = _slope("Slope", trend.slope, trend.slope_uncertainty, unit)
    slope, u = _per_cent(trend.relative_slope), _per_cent(trend.relative_slope_uncertainty)
    lines += _slope("Relative slope", slope, u, f"% per {time_unit}")
    lines += [("Degrees of freedom", str(trend.dof), ""), (symbols("*p*"), format_p(trend.p), "")]
    return _quantities("stability", measurand, lines, _finding(trend.p, "a change with time"))


def bounds_table(kind: str, coarse: Mapping[str, Any], measurand: Measurand) -> Table:
    """For those who may not know the value. `coarse` is as `access.studies` gives it."""
    counts = {"Bottles": "bottles", "Measurements": "measurements", "Degrees of freedom": "dof"}
    lines: list[_Line] = [
        (name, str(coarse[key]), "") for name, key in counts.items() if key in coarse
    ]
    for name, key, unit in (
        ("Relative standard deviation between bottles", "relative_between_sd", "%"),
        ("Relative standard deviation within bottles", "relative_within_sd", "%"),
        ("Relative bound on hidden inhomogeneity", "relative_hidden_sd", "%"),
        ("Relative slope, with twice its uncertainty", "relative_slope_bound", "% per day"),
    ):
        if (bound := coarse.get(key)) is not None:
            lines.append((name, f"≤ {format_significant(100 * bound, 1)}" if bound else "0", unit))
    tests = {"a change with time" if kind == "stability" else "differences between bottles": coarse}
    tests["a trend from bottle to bottle"] = coarse.get("trend") or {"significant": None}
    findings = [
        Note.of(
            "",
            f"At the 5 % level, there is {'' if test['significant'] else 'no '}evidence of {what}.",
        )
        for what, test in tests.items()
        if test["significant"] is not None
    ]
    return _quantities(kind, measurand, lines, findings)


def _slope(name: str, slope: float | None, u: float | None, unit: str) -> list[_Line]:
    return [
        (name, format_value(slope, u), unit),
        (f"Standard uncertainty of the {name.lower()}", format_uncertainty(u), unit),
    ]


def _finding(p: float | None, subject: str) -> list[Note]:
    if p is None:
        return []
    evidence = "evidence" if p < 0.05 else "no evidence"
    return [Note.of("", f"At the 5 % level, there is {evidence} of {subject}.")]


def _quantities(key: str, measurand: Measurand, lines: list[_Line], notes: list[Note]) -> Table:
    return Table.of(
        key,
        measurand.titled(key),
        [Column.words("Quantity"), Column.numbers("Value"), Column.words("Unit")],
        (line for line in lines if line[1] != MISSING),
        notes,
    )


def _per_cent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


def moisture_table(moistures: Mapping[str, tuple[float, float | None]]) -> Table:
    """From each institute's moisture and its standard uncertainty, both in per cent."""
    return Table.of(
        "moisture",
        "Moisture",
        [
            Column.words("Institute"),
            Column.numbers("Moisture", "%"),
            Column.numbers(symbols("*u*"), "%"),
        ],
        (
            (name, format_value(value, u or value / 10), format_uncertainty(u))
            for name, (value, u) in sorted(moistures.items())
        ),
    )


def mass_change_table(changes: Iterable[MassChange], limit: float) -> Table:
    bottles: dict[str, dict[str, float]] = {}
    for each in changes:
        bottles.setdefault(each.bottle, {})[each.weighing] = each.change
    weighings = list(dict.fromkeys(name for own in bottles.values() for name in own))
    return Table.of(
        "mass-changes",
        "Changes in bottle mass",
        [
            Column.words("Bottle"),
            *(Column.numbers(name, "%") for name in weighings),
            Column.words(f"Beyond {100 * limit:g} %"),
        ],
        (
            [
                bottle,
                *(format_fixed(_per_cent(own.get(name)), 4) for name in weighings),
                "yes" if any(round(abs(change) - limit, 11) > 0 for change in own.values()) else "",
            ]
            for bottle, own in bottles.items()
        ),
    )
