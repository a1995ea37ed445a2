"""What each note above or below a table speaks of: some rows, a column, or the whole table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.table import Block, Table

_OPENING = re.compile(r"(?:(?i:notes?):? )?[\^(\[]{0,2}([#*†‡§]+|\w(?!\w))[)\].:]* ?")
_NEXT = re.compile(r"(?<=[.;,]) (?=[*†‡§]+ ?\w|\^\w |\([a-e1-9]\) )")
_SIGN = r"\(?([#*†‡§]+)\)?|(?:\^\(?|[(\[])(\w)[)\]]?|(\w)\)"
_ENDING = re.compile(rf"(?<=[^#*†‡§]) ?(?:{_SIGN})$")
_ON_A_HEADING = re.compile(rf"(?<=[^#*†‡§]) ?(?:{_SIGN})(?= |$)")
_ON_A_NUMBER = re.compile(r" ?([*†‡§]+|[ᵃᵇᶜᵈᵉ])$")
_ANY_SIGN = re.compile("[*†‡§ᵃᵇᶜᵈᵉ]")
_ALONE = re.compile(rf"{_SIGN}|(\w)")
_FOR_SIGNS = re.compile("((foot)?notes?|remarks?|comments?)?")
_OF_ALL = re.compile(r"\ball\b", re.IGNORECASE)
_CODE = r"(?:\d+|[A-Z])\b"
_KINDS = {
    "laboratory": r"lab|participant|nmi|institut",
    "bottle": r"bottle|vial|ampoule|unit|sample|flask|cylinder",
    "": r"run|rep|measurement",
}
_LISTED = re.compile(rf"([^\W\d]+)\.? (?:[Nn]os?\.? ?|#)?({_CODE}(?:(?:,? and|,| &)? {_CODE})*)")
_MOST = 50  # lines above the table, and below it


class Note(NamedTuple):
    line: Line
    sign: str
    text: str  # without the sign
    whole: str


class Reference(NamedTuple):
    """A note on one row, which bears its sign or else is called in it by this name."""

    note: Note
    name: str = ""


class Footnotes:
    def __init__(self, table: Table, block: Block) -> None:
        self.table, self.block = table, block
        lines = [*table.titles[-_MOST:], *table.remarks[:_MOST], *table.remarks[_MOST:][-_MOST:]]
        self.notes = [note for line in lines for note in _notes_in(line)]
        self.by_sign = {
            sign: [note for note in self.notes if note.sign == sign]
            for sign in {note.sign for note in self.notes} - {""}
        }
        self._name_at = block.fields.get("laboratory", block.fields.get("bottle"))
        self._numbers = [
            n for name, n in block.fields.items() if table.layout.kind(name) == "number"
        ]

    def of(self, line: Line) -> list[Reference]:
        if not self.notes:
            return []
        name = "" if self._name_at is None else line.cell(self._name_at)
        signs = [*self._signs_beside_name(line), self.sign_on_name(name)[0]]
        found = [Reference(note) for s in dict.fromkeys(signs) for note in self.by_sign.get(s, ())]
        return [*found, *self._naming(line, name)]

    def of_the_table(self) -> list[Note]:
        """All but those whose sign stands only in rows."""
        in_rows = set()
        for line in self.table.body if self.by_sign else ():
            name = "" if self._name_at is None else line.cell(self._name_at)
            in_rows |= {*self._signs_beside_name(line), _sign(_ENDING.search(_lowered(name)))}
        in_rows -= {"", *(s for n in range(len(self.table.headings)) for s in self.on_heading(n))}
        return [
            note for note in self.notes if note.sign not in in_rows or _OF_ALL.search(note.text)
        ]

    def on_heading(self, index: int) -> set[str]:
        return set(map(_sign, _ON_A_HEADING.finditer(_lowered(self.table.headings[index].text))))

    def sign_on_name(self, name: str) -> tuple[str, str]:
        """One that has a note, and the name without it."""
        plain = _lowered(name[:200]) if self.by_sign else ""
        if (found := _ENDING.search(plain)) and _sign(found) in self.by_sign:
            return _sign(found), name[: found.start()].rstrip()
        last = plain[-1:] if plain[-2:-1] == " " else ""
        if last in self.by_sign and not last.isupper() and not self._names_are_numbered:
            return last, name[:-2]
        return "", name

    def off_the_numbers(self, line: Line) -> tuple[list[str], Line]:
        """The signs after a row's numbers, and the row without them."""
        if not _ANY_SIGN.search("".join(line.cells)):
            return [], line
        signs, cells = [], line.cells
        for index in self._numbers:
            cell = line.cell(index)
            found = _ON_A_NUMBER.search(cell[-9:])
            if found and is_number(number := cell.removesuffix(found[0])):
                signs.append(unicodedata.normalize("NFKC", found[1]))
                cells = [*cells[:index], number, *cells[index + 1 :]]
        return signs, Line(line.number, cells) if signs else line

    def _signs_beside_name(self, line: Line) -> list[str]:
        alone = (_sign(_ALONE.fullmatch(_lowered(line.cell(n)))) for n in self._sign_columns)
        return [*self.off_the_numbers(line)[0], *alone]

    def _naming(self, line: Line, name: str) -> Iterator[Reference]:
        """By "PTB" for "PTB (Germany)", or by a code in a list, as in "Labs 2 and 3"."""
        short = re.sub(r" ?(\(.*\)|[*†‡§]+)$", "", name[:200])
        if short and not short.isdigit() and short not in ("A", "I"):
            for note in (note for note in self.notes if short in note.whole):
                if re.search(rf"(?<![\w-]){re.escape(short)}(?![\w-])", note.whole):
                    yield Reference(note, short)
        for (index, code), notes in self._listed.items():
            if line.cell(index).rpartition(" ")[2].lstrip("0") == code:
                yield from (Reference(note, code) for note in notes)

    @cached_property
    def _listed(self) -> dict[tuple[int, str], list[Note]]:
        """By the column and code that they list."""
        columns = {_KINDS[name]: n for name, n in self.block.fields.items() if name in _KINDS}
        for index in self._unread:
            if re.match(_KINDS[""], self.table.headings[index].words):
                columns.setdefault(_KINDS[""], index)
        listed = defaultdict(list)
        for note in self.notes:
            for noun, codes in _LISTED.findall(note.whole):
                for index in (n for kind, n in columns.items() if re.match(kind, noun.lower())):
                    for code in re.findall(_CODE, codes):
                        listed[index, code.lstrip("0")].append(note)
        return dict(list(listed.items())[:_MOST])

    @cached_property
    def _unread(self) -> list[int]:
        return self.table.unread([self.block])

    @cached_property
    def _sign_columns(self) -> list[int]:
        """One with no empty cell may count the rows instead."""
        table = self.table
        return [
            index
            for index in self._unread
            if _FOR_SIGNS.fullmatch(table.headings[index].words)
            and not table.answer("column", index)
            and (table.headings[index].words or not all(line.cell(index) for line in table.body))
        ]

    @cached_property
    def _names_are_numbered(self) -> bool:
        """As "Lab 1" and "Lab 2", which bear no signs."""
        names = self.table.examples(self._name_at or 0)
        return all(re.search(r" (\d+|[a-z])$", name) for name in names)


def _notes_in(line: Line) -> Iterator[Note]:
    text = _lowered(" ".join(dict.fromkeys(filter(None, line.cells)))[:500])
    for part in _NEXT.split(text, 5) if _OPENING.match(text) else [text]:
        found = _OPENING.match(part)
        yield (
            Note(line, found[1], part[found.end() :], part) if found else Note(line, "", part, part)
        )


def _sign(found: re.Match[str] | None) -> str:
    return found[found.lastindex or 0] if found else ""


def _lowered(text: str) -> str:
    """Raised letters and digits as ^a and ^1, but not those of a power."""
    raised = "(?<![⁻0-9])[¹²³⁴⁵⁶⁷⁸⁹]|[ᵃᵇᶜᵈᵉ]"
    return re.sub(raised, lambda s: "^" + unicodedata.normalize("NFKC", s[0]), text)
