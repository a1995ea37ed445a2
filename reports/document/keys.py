"""The part of a key that is made from a name."""

import re
from collections.abc import Iterable


def slug(name: str, earlier: Iterable[str] = ()) -> str:
    """For keys. `earlier` are the names before this one, from which it has to differ."""
    own = "-".join(re.findall(r"[^\W_]+", name.lower()))[:60] or "x"
    twins = sum(slug(other) == own for other in earlier)
    return f"{own}_{twins + 1}" if twins else own


IN_DETAIL = "-in-detail"  # ends the key of an appendix that holds the detail of a chapter
