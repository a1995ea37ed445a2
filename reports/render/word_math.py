"""An equation as OMML, which Word's own editor opens. Typed text is only ever an element's text."""

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement as Element

from reports.document import formula as f
from reports.document.equations import formula_of

from .word_xml import element

_NOTHING = f.Upright("\u200b")  # Word would draw a dotted box in an empty place
_ENDS_A_TERM = set("=≠≈<>≤≥≡∼∝→+−±∓,;")
_SPACES = ((1.0, "\u2003"), (0.5, "\u2002"), (0.25, "\u2005"), (0.16, "\u2009"))  # em


def omml(latex: str, *, display: bool) -> Element:
    math = _tag("oMath", *_row(formula_of(latex, display=display), display))
    return _tag("oMathPara", math) if display else math


def _tag(name: str, *children: Element) -> Element:
    made = OxmlElement(f"m:{name}")
    made.extend(children)
    return made


def _settings(name: str, **values: str) -> Element:
    """The schema fixes their order, so give them in it."""
    return _tag(name, *(OxmlElement(f"m:{key}", {qn("m:val"): v}) for key, v in values.items()))


def _part(name: str, formula: f.Formula, display: bool = False) -> Element:
    return _tag(name, *_row(formula or (_NOTHING,), display))


def _row(formula: f.Formula, display: bool) -> list[Element]:
    formula, made, position = _with_operands(formula), [], 0
    while position < len(formula):
        node, position = formula[position], position + 1
        if large := _large(node):
            # To Word, a sum holds its term.
            term = _term(formula[position:])
            made.append(_sum(*large, term, display))
            position += len(term)
        else:
            made += (
                _row(node.body, node.display)
                if isinstance(node, f.Sized)
                else [_node(node, display)]
            )
    return made


def _with_operands(formula: f.Formula) -> f.Formula:
    """LibreOffice shows an error for a sign with nothing beside it, as in H^+ or after an &."""

    def dangles(node: f.Node, unless: str) -> bool:
        return isinstance(node, f.Operator) and not node.large and node.text not in unless

    match formula:
        case (f.Operator(text),) if dangles(formula[0], ""):
            return (f.Words(text),)
        case (first, *_, last):
            before, after = dangles(first, "([{⟨|‖−+±∓"), dangles(last, ")]}⟩|‖!,.")
            return (*[_NOTHING] * before, *formula, *[_NOTHING] * after)
    return formula


def _large(node: f.Node) -> tuple[str, f.Indices] | None:
    indices = node if isinstance(node, f.Indices) else f.Indices((node,))
    match indices.base:
        case (f.Operator() as sign,) if sign.large and indices.place != "left":
            return sign.text, indices
    return None


def _term(rest: f.Formula) -> f.Formula:
    """Up to the next sum, or the next sign outside the term's own brackets."""
    brackets = 0
    for position, node in enumerate(rest):
        sign = node.text if isinstance(node, f.Operator) else " "
        brackets += (sign in "([{") - (sign in ")]}")
        if _large(node) or brackets < 0 or (not brackets and sign in _ENDS_A_TERM):
            return rest[:position]
    return rest


def _sum(sign: str, limits: f.Indices, term: f.Formula, display: bool) -> Element:
    stacked = limits.place == "stacked" or (limits.place == "limits" and display)
    settings = _settings(
        "naryPr",
        chr=sign,
        limLoc="undOvr" if stacked else "subSup",
        subHide="0" if limits.below else "1",
        supHide="0" if limits.above else "1",
    )
    below, above = _tag("sub", *_row(limits.below, False)), _tag("sup", *_row(limits.above, False))
    return _tag("nary", settings, below, above, _part("e", term, display))


def _node(node: f.Node, display: bool) -> Element:
    match node:
        case f.Fraction(above, below, ruled):
            settings = _settings("fPr", type="bar" if ruled else "noBar")
            return _tag("f", settings, _part("num", above), _part("den", below))
        case f.Root(body, degree):
            settings = _settings("radPr", degHide="0" if degree else "1")
            return _tag(
                "rad", settings, _tag("deg", *_row(degree, False)), _part("e", body, display)
            )
        case f.Indices():
            return _indices(node)
        case f.Accent(base, mark):
            return _tag("acc", _settings("accPr", chr=mark), _part("e", base))
        case f.Spanned():
            return _spanned(node)
        case f.Fenced(left, body, right):
            return _tag("d", _settings("dPr", begChr=left, endChr=right), _part("e", body, display))
        case f.Grid():
            return _grid(node, display)
        case f.Space(width):
            return _run(f.Words(_spaces(width)))
    assert not isinstance(node, f.Sized)  # Word chooses the size, so `_row` has taken it apart
    return _run(node)


def _spaces(width: float) -> str:
    spaces = ""
    for size, space in _SPACES:
        count, width = divmod(max(width, 0), size)
        spaces += space * int(count)
    return spaces or _NOTHING.text


def _run(token: f.Token) -> Element:
    # LibreOffice slants every name that is not plain text, and takes a bar for "or".
    if token.text == "|" or (isinstance(token, f.Upright) and not token.text[0].isdigit()):
        token = f.Words(token.text)
    run, look = _tag("r"), element("rPr")
    look.append(element("rFonts", ascii="Cambria Math", hAnsi="Cambria Math"))
    if isinstance(token, f.Words):
        run.append(_settings("rPr", nor="1"))
        look.extend([element("b")] * token.bold + [element("i")] * token.italic)
    elif not isinstance(token, f.Letter):
        run.append(_settings("rPr", sty="p"))
    text = _tag("t")
    text.text = token.text
    text.set(qn("xml:space"), "preserve")
    run.extend([look, text])
    return run


def _indices(node: f.Indices) -> Element:
    base, below, above = _part("e", node.base), _part("sub", node.below), _part("sup", node.above)
    if node.place == "left":
        return _tag("sPre", below, above, base)
    if node.place != "right":
        for name, limit in (("limLow", node.below), ("limUpp", node.above)):
            base = _tag("e", _tag(name, base, _part("lim", limit))) if limit else base
        return base[0]
    if node.below and node.above:
        return _tag("sSubSup", base, below, above)
    return _tag("sSub", base, below) if node.below else _tag("sSup", base, above)


def _spanned(node: f.Spanned) -> Element:
    side, other, brace = ("top", "bot", "⏞") if node.above else ("bot", "top", "⏟")
    if not node.brace:
        return _tag("bar", _settings("barPr", pos=side), _part("e", node.base))
    settings = _settings("groupChrPr", chr=brace, pos=side, vertJc=other)
    return _tag("groupChr", settings, _part("e", node.base))


def _grid(grid: f.Grid, display: bool) -> Element:
    close = {"cGpRule": "3", "cGp": "40"} if grid.lines else {}  # exactly 2 pt between columns
    settings = _settings("mPr", plcHide="1", **close)
    columns = (_tag("mc", _settings("mcPr", count="1", mcJc=side)) for side in grid.sides)
    settings.append(_tag("mcs", *columns))
    rows = (
        _tag("mr", *(_part("e", cell, display and grid.lines) for cell in row)) for row in grid.rows
    )
    return _tag("m", settings, *rows)
