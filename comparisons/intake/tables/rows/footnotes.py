"""Which rows a note above or below the table leaves out, by a sign on their name or by name."""

import re
import unicodedata

from comparisons.intake.tables.table import Table
from comparisons.intake.tables.words.remarks import leaves_out

_SIGN = re.compile(r"[\^(\[]{0,2}([#*†‡§]+|\w(?!\w))")
_MOST = 40  # notes


class Footnotes:
    def __init__(self, table: Table) -> None:
        lines = [*table.titles[-_MOST:], *table.remarks[-_MOST:]]
        texts = [_lowered(" ".join(filter(None, line.cells))[:300]) for line in lines]
        self.excluding = [text for text in texts if leaves_out(text)]
        self.signs = {found[1] for text in texts if (found := _SIGN.match(text))}
        self._endings = {
            found[1]: _ending(found[1]) for text in self.excluding if (found := _SIGN.match(text))
        }

    def leave_out(self, name: str) -> tuple[str, str] | None:
        """The mark, and the name without it."""
        plain = _lowered(name) if self.excluding else ""
        for sign, ending in self._endings.items():
            if found := ending.search(plain):
                return sign, name[: len(plain[: found.start()])].rstrip()
        if not plain or plain.isdigit() or plain in ("A", "I"):
            return None
        named = re.compile(rf"(?<![\w-]){re.escape(plain)}(?![\w-])")
        return next(((leaves_out(t), name) for t in self.excluding if named.search(t)), None)


def _lowered(text: str) -> str:
    """Raised letters and digits as ^a and ^1."""
    return re.sub("[ᵃᵇᶜᵈᵉ¹²³⁴⁵⁶⁷⁸⁹]", lambda s: "^" + unicodedata.normalize("NFKC", s[0]), text)


def _ending(sign: str) -> re.Pattern[str]:
    own = re.escape(sign)
    if not sign.isalnum():
        return re.compile(rf"(?<=[^#*†‡§]) ?\(?{own}\)?$")
    bare = "" if sign.isupper() else f"| {own}$"  # "Lab A" has no footnote
    return re.compile(rf"(?<=.) ?(\^\(?|[(\[]){own}[)\]]?$|(?<=.) ?{own}\)${bare}")
