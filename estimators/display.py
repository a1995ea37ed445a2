"""An evaluation as a table, in text and in HTML. `to_dict()` has the unrounded figures."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from estimators import rounding

Figures = Mapping[str, Any]


def as_text(figures: Figures, unit: str, notes: Sequence[str]) -> str:
    lines = [f"{label:<22}{text}" for label, text in _summary(figures, unit)]
    # A name must not move the cursor of a terminal, or break its line.
    table = [[_on_one_line(cell) for cell in row] for row in _table(figures, unit)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines.append("")
    for name, *numbers, remark in table:
        aligned = (number.rjust(width) for number, width in zip(numbers, widths[1:], strict=False))
        lines.append("  ".join([name.ljust(widths[0]), *aligned, remark]).rstrip())
    lines += [f"\n{textwrap.fill(_on_one_line(each), 100)}" for each in _remarks(figures, notes)]
    return "\n".join(lines)


def as_html(figures: Figures, unit: str, notes: Sequence[str]) -> str:
    headings, *rows = _table(figures, unit)
    summary = "".join(map(_html_row, _summary(figures, unit)))
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(map(_html_row, rows))
    remarks = "".join(f"<p>{escape(each)}</p>" for each in _remarks(figures, notes))
    # The classes keep a notebook from reading "$…$" in a name as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table>{summary}</table>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{remarks}</div>"
    )


def _html_row(cells: Sequence[str]) -> str:
    first, *rest = map(escape, cells)
    return f"<tr><th>{first}</th>{''.join(f'<td>{cell}</td>' for cell in rest)}</tr>"


def _on_one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _summary(figures: Figures, unit: str) -> Iterator[tuple[str, str]]:
    reference, after = figures["reference"], f" {unit}".rstrip()
    u, lower, upper = (reference[f"{key}_uncertainty"] for key in ("standard", "lower", "upper"))
    included = figures["diagnostics"]["included_results"]
    yield "Method", figures["title"]
    yield "Results included", f"{included} of {len(figures['results'])}"
    if reference["value"] is None:
        yield "Reference value", "none"
        return
    yield "Reference value", rounding.format_value(reference["value"], u) + after
    spread = rounding.format_uncertainty
    sides = spread(u) if lower is None else f"−{spread(lower)} / +{spread(upper)}"
    yield "Standard uncertainty", sides + after
    ends = (rounding.format_value(end, u) for end in reference["interval"])
    yield "95 % interval", " to ".join(ends) + after
    if dark := figures["dark_uncertainty"]:
        yield "Dark uncertainty τ", spread(dark["value"]) + after


def _table(figures: Figures, unit: str) -> Iterator[tuple[str, ...]]:
    per, u = f"/({unit})" if unit else "", figures["reference"]["standard_uncertainty"]
    yield "Laboratory", *(f"{symbol}{per}" for symbol in ("x", "u", "d", "U(d)")), "En", ""
    for row in figures["results"]:
        remarks = {
            "not included": not row["included"],
            "outside the subset": row["included"] and row["in_subset"] is False,
            "inconsistent": row["consistent"] is False,
            "U(d) includes τ": row["starred"],
        }
        own = row["standard_uncertainty"]
        yield (
            row["laboratory"],
            "< " * row["less_than"] + _as_given(row["value"], own),
            _as_given(own, own),
            *rounding.format_difference(row["doe"], row["doe_expanded"], u),
            rounding.format_en(row["en"]),
            ", ".join(remark for remark, applies in remarks.items() if applies),
        )


def _as_given(number: float | None, uncertainty: float | None) -> str:
    """No digit is lost, unless it has so many that it must have been computed."""
    if number is not None and float(rounding.round_like(number, uncertainty)) != number:
        uncertainty = None if float(f"{number:.10g}") == number else uncertainty
    return rounding.format_value(number, uncertainty)


def _remarks(figures: Figures, notes: Sequence[str]) -> Iterator[str]:
    yield from (f"Note: {note}" for note in notes)
    yield from (f"Warning: {warning}" for warning in figures["warnings"])
