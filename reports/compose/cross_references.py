"""The numbers that depend on the whole report: of its parts, its references and its footnotes."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from reports.document import Block, Equation, Figure, Items, Picture, Run, Section, Table, Text
from reports.document.prose import is_typed_table, unknown


def rewritten(block: Block, change: Callable[[Text], Text]) -> Block:
    """In reading order. The cells of generated tables are many, and cite nothing."""
    match block:
        case Equation():
            return block
        case Items():
            items = tuple(tuple(rewritten(each, change) for each in item) for item in block.items)
            return replace(block, items=items)
        case Figure() | Picture():
            return replace(block, caption=change(block.caption))
        case Table():
            caption, columns, rows = change(block.caption), block.columns, block.rows
            if is_typed_table(block):
                columns = tuple(replace(each, heading=change(each.heading)) for each in columns)
                rows = tuple(tuple(replace(c, text=change(c.text)) for c in row) for row in rows)
            notes = tuple(replace(note, text=change(note.text)) for note in block.notes)
            return Table(block.key, caption, columns, rows, notes)
    return replace(block, text=change(block.text))


def targets(blocks: Iterable[Block]) -> list[str]:
    """The keys that they cite, in reading order."""
    found: list[str] = []

    def collect(text: Text) -> Text:
        found.extend(each.target for run in text for each in (run, *run.footnote) if each.target)
        return text

    for block in blocks:
        rewritten(block, collect)
    return found


class Numberer:
    def __init__(self, numbers: Mapping[str, str], hidden: Iterable[str] = ()) -> None:
        self.numbers, self.hidden = numbers, set(hidden)
        self.problems: list[str] = []
        self._footnotes, self._title = 0, ""

    def sections(self, sections: Iterable[Section]) -> Iterator[Section]:
        for section in sections:
            self._title = section.title
            blocks = tuple(rewritten(block, self._text) for block in section.blocks)
            yield replace(section, blocks=blocks, sections=tuple(self.sections(section.sections)))

    def _text(self, text: Text) -> Text:
        return tuple(self._run(run) if run.target or run.footnote else run for run in text)

    def _run(self, run: Run) -> Run:
        if run.footnote:
            self._footnotes += 1
            return replace(run, text=str(self._footnotes), footnote=self._text(run.footnote))
        if number := self.numbers.get(run.target):
            return replace(run, text=number.replace(" ", "\u00a0"))
        problem = unknown(run.target, self.numbers, suggest=len(self.problems) < 10)
        if run.target in self.hidden:
            problem = (
                f"The text cites “{run.target}”, which is hidden. Show it, or reword the text."
            )
        self.problems.append(f"{self._title}: {problem}")
        return Run(f"{{{{see: {run.target}}}}}", bold=True)
