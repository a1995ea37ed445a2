"""The server's fonts, for scripts that Matplotlib's and Typst's own do not cover."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

OWN = "DejaVu Sans"  # Comes with matplotlib, and has Greek and Cyrillic.
# Such as Chinese, Korean and Thai.
OTHER_SCRIPTS = re.compile("[\u0590-\u1cff\u2e80-\U0010ffff]")


@dataclass(frozen=True)
class Fallback:
    families: tuple[str, ...] = ()
    undrawn: str = ""  # the characters that no font has


def fallback_for(text: str) -> Fallback:
    wanted = {c for c in OTHER_SCRIPTS.findall(text) if c.isprintable()}
    return _fallback("".join(sorted(wanted)))


@cache
def _installed() -> list[str]:
    """Looked for afresh: Matplotlib's own list is as old as its cache. Plain faces come first."""
    paths = font_manager.findSystemFonts()
    return sorted(paths, key=lambda path: ("Sans" not in path, "Regular" not in path, path))


@lru_cache(maxsize=200)
def _fallback(characters: str) -> Fallback:
    if not characters:
        return Fallback()
    left = set(characters) - _coverage(font_manager.findfont(OWN))
    families = []
    for path in _installed() if left else ():
        if found := left & _coverage(path):
            families.append(_family(path))
            left -= found
            if not left:
                break
    return Fallback(tuple(families), "".join(sorted(left)))


@cache
def _coverage(path: str) -> frozenset[str]:
    with suppress(OSError, RuntimeError):  # a damaged file
        font = FT2Font(path)
        # A font of last resort has a box for everything.
        if font.scalable and not font.family_name.startswith("Last Resort"):
            return frozenset(OTHER_SCRIPTS.findall("".join(map(chr, font.get_charmap()))))
    return frozenset()


@cache
def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name
