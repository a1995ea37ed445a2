"""An equation as a tree. Every format draws it from these few kinds of node, and from no other."""

from dataclasses import dataclass

# The accents, by the form that each has when it stands alone.
COMBINING = {
    "`": "\u0300", "´": "\u0301", "ˆ": "\u0302", "˜": "\u0303", "¯": "\u0304", "˘": "\u0306",
    "˙": "\u0307", "¨": "\u0308", "˚": "\u030a", "ˇ": "\u030c", "←": "\u20d6", "→": "\u20d7",
}  # fmt: skip


@dataclass(frozen=True)
class Letter:
    """One character, which slants if it is Latin or Greek."""

    text: str


@dataclass(frozen=True)
class Upright:
    """A number, a unit, or the name of a function."""

    text: str


@dataclass(frozen=True)
class Words:
    text: str
    italic: bool = False
    bold: bool = False


@dataclass(frozen=True)
class Operator:
    """Also punctuation, and a bracket that stands alone. Lengths are in em."""

    text: str
    before: float | None = None  # None for the usual space
    after: float | None = None
    stretches: bool = False  # as the bar of `\\middle|`
    size: float | None = None  # as the bracket of `\\big(`

    @property
    def large(self) -> bool:
        return self.text in set("∑∏∐∫∬∭∮⋀⋁⋂⋃⨀⨁⨂")


@dataclass(frozen=True)
class Space:
    width: float  # in em


@dataclass(frozen=True)
class Fraction:
    above: "Formula"
    below: "Formula"
    ruled: bool = True


@dataclass(frozen=True)
class Root:
    body: "Formula"
    degree: "Formula" = ()


@dataclass(frozen=True)
class Indices:
    base: "Formula"
    below: "Formula" = ()
    above: "Formula" = ()
    # "right", "left", "stacked", or "limits": stacked only where the equation has a line to itself
    place: str = "right"


@dataclass(frozen=True)
class Accent:
    base: "Formula"
    mark: str  # a combining character


@dataclass(frozen=True)
class Spanned:
    """With a line or a brace along its whole width."""

    base: "Formula"
    brace: bool
    above: bool


@dataclass(frozen=True)
class Fenced:
    """Between brackets that grow with it. Either may be empty."""

    left: str
    body: "Formula"
    right: str


@dataclass(frozen=True)
class Grid:
    rows: tuple[tuple["Formula", ...], ...]  # all of one length
    sides: tuple[str, ...]  # of each column: "left", "center" or "right"
    lines: bool  # the rows are lines of an equation, and the columns meet in pairs


@dataclass(frozen=True)
class Sized:
    """As on a line of its own, or else as within a sentence."""

    body: "Formula"
    display: bool


Token = Letter | Upright | Words | Operator
Node = Token | Space | Fraction | Root | Indices | Accent | Spanned | Fenced | Grid | Sized
Formula = tuple[Node, ...]


class NotAFormula(Exception):
    """Its message is a sentence for the author."""
