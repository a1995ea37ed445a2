"""An equation as MathML. The tags are all written here, and typed text is escaped."""

from html import escape

from reports.document import formula as f
from reports.document.equations import formula_of

# Browsers place the spacing form of an accent better than the combining one.
_ALONE = {mark: alone for alone, mark in f.COMBINING.items()}
_TAGS = {  # by whether there is an index below, and one above
    "right": {(True, False): "msub", (False, True): "msup", (True, True): "msubsup"},
    "stacked": {(True, False): "munder", (False, True): "mover", (True, True): "munderover"},
}


def mathml(latex: str, *, display: bool) -> str:
    body = "".join(map(_node, formula_of(latex, display=display)))
    return _tag("math", body, display="block" if display else None)


def _tag(name: str, *inside: str, **attributes: str | None) -> str:
    stated = "".join(f' {key.strip("_")}="{value}"' for key, value in attributes.items() if value)
    return f"<{name}{stated}>{''.join(inside)}</{name}>"


def _em(length: float | None) -> str | None:
    return None if length is None else f"{length:g}em"


def _row(formula: f.Formula) -> str:
    return _node(formula[0]) if len(formula) == 1 else _tag("mrow", *map(_node, formula))


def _node(node: f.Node) -> str:
    match node:
        case f.Space(width):
            return _tag("mspace", style=f"margin-left: {width:g}em")
        case f.Fraction(above, below, ruled):
            return _tag("mfrac", _row(above), _row(below), linethickness=None if ruled else "0")
        case f.Root(body, degree):
            return _tag("mroot", _row(body), _row(degree)) if degree else _tag("msqrt", _row(body))
        case f.Indices():
            return _indices(node)
        case f.Accent():
            return _accent(node)
        case f.Spanned():
            return _spanned(node)
        case f.Fenced(left, body, right):
            return _tag("mrow", _bracket(left, "prefix"), _row(body), _bracket(right, "postfix"))
        case f.Grid():
            return _grid(node)
        case f.Sized(body, display):
            return _tag("mstyle", _row(body), displaystyle=str(display).lower())
    return _token(node)


def _token(token: f.Token) -> str:
    text = escape(token.text)
    match token:
        case f.Letter():
            return _tag("mi", text)
        case f.Upright():
            return _tag("mn", text) if text[0].isdigit() else _tag("mi", text, mathvariant="normal")
        case f.Words(_, italic, bold):
            return _tag("mtext", text, class_=" ".join(["italic"] * italic + ["bold"] * bold))
    size, spaces = _em(token.size), {"lspace": _em(token.before), "rspace": _em(token.after)}
    stretchy = "true" if token.stretches or size else "false"
    return _tag("mo", text, stretchy=stretchy, minsize=size, maxsize=size, **spaces)


def _bracket(sign: str, form: str) -> str:
    return _tag("mo", escape(sign), stretchy="true", form=form) if sign else ""


def _indices(node: f.Indices) -> str:
    base, below, above = _row(node.base), _row(node.below), _row(node.above)
    if node.place == "left":
        return _tag("mmultiscripts", base, _tag("mprescripts"), below, above)
    if node.place == "stacked" and base.startswith("<mo "):
        base = base.replace("<mo ", '<mo movablelimits="false" ', 1)
    tag = _TAGS.get(node.place, _TAGS["stacked"])[bool(node.below), bool(node.above)]
    return _tag(tag, base, below if node.below else "", above if node.above else "")


def _accent(node: f.Accent) -> str:
    alone, wide = _ALONE.get(node.mark, node.mark), len(node.base) > 1
    if alone in "←→":  # as an accent it would keep its full size
        return _tag("mover", _row(node.base), _tag("mo", alone, stretchy="true"))
    sign = node.mark if wide else alone
    return _tag(
        "mover", _row(node.base), _tag("mo", sign, stretchy=str(wide).lower()), accent="true"
    )


def _spanned(node: f.Spanned) -> str:
    if not node.brace:  # few fonts can stretch a line
        return _tag("mrow", _row(node.base), class_="overline" if node.above else "underline")
    tag, brace = ("mover", "⏞") if node.above else ("munder", "⏟")
    return _tag(tag, _row(node.base), _tag("mo", brace, stretchy="true"))


def _grid(grid: f.Grid) -> str:
    def cell(formula: f.Formula, side: str) -> str:
        # The empty name keeps the space before a sign that opens the cell.
        return _tag("mtd", _tag("mi") * grid.lines, *map(_node, formula), class_=side)

    rows = (_tag("mtr", *map(cell, row, grid.sides)) for row in grid.rows)
    return _tag("mtable", *rows, class_="lines" if grid.lines else None)
