"""Equations in LaTeX notation. math-core reads them as MathML, which becomes a `Formula`."""

import re
from functools import lru_cache
from xml.etree import ElementTree

from math_core import LatexError, LatexToMathML

from .formula import Formula, NotAFormula, Words
from .mathml_reader import TOO_DEEP, read_mathml
from .text import printable

MOST_CHARACTERS = 2000

_MOST_OPEN_BRACES = 40
_CONVERTER = LatexToMathML(
    fancy_error=False,
    allow_unreliable_rendering=True,  # for \widetilde
    macros={"degree": r"^\circ", "permil": "‰", "mbox": r"\text{#1}"},
)
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|[{}%]", re.DOTALL)
_DEFINITION = re.compile(r"\\([egx]?def|(future)?let|global|(new|renew|provide)command|Declare\w+)")
_NUMBERING = {r"\tag", r"\label", r"\ref", r"\eqref"}
# The report numbers its equations itself, so these become their unnumbered kin.
_ENVIRONMENTS = {
    **dict.fromkeys(["align", "split"], "aligned"),
    **dict.fromkeys(["gather", "multline", "equation"], "gathered"),
}
# By how math-core's message begins.
_REWORDED = {
    'Found "&"': r"Write \& for an ampersand. To line up, use \begin{aligned} … \end{aligned}.",
    "Expected argument": "A command or an index lacks its argument.",
    'Expected closing token "\\right"': r"A \left has no \right.",
    "Duplicate subscript": "Two indices follow one another. Group them with braces.",
    "Math mode within text": r"Close \text{…} before going on with symbols.",
    "Not valid in text mode": r"\text{…} can hold only words. Close it before symbols and indices.",
}


def fault_in(latex: str) -> str:
    """Why it cannot be set in every format, or nothing."""
    try:
        _read(latex, display=True)
        _read(latex, display=False)
    except NotAFormula as fault:
        return str(fault)
    return ""


def formula_of(latex: str, *, display: bool) -> Formula:
    """`display` is for a line of its own. What has a fault is shown as it was typed."""
    try:
        return _read(latex, display=display)
    except NotAFormula:
        return (Words(" ".join(printable(latex).split()) or "?"),)


@lru_cache(maxsize=2000)
def _read(latex: str, *, display: bool) -> Formula:
    if len(latex) > MOST_CHARACTERS:
        raise NotAFormula(f"It is longer than {MOST_CHARACTERS} characters.")
    source = _in_known_terms(printable(latex))
    _check_tokens(source)
    try:
        mathml = _CONVERTER.convert_with_local_state(source, displaystyle=display)
        math = ElementTree.fromstring(mathml.replace("&ApplyFunction;", "\u2061"))
    except LatexError as error:
        raise NotAFormula(_sentence(str(error).partition(": ")[2])) from error
    except ElementTree.ParseError as error:
        raise NotAFormula("It has a character that cannot be printed.") from error
    if formula := read_mathml(math):
        return formula
    raise NotAFormula("It is empty.")


def _in_known_terms(latex: str) -> str:
    """Common notation that math-core lacks, or reads otherwise than LaTeX does."""

    def environment(found: re.Match[str]) -> str:
        return f"\\{found[1]}{{{_ENVIRONMENTS[found[2]]}}}"

    latex = re.sub(rf"\\(begin|end)\s*\{{({'|'.join(_ENVIRONMENTS)})\*?\}}", environment, latex)
    latex = re.sub(r"\\\\\[[-\d.]+ ?[a-z]{2}\]", r"\\\\", latex)  # room between two lines
    latex = re.sub(r"(?<!\\)(\\[%&$#_]) (?=\w)", r"\1{} ", latex)  # or \text would lose the space
    stack = r"\\substack\s*\{((?:[^{}]|\{[^{}]*\})*)\}"
    return re.sub(stack, r"{\\begin{subarray}{c}\1\\end{subarray}}", latex)


def _check_tokens(latex: str) -> None:
    """For what math-core would pass over in silence, or say less clearly."""
    braces = environments = 0
    for token in _TOKEN.findall(latex):
        braces += (token == "{") - (token == "}")
        environments += token.startswith(r"\begin") - token.startswith(r"\end")
        if braces < 0:
            break
        if braces > _MOST_OPEN_BRACES:
            raise NotAFormula(TOO_DEEP)
        if token == "%":
            raise NotAFormula(r"Write \% for a per cent sign.")
        if token == r"\\" and not environments:
            raise NotAFormula(r"For several lines, use \begin{aligned} … \end{aligned}.")
        if token in _NUMBERING:
            raise NotAFormula(f"Leave out {token}: the report numbers its equations itself.")
        if _DEFINITION.fullmatch(token):
            raise NotAFormula(f"Leave out {token}: an equation cannot define commands.")
    if braces:
        raise NotAFormula("Its braces do not match.")


def _sentence(message: str) -> str:
    if unknown := re.fullmatch(r'Unknown (command|environment) "(.*)"\.', message, re.DOTALL):
        return f"The {unknown[1]} {unknown[2]} is not known."
    return next((ours for start, ours in _REWORDED.items() if message.startswith(start)), message)
