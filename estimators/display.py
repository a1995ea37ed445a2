"""An evaluation as a table, in text and in HTML. `to_dict()` has the unrounded figures."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from estimators import rounding
from estimators.years import as_date

Figures = Mapping[str, Any]


def as_text(figures: Figures, unit: str, notes: Sequence[str]) -> str:
    lines = [_on_one_line(f"{label:<21} {text}") for label, text in _summary(figures, unit)]
    lines += [*aligned(list(_table(figures, unit))), *aligned(laboratories_table(figures, unit))]
    lines += [f"\n{textwrap.fill(_on_one_line(each), 100)}" for each in _remarks(figures, notes)]
    return "\n".join(lines)


def as_html(figures: Figures, unit: str, notes: Sequence[str]) -> str:
    summary = "".join(map(_html_row, _summary(figures, unit)))
    tables = filter(None, [list(_table(figures, unit)), laboratories_table(figures, unit)])
    remarks = "".join(f"<p>{escape(each)}</p>" for each in _remarks(figures, notes))
    # The classes keep a notebook from reading "$…$" in a name as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table>{summary}</table>'
        f"{''.join(map(_html_table, tables))}{remarks}</div>"
    )


def _html_table(table: Sequence[Sequence[str]]) -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in table[0])
    body = "".join(map(_html_row, table[1:]))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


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
        yield from several_references(figures, unit)
        return
    yield "Reference value", rounding.format_value(reference["value"], u) + after
    spread = rounding.format_uncertainty
    sides = spread(u) if lower is None else f"−{spread(lower)} / +{spread(upper)}"
    yield "Standard uncertainty", sides + after
    ends = (rounding.format_value(end, u) for end in reference["interval"])
    yield "95 % interval", " to ".join(ends) + after
    if dark := figures["dark_uncertainty"]:
        yield "Dark uncertainty τ", spread(dark["value"]) + after


def has_own_references(figures: Figures) -> bool:
    rows = figures["results"]
    return figures["reference"]["value"] is None and rows[0]["reference_value"] is not None


def several_references(figures: Figures, unit: str) -> Iterator[tuple[str, str]]:
    """The lines of a summary that stand in the place of one reference value."""
    if lines := list(artefact_lines(figures, unit)):
        yield from lines
        return
    yield "Reference value", "one for each result" if has_own_references(figures) else "none"
    for power, each in enumerate((figures["details"] or {}).get("coefficients", ())):
        yield (
            f"Coefficient b{power}",
            _with_uncertainty(each["value"], each["standard_uncertainty"]),
        )


def artefact_lines(figures: Figures, unit: str) -> Iterator[tuple[str, str]]:
    for each in (figures["details"] or {}).get("artefacts", ()):
        words = _with_uncertainty(each["value"], each["standard_uncertainty"], unit)
        if each["slope"] is not None:
            slope = _with_uncertainty(each["slope"], each["slope_uncertainty"], unit)
            time = as_date(each["time"]) or f"{each['time']:.4g} years"
            words += f", at {time}; drift a year {slope}"
        elif figures["results"][0]["time"] is not None:
            words += ", with no drift fitted"
        yield f"Artefact {each['artefact'] or ''}".strip(), words


def _with_uncertainty(value: float, u: float, unit: str = "") -> str:
    after = f" {unit}".rstrip()
    return f"{rounding.format_value(value, u)}{after} (u = {rounding.format_uncertainty(u)}{after})"


def own_reference_cells(row: Figures) -> tuple[str, str]:
    u = row["reference_uncertainty"]
    return rounding.format_value(row["reference_value"], u), rounding.format_uncertainty(u)


def laboratories_table(figures: Figures, unit: str) -> list[tuple[str, ...]]:
    """Of a circulation in which some laboratory has several results; or else empty."""
    found = (figures["details"] or {}).get("laboratories", ())
    if all(each["results"] == 1 for each in found):
        return []
    per = f"/({unit})" if unit else ""
    return [("Mean of each laboratory", f"d{per}", f"U(d){per}", "En", "")] + [
        (
            each["laboratory"],
            *rounding.format_difference(each["doe"], each["doe_expanded"]),
            rounding.format_en(each["en"]),
            "inconsistent" if each["consistent"] is False else _of_its_results(each),
        )
        for each in found
    ]


def _of_its_results(mean: Figures) -> str:
    count = mean["inconsistent_results"]
    return f"but {count} of its {mean['results']} results inconsistent" if count else ""


def aligned(table: Sequence[Sequence[str]]) -> Iterator[str]:
    """After an empty line. The first column has names, and the last remarks."""
    # A name must not move the cursor of a terminal, or break its line.
    cells = [[_on_one_line(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    yield from [""] * bool(cells)
    for name, *numbers, remark in cells:
        padded = (number.rjust(width) for number, width in zip(numbers, widths[1:], strict=False))
        yield "  ".join([name.ljust(widths[0]), *padded, remark]).rstrip()


def headings(figures: Figures, unit: str) -> tuple[str, ...]:
    own = ("x_ref", "u(x_ref)") * has_own_references(figures)
    per = f"/({unit})" if unit else ""
    return "Laboratory", *(f"{each}{per}" for each in ("x", "u", *own, "d", "U(d)")), "En", ""


def _table(figures: Figures, unit: str) -> Iterator[tuple[str, ...]]:
    yield headings(figures, unit)
    for row in figures["results"]:
        remarks = {
            "not included": not row["included"],
            "outside the subset": row["included"] and row["in_subset"] is False,
            "inconsistent": row["consistent"] is False,
            "U(d) includes τ": row["starred"],
        }
        own = row["standard_uncertainty"]
        yield (
            row["label"],
            "< " * row["less_than"] + _as_given(row["value"], own),
            _as_given(own, own),
            *own_reference_cells(row) * has_own_references(figures),
            *rounding.format_difference(
                row["doe"], row["doe_expanded"], row["reference_uncertainty"]
            ),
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
