"""How much prose is accepted. Little text can make much: short rows are filled up with cells, and
a citation or a link is repeated wherever it is named."""

from collections.abc import Collection
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from comparisons.common.wording import spaced


class Size(NamedTuple):
    characters: int = 0  # as printed, with what is cited and the addresses of links
    cells: int = 0
    pieces: int = 0  # blocks, list items and runs of text


TYPED_CHARACTERS = 50_000
COLUMNS = 30
PIECES_OF_A_FORMULA = 25  # since it is slow to set
DEPTH = 8  # of lists and quotations. Further down, the parser would drop text without a word.
SECTION = Size(characters=200_000, cells=5_000, pieces=15_000)
REPORT = Size(characters=500_000, cells=20_000, pieces=50_000)

_NESTING = ("ul", "ol", "blockquote")


class TooLarge(ValueError):
    pass


def check_length(source: str) -> None:
    if len(source) > TYPED_CHARACTERS:
        raise TooLarge(f"A section can have at most {spaced(TYPED_CHARACTERS)} characters.")


def check_source(source: str, parser: MarkdownIt) -> None:
    """Finds only the blocks, and stops at the first that passes a limit."""
    check_length(source)
    lines = source.replace("\r\n", "\n").replace("\r", "\n")
    parser.block.parse(lines, parser, {}, _WatchedTokens())


def check_section(size: Size) -> None:
    _check(size, SECTION, "A section")


def check_report(others: Collection[Size], before: Size, after: Size) -> None:
    """A report that is past the limit already may still be made smaller."""
    grown = (
        sum(rest) + new if new > old else 0
        for old, new, *rest in zip(before, after, *others, strict=True)
    )
    _check(Size(*grown), REPORT, "Your text in all sections together")


def _check(size: Size, limit: Size, subject: str) -> None:
    if size.cells > limit.cells:
        raise TooLarge(
            f"{subject} can have at most {spaced(limit.cells)} cells in tables, empty or not."
        )
    if size.pieces > limit.pieces:
        raise TooLarge(
            f"{subject} can have at most {spaced(limit.pieces)} pieces. "
            "Each paragraph, list item and stretch of text in one style is one, "
            f"and each formula {PIECES_OF_A_FORMULA}."
        )
    if size.characters > limit.characters:
        raise TooLarge(
            f"{subject} can come to at most {spaced(limit.characters)} characters, "
            "with all that it cites and the addresses of its links."
        )


class _WatchedTokens(list[Token]):
    cells = column = depth = 0

    def append(self, token: Token) -> None:
        if token.type == "tr_open":
            self.column = 0
        elif token.type in ("th_open", "td_open"):
            self.cells, self.column = self.cells + 1, self.column + 1
            if self.column > COLUMNS:
                raise TooLarge(f"A table can have at most {COLUMNS} columns.")
            check_section(Size(cells=self.cells))
        elif token.tag in _NESTING:
            self.depth += token.nesting
            if self.depth > DEPTH:
                raise TooLarge(f"Lists and quotations can be at most {DEPTH} levels deep.")
        super().append(token)
