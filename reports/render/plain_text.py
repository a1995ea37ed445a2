"""Equations and footnotes within a line, for a spreadsheet, a slide or a plain text file."""

from dataclasses import replace
from itertools import zip_longest

from reports.document import Run, Text, join, plain
from reports.document import formula as f
from reports.document.equations import formula_of

_SPACED = set("=≠≈<>≤≥+−±×∼∝→")


def in_line(text: Text) -> Text:
    """With nothing but styles: a footnote stands in brackets, and a fraction has a stroke."""
    return join(*map(_run, text))


def spelled_out(text: Text) -> str:
    """With no styles either, so the indices of an equation follow _ and ^."""
    return "".join(map(_spelled, text))


def _spelled(run: Run) -> str:
    if run.footnote:
        return f" ({spelled_out(run.footnote)})"
    if run.math:
        return plain(_row(formula_of(run.text, display=False), styles=False))
    return run.text


def _run(run: Run) -> Text:
    if run.footnote:
        return join(" (", in_line(run.footnote), ")")
    return _row(formula_of(run.text, display=False), styles=True) if run.math else (run,)


def _row(formula: f.Formula, *, styles: bool) -> Text:
    parts = []
    for node, following in zip_longest(formula, formula[1:]):
        text = _node(node, styles)
        # What comes next must not seem part of a denominator or an index.
        if (
            isinstance(following, f.Operator)
            and not following.large
            and following.text not in "([/"
        ):
            following = None
        if following and isinstance(node, f.Fraction | f.Sized):
            text = join("(", text, ")")
        elif (
            isinstance(node, f.Indices)
            and not styles
            and not isinstance(following, f.Space | f.Operator | None)
        ):
            text = join(text, " ")
        parts.append(text)
    return join(*parts)


def _unit(formula: f.Formula, styles: bool) -> Text:
    """In brackets, unless it is read as one thing without them."""
    text = _row(formula, styles=styles)
    whole = len(formula) < 2 and not any(isinstance(n, f.Fraction | f.Sized) for n in formula)
    return text if whole else join("(", text, ")")


def _node(node: f.Node, styles: bool) -> Text:
    match node:
        case f.Space(width):
            return join(" " if width > 0 else "")
        case f.Fraction(above, below, ruled):
            return join(_unit(above, styles), "/" if ruled else "; ", _unit(below, styles))
        case f.Root(body, degree):
            return join(_index(degree, "^", styles), "√(", _row(body, styles=styles), ")")
        case f.Indices(base, below, above, place):
            indices = join(_index(below, "_", styles), _index(above, "^", styles))
            parts = [_unit(base, styles), indices]
            return join(*(parts[::-1] if place == "left" else parts))
        case f.Accent(base, mark):
            return _marked(_unit(base, styles), mark)
        case f.Spanned(base, brace, above):
            return _marked(_unit(base, styles), "" if brace else "\u0305" if above else "\u0332")
        case f.Fenced(left, body, right):
            return join(left, _row(body, styles=styles), right)
        case f.Grid():
            return _grid(node, styles)
        case f.Sized(body):
            return _row(body, styles=styles)
    if isinstance(node, f.Operator) and node.text in _SPACED and node.after != 0:
        return join(f" {node.text} ")
    return join(Run(node.text, italic=isinstance(node, f.Letter)))


def _marked(text: Text, mark: str) -> Text:
    return join(text[:-1], *(replace(last, text=last.text + mark) for last in text[-1:]))


def _index(formula: f.Formula, sign: str, styles: bool) -> Text:
    if not formula:
        return ()
    text = _row(formula, styles=styles)
    if not styles or any(run.subscript or run.superscript for run in text):
        return join(sign, _unit(formula, styles=False))
    return tuple(replace(run, subscript=sign == "_", superscript=sign == "^") for run in text)


def _grid(grid: f.Grid, styles: bool) -> Text:
    between = "" if grid.lines else ", "
    parts = (
        join(between if column else "; " if line else "", _row(cell, styles=styles))
        for line, row in enumerate(grid.rows)
        for column, cell in enumerate(row)
    )
    return join(*parts)
