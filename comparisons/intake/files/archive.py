"""The XML parts of a zipped workbook, streamed within the limits.

openpyxl would not do: it builds the whole grid before its size can be checked, or else, read-only,
drops merged ranges and hidden rows. It also fails on the alternative styles that Hancom writes.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from xml.parsers import expat

from comparisons.intake import limits
from comparisons.intake.faults import InputError

Attributes = dict[str, str]

_CHUNK = 1 << 20
_MOST_PARTS = 5_000
_MOST_TAGS = 8_000_000
_MOST_DEPTH = 100
_SKIP = object()
_ROW_END = re.compile(rb"[/:-]row>")


class Archive:
    def __init__(self, data: bytes) -> None:
        limits.check_count(data.count(b"PK\x01\x02"), _MOST_PARTS, "parts")
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        parts = self._zip.infolist()
        # zipfile stops at a part's declared size, so a false declaration gains nothing.
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // 10**6
            raise InputError(f"Unpacked, the file is larger than the limit of {most} MB.")
        if any(part.compress_type > zipfile.ZIP_DEFLATED or part.flag_bits & 1 for part in parts):
            raise InputError("The file is a locked or unusual archive. Save it again as .xlsx.")
        self.names = set(self._zip.namelist())
        self._tags = self._rows = 0

    def survey(self, name: str) -> None:
        """Refuse by counting, which is a hundred times as fast as parsing."""
        for chunk in self._chunks(name):
            tags = chunk.count(b"<")
            if not tags and len(chunk) == _CHUNK:
                limits.check_count(_CHUNK, limits.CELL_LENGTH, "characters in a cell")
            self._tags += tags
            self._rows += len(_ROW_END.findall(chunk))
            limits.check_count(self._rows, limits.ROWS + limits.SHEETS, "rows", limits.ROWS)
            limits.check_count(self._tags, _MOST_TAGS, "cells", limits.CELLS)

    def walk(
        self,
        name: str,
        starts: Mapping[str, Callable[[Attributes], object]],
        ends: Mapping[str, Callable[[], object]] | None = None,
        text: Callable[[str], object] | None = None,
    ) -> None:
        """Call the handlers of each element. They are listed by tag, without its prefix."""
        # A Choice is for one program only. The Fallback beside it says the same for all others.
        at_start, at_end = _Handlers({**starts, "Choice": _SKIP}), _Handlers(ends or {})
        depth = skipped_from = 0

        def opened(tag: str, attributes: Attributes) -> None:
            nonlocal depth, skipped_from
            depth += 1
            if depth > _MOST_DEPTH:
                raise ValueError("nested too deeply")
            if not skipped_from and (handler := at_start[tag]):
                if handler is _SKIP:
                    skipped_from, parser.CharacterDataHandler = depth, None
                else:
                    handler(attributes)

        def closed(tag: str) -> None:
            nonlocal depth, skipped_from
            depth -= 1
            if skipped_from > depth:
                skipped_from, parser.CharacterDataHandler = 0, text
            elif not skipped_from and (handler := at_end[tag]):
                handler()

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = text
        for chunk in self._chunks(name):
            parser.Parse(chunk)
        parser.Parse(b"", True)

    def _chunks(self, name: str) -> Iterator[bytes]:
        with self._zip.open(name) as part:
            yield from iter(lambda: part.read(_CHUNK), b"")


class _Handlers(dict[str, Any]):
    """Remembers the handler of each prefixed tag."""

    def __init__(self, by_bare_tag: Mapping[str, Any]) -> None:
        self.by_bare_tag = by_bare_tag

    def __missing__(self, tag: str) -> Any:
        if len(self) > _MOST_PARTS:
            raise ValueError("more kinds of element than any spreadsheet has")
        return self.setdefault(tag, self.by_bare_tag.get(tag.rpartition(":")[2]))


def _refuse_entities(*declaration: object) -> None:
    raise ValueError("no spreadsheet declares a document type, and its entities can be a bomb")
