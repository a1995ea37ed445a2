"""The coordinator's Markdown as blocks. HTML stays text, and nothing is loaded from elsewhere."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode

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


@dataclass(frozen=True)
class Prose:
    blocks: tuple[Block, ...]
    problems: tuple[str, ...]


def citation_name(name: str) -> str:
    return " ".join(re.sub(r"[{}|`\\]", "", name).split())


def read_prose(source: str, citations: Mapping[str, Text], key: str = "prose") -> Prose:
    """`{{name}}` becomes `citations[name]`. Tables get keys that start with `key`."""
    reader = _Reader(citations, key)
    blocks = reader.blocks(SyntaxTreeNode(_markdown().parse(printable(source))).children)
    return Prose(blocks, tuple(dict.fromkeys(reader.problems)))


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
                    blocks.append(Paragraph((Run(node.content.rstrip("\n"), code=True),)))
                case "table":
                    blocks.append(self.table(node, _take_caption(blocks)))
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
        return Table.of(f"{self.key}-table-{self.table_count}", caption, columns, rows)

    def text(self, node: SyntaxTreeNode, **style: Any) -> Text:
        return join(*(self.runs(child, style) for child in node.children))

    def runs(self, node: SyntaxTreeNode, style: dict[str, Any]) -> Text:
        nested = {"em": {"italic": True}, "strong": {"bold": True}, "inline": {}}
        breaks = {"softbreak": " ", "hardbreak": "\n"}
        match node.type:
            case kind if kind in nested:
                return self.text(node, **style | nested[kind])
            case kind if kind in breaks:
                return (Run(breaks[kind]),)
            case "link":
                return self.text(node, **style | {"link": self.address(str(node.attrs["href"]))})
            case "image":
                self.problems.append("Pictures cannot be put in the text.")
                return ()
            case "citation":
                return tuple(replace(run, **style) for run in self.cite(node.content))
            case "subscript" | "superscript" | "code_inline":
                style = style | {node.type.removesuffix("_inline"): True}
        return (Run(printable(node.content), **style),)

    def address(self, link: str) -> str:
        if re.match(r"https?://[^/]", link):
            return link
        self.problems.append(f"The link “{link}” must start with https:// or http://.")
        return ""

    def cite(self, typed: str) -> Text:
        name = citation_name(typed)
        if name in self.citations:
            return self.citations[name]
        close = get_close_matches(name, self.citations, n=1)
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
