"""The numbers that depend on the whole report: of its parts, its references and its footnotes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import cast

from reports.document import (
    Block,
    Reference,
    Run,
    Section,
    Table,
    Text,
)
from reports.document.prose import is_typed_table, unknown
from reports.document.rewriting import Change, rewritten_block
from reports.document.structure import B


def _rewritten(block: Block, change: Change) -> Block:
    """The cells of generated tables are many, and cite nothing. Nor does the rest of most."""
    if isinstance(block, Reference):
        return replace(block, text=change(block.text))
    if not isinstance(block, Table) or is_typed_table(block):
        return rewritten_block(block, change)
    return rewritten_block(block, change, cells=False) if _cites_around_cells(block) else block


def _cites_around_cells(table: Table) -> bool:
    texts = [table.caption, *[each.heading for each in table.columns]]
    texts += [note.text for note in table.notes]
    return any(run.target or run.footnote for text in texts for run in text)


def targets(blocks: Iterable[Block]) -> list[str]:
    """The keys that they cite, in reading order."""
    found: list[str] = []

    def collect(text: Text) -> Text:
        found.extend(each.target for run in text for each in (run, *run.footnote) if each.target)
        return text

    for block in blocks:
        _rewritten(block, collect)
    return found


def as_unprinted(block: B, numbers: Mapping[str, str]) -> B:
    """What it cites need not be printed either."""

    def change(text: Text) -> Text:
        return tuple(Run(numbers.get(r.target) or "(not printed)") if r.target else r for r in text)

    return cast(B, _rewritten(block, change))


class Numberer:
    def __init__(
        self, numbers: Mapping[str, str], hidden: Iterable[str] = (), sections: Iterable[str] = ()
    ) -> None:
        self.numbers, self.hidden, self._sections = numbers, set(hidden), set(sections)
        self.problems: list[str] = []
        self._footnotes, self._title = 0, ""

    def sections(self, sections: Iterable[Section]) -> Iterator[Section]:
        for section in sections:
            self._title = section.title
            blocks = tuple(_rewritten(block, self._text) for block in section.blocks)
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
        elif run.target in self._sections:
            problem = f"The text cites the section “{run.target}”, which is empty or has no number."
        self.problems.append(f"{self._title}: {problem}")
        return Run(f"{{{{see: {run.target}}}}}", bold=True)
