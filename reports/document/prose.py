"""The coordinator's Markdown as blocks. HTML stays text, and nothing is loaded from elsewhere."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from . import prose_limits
from .prose_limits import Size
from .structure import Block, Heading, Items, Paragraph
from .table import Column, Table
from .text import Run, Text, join, plain, printable

# An index holds no space, so that "~5 mg or ~6 mg" stays as typed.
_EXTRAS = re.compile(
    r"\{\{(?P<citation>[^{}\n]{0,300})\}\}"
    r"|~(?P<subscript>[^\s~]{1,40})~|\^(?P<superscript>[^\s^]{1,40})\^"
)
_NUMBER = re.compile(r"[<>]?\s*[-−+]?\d[\d\s.]*")
_CAPTION = "Table:"
_EMPHASES = {"em": "italic", "strong": "bold"}
_BREAKS = {"softbreak": " ", "hardbreak": "\n"}
_MOST_SUGGESTIONS = 10  # each one searches all the names

_parsed_ahead: ContextVar[Mapping[str, SyntaxTreeNode] | None] = ContextVar("parsed", default=None)


@dataclass(frozen=True)
class Prose:
    blocks: tuple[Block, ...]
    problems: tuple[str, ...]
    size: Size = field(default_factory=Size)


def citation_name(name: str) -> str:
    return " ".join(re.sub(r"[{}|`\\]", "", name).split())


def read_prose(source: str, citations: Mapping[str, Text], key: str = "prose") -> Prose:
    """`{{name}}` becomes `citations[name]`. Tables get keys that start with `key`.

    It has no limits, since what was once saved must always open. For new text use `read_typed`.
    """
    reader = _Reader(citations, key)
    tree = (_parsed_ahead.get() or {}).get(source) or _parse(source)
    blocks = reader.blocks(tree.children)
    problems = tuple(dict.fromkeys(reader.problems))
    return Prose(blocks, problems, Size(reader.characters, reader.cells, reader.pieces))


def read_typed(source: str, citations: Mapping[str, Text]) -> Prose:
    """Past a limit it has no blocks, and that limit as its only problem."""
    try:
        prose_limits.check_source(printable(source), _markdown())
        prose = read_prose(source, citations)
        prose_limits.check_section(prose.size)
    except prose_limits.TooLarge as error:
        return Prose((), (str(error),))
    return prose


@contextmanager
def parsed_ahead(sources: Iterable[str]) -> Iterator[None]:
    """Parse these now, so that a transaction within does not have to."""
    token = _parsed_ahead.set({source: _parse(source) for source in set(sources)})
    try:
        yield
    finally:
        _parsed_ahead.reset(token)


def _parse(source: str) -> SyntaxTreeNode:
    """A tree of the blocks. Their text stays flat, since emphasis can be nested without end."""
    tokens = _markdown().parse(printable(source))
    for token in tokens:
        if token.children:
            token.meta["flat"], token.children = token.children, None
    return SyntaxTreeNode(tokens)


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("code")
    parser.inline.ruler.before("emphasis", "extras", _read_extra)
    parser.parse("a")  # compiles the rules, which is not safe to do from two threads
    return parser


def _read_extra(state: StateInline, silent: bool) -> bool:
    match = _EXTRAS.match(state.src, state.pos, state.posMax)
    if match is None or match.lastgroup is None:
        return False
    if not silent:
        state.push(match.lastgroup, "", 0).content = match[match.lastgroup]
    state.pos = match.end()
    return True


@dataclass
class _Reader:
    citations: Mapping[str, Text]
    key: str
    problems: list[str] = field(default_factory=list)
    table_count: int = 0
    characters: int = 0
    cells: int = 0
    pieces: int = 0

    def blocks(self, nodes: Sequence[SyntaxTreeNode]) -> tuple[Block, ...]:
        blocks: list[Block] = []
        for node in nodes:
            match node.type:
                case "paragraph":
                    blocks.append(Paragraph(self.text(node)))
                case "heading":
                    blocks.append(Heading(self.text(node)))
                case "bullet_list" | "ordered_list":
                    first = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
                    blocks.append(
                        Items(tuple(self.blocks(item.children) for item in node.children), first)
                    )
                case "blockquote":
                    blocks.extend(self.blocks(node.children))
                case "fence":
                    self.characters += len(node.content)
                    blocks.append(Paragraph((Run(node.content.rstrip("\n"), code=True),)))
                case "table":
                    blocks.append(self.table(node, _take_caption(blocks)))
        self.pieces += max(len(nodes), 1)
        return tuple(blocks)

    def table(self, node: SyntaxTreeNode, caption: Text) -> Table:
        if not caption:
            self.problems.append(f"Put a paragraph “{_CAPTION} its caption” before each table.")
        heads, *rows = (
            [self.text(cell) for cell in row.children]
            for part in node.children
            for row in part.children
        )
        columns = [
            Column(head, numeric=_holds_numbers([row[index] for row in rows]))
            for index, head in enumerate(heads)
        ]
        self.table_count += 1
        self.cells += len(heads) * (len(rows) + 1)
        return Table.of(f"{self.key}-table-{self.table_count}", caption, columns, rows)

    def text(self, node: SyntaxTreeNode) -> Text:
        styles: list[dict[str, Any]] = [{}]
        runs: list[Run] = []
        for token in (each for inline in node.children for each in inline.meta.get("flat", ())):
            if token.nesting > 0:
                styles.append(styles[-1] | self.style(token))
            elif token.nesting < 0:
                styles.pop()
            else:
                runs += self.runs(token, styles[-1])
        self.characters += sum(len(run.text) + len(run.link) for run in runs)
        text = join(*runs)
        self.pieces += len(text)
        return text

    def style(self, opening: Token) -> dict[str, Any]:
        if opening.type == "link_open":
            return {"link": self.address(str(opening.attrs["href"]))}
        return {_EMPHASES[opening.tag]: True}

    def runs(self, token: Token, style: dict[str, Any]) -> Text:
        match token.type:
            case kind if kind in _BREAKS:
                return (Run(_BREAKS[kind]),)
            case "image":
                self.problems.append("Pictures cannot be put in the text.")
                return ()
            case "citation":
                return tuple(replace(run, **style) for run in self.cite(token.content))
            case "subscript" | "superscript" | "code_inline":
                style = style | {token.type.removesuffix("_inline"): True}
        return (Run(printable(token.content), **style),)

    def address(self, link: str) -> str:
        if re.match(r"https?://[^/]", link):
            return link
        self.problems.append(f"The link “{link[:200]}” must start with https:// or http://.")
        return ""

    def cite(self, typed: str) -> Text:
        name = citation_name(typed)
        if name in self.citations:
            return self.citations[name]
        suggest = len(self.problems) < _MOST_SUGGESTIONS
        close = get_close_matches(name, self.citations, n=1) if suggest else []
        advice = (
            f"Did you mean {{{{{close[0]}}}}}?" if close else "See the list of figures to cite."
        )
        self.problems.append(f"There is no figure {{{{{name}}}}} to cite. {advice}")
        return (Run(f"{{{{{name}}}}}", bold=True),)


def _take_caption(blocks: list[Block]) -> Text:
    last = blocks[-1] if blocks else None
    if not (isinstance(last, Paragraph) and last.text and last.text[0].text.startswith(_CAPTION)):
        return ()
    blocks.pop()
    first, *rest = last.text
    return join(replace(first, text=first.text.removeprefix(_CAPTION).lstrip()), *rest)


def _holds_numbers(cells: list[Text]) -> bool:
    filled = [plain(cell) for cell in cells if cell]
    return bool(filled) and all(_NUMBER.fullmatch(cell) for cell in filled)
