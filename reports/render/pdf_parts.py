"""A very long PDF, set in parts and then joined. Typst keeps some 20 kB for each cell of a table.

The parts are first measured. Each ends where a page ends anyway, so the pages are those that
setting it whole would give. They are then set with their page numbers, and joined with their links.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate
from typing import Any, NamedTuple

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, Fit, FloatObject, NameObject

from .typesetter import measure_apart, typeset_apart

Piece = dict[str, Any]  # a heading or a block, as `report.typ` reads it
Source = Callable[[Sequence[Piece]], dict[str, Any]]  # all that it needs to set these pieces

# Weights are in table cells.
PART = 9000
_PIECE, _FIGURE = 10, 300
_PLACE = "place:"  # starts the address of a link within the report
_ABOVE = 10  # points, as Typst leaves above the target of a link


class Place(NamedTuple):
    page: int  # from 1
    x: float  # in points from the top left
    y: float


class _File(NamedTuple):
    reader: PdfReader
    pages: int  # that are kept


@dataclass(frozen=True)
class _Part:
    pieces: Sequence[Piece]
    pages: int
    places: dict[str, Place]  # by key, within the part


def _weight(piece: Piece) -> int:
    if piece["type"] in ("figure", "picture"):
        return _FIGURE
    return _PIECE + sum(map(len, piece.get("rows", ())))


def typeset_in_parts(
    pieces: Sequence[Piece], source: Source, progress: Callable[[float], object]
) -> bytes:
    report = _Report(pieces, source)
    parts = []
    for part, done in report.measured():
        parts.append(part)
        progress(0.5 * done)
    # A footnote that ran on, or a longer line in the contents, can make a part a page longer.
    for _ in range(3):
        files = []
        for file in report.typeset(parts):
            files.append(file)
            progress(0.5 + 0.45 * len(files) / len(parts))
        wrong = [n for n, file in enumerate(files) if file.pages != parts[n].pages]
        if not wrong:
            return _joined(files, _places(parts), report.headings)
        for n in wrong:
            parts[n] = report.part(parts[n].pieces, _places(parts))
    raise RuntimeError("The page numbers did not settle.")


class _Report:
    def __init__(self, pieces: Sequence[Piece], source: Source) -> None:
        self.pieces, self.source = pieces, source
        self.headings = [each for each in pieces if each.get("listed")]

    def measured(self) -> Iterator[tuple[_Part, float]]:
        """Each with the share of the whole that is then done."""
        pieces, kinds = self.pieces, [each["type"] for each in self.pieces]
        reached = [0, *accumulate(map(_weight, pieces))]
        start = kinds.index("contents") + 1 if "contents" in kinds else 0
        if start:
            yield self.part(pieces[:start], {}), 0
        while start < len(pieces):
            part = self._next_part(start, reached)
            start += len(part.pieces)
            yield part, reached[start] / reached[-1]

    def _next_part(self, start: int, reached: list[int]) -> _Part:
        """If long tables leave no page that starts with a piece, it ends on a page not yet full."""
        for most in (PART, 2 * PART, 3 * PART):
            end = start + 1
            while end < len(self.pieces) and reached[end] - reached[start] < most:
                end += 1
            pieces = self.pieces[start:end]
            layout = measure_apart(self._source(pieces, {}))
            if end == len(self.pieces):
                break
            if (top := layout["last_at_top"]) and top["page"] > 1:
                return _cut(pieces[: top["piece"]], top["page"] - 1, layout)
        return _cut(pieces, layout["pages"], layout)

    def part(self, pieces: Sequence[Piece], places: dict[str, Place]) -> _Part:
        layout = measure_apart(self._source(pieces, places))
        return _cut(pieces, layout["pages"], layout)

    def typeset(self, parts: list[_Part]) -> Iterator[_File]:
        places, before, total = _places(parts), 0, sum(each.pages for each in parts)
        for part in parts:
            source = self._source(part.pieces, places, before, total)
            reader = PdfReader(BytesIO(typeset_apart(source)))
            yield _File(reader, len(reader.pages) - bool(source["part"]["elsewhere"]))
            before += part.pages

    def _source(
        self, pieces: Sequence[Piece], places: dict[str, Place], before: int = 0, total: int = 0
    ) -> dict[str, Any]:
        """The contents are made from stand-ins for the headings that are `elsewhere`."""
        own = {each.get("key") for each in pieces}
        listed = self.headings if pieces[-1]["type"] == "contents" else []
        elsewhere = [
            each | {"page": places[each["key"]].page if places else 1}
            for each in listed
            if each["key"] not in own
        ]
        part = {"pages_before": before, "pages_in_all": total, "elsewhere": elsewhere}
        return self.source(pieces) | {"part": part}


def _cut(pieces: Sequence[Piece], pages: int, layout: dict[str, Any]) -> _Part:
    places = {key: Place(*at) for key, at in layout["places"].items()}
    return _Part(pieces, pages, {key: at for key, at in places.items() if at.page <= pages})


def _places(parts: list[_Part]) -> dict[str, Place]:
    before = accumulate((each.pages for each in parts), initial=0)
    return {
        key: at._replace(page=at.page + pages)
        for part, pages in zip(parts, before, strict=False)
        for key, at in part.places.items()
    }


def _joined(files: list[_File], places: dict[str, Place], headings: list[Piece]) -> bytes:
    whole, first = PdfWriter(), files[0].reader
    for file in files:
        whole.append(file.reader, pages=(0, file.pages), import_outline=False)
    whole.pdf_header, whole.metadata = first.pdf_header, first.metadata
    for name in first.root_object.keys() & {"/Lang", "/ViewerPreferences"}:
        whole.root_object[NameObject(name)] = first.root_object[name].clone(whole)
    pages = list(whole.pages)

    def view(key: str) -> tuple[PageObject, float, float]:
        page = pages[places[key].page - 1]
        return page, places[key].x, page.mediabox.height - places[key].y + _ABOVE

    for link in (each.get_object() for page in pages for each in page.annotations or ()):
        address = link.get("/A", {}).get("/URI", "")
        if address.startswith(_PLACE):
            page, *corner = view(address.removeprefix(_PLACE))
            del link["/A"]
            target = [page.indirect_reference, NameObject("/XYZ"), *map(FloatObject, [*corner, 0])]
            link[NameObject("/Dest")] = ArrayObject(target)
    above: dict[int, Any] = {}  # the latest bookmark of each level
    for heading in headings:
        page, x, y = view(heading["key"])
        title, level = f"{heading['number']} {heading['title']}".strip(), heading["level"]
        above[level] = whole.add_outline_item(
            title=title,
            page_number=page,
            parent=above.get(level - 1),
            fit=Fit.xyz(x, y),
            is_open=False,
        )
    whole.write(output := BytesIO())
    return output.getvalue()
