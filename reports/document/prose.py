"""The coordinator's Markdown as blocks. HTML stays text, and nothing is loaded from elsewhere."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import groupby
from typing import Any
from urllib.parse import unquote

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from . import prose_limits
from .equations import fault_in
from .markdown_syntax import NAME, PLACEMENT, parser
from .prose_limits import Size
from .structure import Block, Equation, Heading, Items, Keyed, Paragraph, Picture
from .table import Column, Table
from .text import Run, Text, join, plain, printable

_NUMBER = re.compile(r"[<>]?\s*[-−+]?\d[\d\s.]*")
_CAPTION, _SEE, _REFERENCE = "Table:", "see: ", "reference-"
_EMPHASES = {"em": "italic", "strong": "bold"}
_BREAKS = {"softbreak": " ", "hardbreak": "\n"}
_UNNUMBERED = "A table or a picture gets no number inside a list. Put it after the list."
_UNCITABLE = "An equation gets no number inside a list. To cite it, put it after the list."
_MOST_SUGGESTIONS = 10  # each one searches all the names


Pictures = Callable[[str], Picture | None]
"""Finds an uploaded picture by its name."""


@dataclass(frozen=True)
class Placement:
    """Where a generated table, figure or text is to stand."""

    key: str


@dataclass(frozen=True)
class Prose:
    blocks: tuple[Block | Placement, ...]
    problems: tuple[str, ...]
    size: Size = field(default_factory=Size)
    targets: tuple[str, ...] = ()  # the keys whose numbers it cites


def no_pictures(name: str) -> None:
    return None


def citation_name(name: str) -> str:
    return " ".join(re.sub(r"[{}|`\\]", "", name).split())


def is_typed_table(table: Table) -> bool:
    return "-table-" in table.key and bool(re.search(r"(-text|^prose)-table-\d+$", table.key))


def read_prose(
    source: str, citations: Mapping[str, Text], key: str = "prose", pictures: Pictures = no_pictures
) -> Prose:
    """`{{name}}` becomes `citations[name]`. Tables and equations get keys that start with `key`.

    It has no limits, since what was once saved must always open. For new text use `read_typed`.
    """
    if not source:
        return Prose((), ())
    reader = _Reader(citations, key, pictures)
    blocks = reader.outermost(_parse(source).children)
    size = Size(reader.characters, reader.cells, reader.pieces)
    return Prose(blocks, tuple(dict.fromkeys(reader.problems)), size, tuple(reader.targets))


def read_typed(
    source: str, citations: Mapping[str, Text], pictures: Pictures = no_pictures
) -> Prose:
    """Past a limit it has no blocks, and that limit as its only problem.

    `citations` has "see: key" for all that is numbered elsewhere in the report.
    """
    try:
        prose_limits.check_source(printable(source), parser())
        prose = read_prose(source, citations, pictures=pictures)
        prose_limits.check_section(prose.size)
    except prose_limits.TooLarge as error:
        return Prose((), (str(error),))
    known = [name.removeprefix(_SEE) for name in citations if name.startswith(_SEE)]
    known += [each.key for each in prose.blocks if isinstance(each, Keyed)]
    if any(isinstance(each, Table | Picture) for each in _in_lists(prose.blocks)):
        prose = replace(prose, problems=(*prose.problems, _UNNUMBERED))
    known += (inner := [b.key for b in _in_lists(prose.blocks) if isinstance(b, Equation)])
    if not set(inner).isdisjoint(prose.targets):
        prose = replace(prose, problems=(*prose.problems, _UNCITABLE))
    lacking = sorted(set(prose.targets).difference(known))[:_MOST_SUGGESTIONS]
    return replace(prose, problems=(*prose.problems, *(unknown(key, known) for key in lacking)))


def _in_lists(blocks: Iterable[Block | Placement]) -> Iterator[Block]:
    for items in (each.items for each in blocks if isinstance(each, Items)):
        for item in items:
            yield from (*item, *_in_lists(item))


def unknown(key: str, known: Iterable[str], *, suggest: bool = True) -> str:
    """Says that nothing with this key has a number."""
    if key.startswith(_REFERENCE):
        return f"There is no reference [@{key.removeprefix(_REFERENCE)}]. Add it to their list."
    return _not_found(_SEE + key, [_SEE + each for each in known] if suggest else [])


def _not_found(name: str, names: Iterable[str]) -> str:
    close = get_close_matches(name, names, n=1)
    advice = f"Did you mean {{{{{close[0]}}}}}?" if close else "See the list of figures to cite."
    return f"There is no figure {{{{{name}}}}} to cite. {advice}"


def _parse(source: str) -> SyntaxTreeNode:
    """A tree of the blocks. Their text stays flat, since emphasis can be nested without end."""
    tokens = parser().parse(printable(source))
    for token in tokens:
        if token.children:
            token.meta["flat"], token.children = token.children, None
    return SyntaxTreeNode(tokens)


@dataclass
class _Reader:
    citations: Mapping[str, Text]
    key: str
    pictures: Pictures
    problems: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    pictures_used: set[str] = field(default_factory=set)
    table_count: int = 0
    equation_count: int = 0
    footnote_count: int = 0
    characters: int = 0
    cells: int = 0
    pieces: int = 0

    def outermost(self, nodes: Sequence[SyntaxTreeNode]) -> tuple[Block | Placement, ...]:
        blocks: list[Block | Placement] = []
        for places, group in groupby(nodes, lambda node: bool(_placed(node))):
            if places:
                blocks += (Placement(key) for node in group for key in _placed(node))
            else:
                blocks += self.blocks(list(group))
        return tuple(blocks)

    def blocks(self, nodes: Sequence[SyntaxTreeNode]) -> tuple[Block, ...]:
        blocks: list[Block] = []
        for node in nodes:
            match node.type:
                case "paragraph" if [token.type for token in _flat(node)] == ["image"]:
                    blocks += self.picture(_flat(node)[0])
                case "paragraph":
                    blocks.append(Paragraph(self.text(node)))
                case "math_block" | "math_block_label":
                    blocks.append(self.equation(node))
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

    def picture(self, token: Token) -> list[Picture]:
        name = unquote(str(token.attrs["src"]))
        if name in self.pictures_used:
            self.problems.append(f"The picture “{name}” is used twice. Cite it instead.")
            return []
        if not (found := self.pictures(name)):
            self.problems.append(f"There is no picture “{name[:100]}”. Upload it under Pictures.")
            return []
        self.pictures_used.add(name)
        if not (caption := self.inline(token.children or [])):
            self.problems.append(f"Give the picture a caption: ![its caption]({name}).")
        return [replace(found, key=f"picture-{name}", caption=caption)]

    def equation(self, node: SyntaxTreeNode) -> Equation:
        self.equation_count += 1
        if node.info and not re.fullmatch(rf"{NAME}[\w.-]{{0,100}}", node.info):
            self.problems.append("The name of an equation has only letters, digits and hyphens.")
        key = node.info or f"{self.key}-equation-{self.equation_count}"
        return Equation(key, self.latex(node.content))

    def latex(self, typed: str) -> str:
        latex = printable(typed).strip()
        self.pieces += prose_limits.PIECES_OF_A_FORMULA
        self.characters += len(latex)
        if self.pieces <= prose_limits.SECTION.pieces and (fault := fault_in(latex)):
            self.problems.append(f"“{latex[:60]}” cannot be set as an equation. {fault}")
        return latex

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
        return self.inline(_flat(node))

    def inline(self, tokens: Iterable[Token]) -> Text:
        styles: list[dict[str, Any]] = [{}]
        runs: list[Run] = []
        footnotes: list[int] = []  # where each open one began. One inside another joins it.
        for token in tokens:
            if token.type == "footnote_open":
                footnotes.append(len(runs))
                styles.append({})
            elif token.type == "footnote_close":
                start = footnotes.pop()
                styles.pop()
                if not footnotes:
                    runs[start:] = self.footnote(runs[start:])
            elif token.nesting > 0:
                styles.append(styles[-1] | self.style(token))
            elif token.nesting < 0:
                styles.pop()
            else:
                runs += self.runs(token, styles[-1])
        self.characters += sum(len(run.text) + len(run.link) for run in runs)
        text = join(*runs)
        self.pieces += len(text)
        return text

    def footnote(self, runs: list[Run]) -> list[Run]:
        self.footnote_count += 1
        self.characters += sum(len(run.text) + len(run.link) for run in runs)
        self.pieces += len(runs)
        return [Run(str(self.footnote_count), footnote=text)] if (text := join(*runs)) else []

    def style(self, opening: Token) -> dict[str, Any]:
        if opening.type == "link_open":
            return {"link": self.address(str(opening.attrs["href"]))}
        return {_EMPHASES[opening.tag]: True}

    def runs(self, token: Token, style: dict[str, Any]) -> Text:
        match token.type:
            case kind if kind in _BREAKS:
                return (Run(_BREAKS[kind]),)
            case "image":
                self.problems.append("A picture stands alone, with an empty line above and below.")
                return ()
            case "math_inline" | "math_inline_double":
                return (Run(self.latex(token.content), math=True),)
            case "literature":
                names = re.findall(f"@({NAME})", token.content.lower())
                numbers = (join(", ", self.number_of(_REFERENCE + name)) for name in names)
                return join(*numbers)[1:]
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
        if name.startswith(_SEE):
            return (self.number_of(name.removeprefix(_SEE)),)
        if name in self.citations:
            return self.citations[name]
        if name.startswith("place:"):
            self.problems.append(
                f"{{{{{name}}}}} stands alone, with an empty line above and below."
            )
        else:
            suggest = len(self.problems) < _MOST_SUGGESTIONS
            self.problems.append(_not_found(name, self.citations if suggest else ()))
        return (Run(f"{{{{{name}}}}}", bold=True),)

    def number_of(self, key: str) -> Run:
        """For now. The number is settled once the whole report is laid out."""
        self.targets.append(key)
        return Run(plain(self.citations.get(_SEE + key, ())) or "…", target=key)


def _flat(node: SyntaxTreeNode) -> list[Token]:
    return [each for inline in node.children for each in inline.meta.get("flat", ())]


def _placed(node: SyntaxTreeNode) -> list[str]:
    """The keys in a paragraph that holds nothing but placements."""
    source = node.children[0].content if node.type == "paragraph" else ""
    return [] if PLACEMENT.sub("", source).strip() else PLACEMENT.findall(source)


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
