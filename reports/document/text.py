"""Text with italics and indices. A `str` is always literal, whatever markup it holds."""

import re
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Run:
    text: str
    italic: bool = False
    bold: bool = False
    subscript: bool = False
    superscript: bool = False
    code: bool = False
    link: str = ""
    math: bool = False  # the text is LaTeX
    target: str = ""  # the text is the number of the part or reference with this key
    footnote: tuple["Run", ...] = ()  # the text is its number

    @property
    def styled(self) -> bool:
        marked = self.italic or self.bold or self.subscript or self.superscript or self.code
        return marked or self.math or bool(self.link or self.target or self.footnote)


Text = tuple[Run, ...]

_SYMBOL = re.compile(r"\*([^*]+)\*|_\{([^}]+)\}|\^\{([^}]+)\}|\{(\w+)\}")
# XML, and so Word and Excel, cannot hold these.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def join(*parts: str | Run | Text) -> Text:
    if len(parts) == 1 and isinstance(parts[0], str):  # nearly every cell of every table
        return (Run(printable(parts[0])),) if parts[0] else ()
    runs: list[Run] = []
    for part in parts:
        if isinstance(part, str):
            runs.append(Run(printable(part)))
        elif isinstance(part, Run):
            runs.append(part)
        else:
            runs.extend(part)
    return tuple(run for run in runs if run.text)


def symbols(template: str, /, **values: str | Text) -> Text:
    """Read our own notation: `*u*` is italic, `_{i}` and `^{2}` are indices, `{name}` is a value.

    Users' text goes in `values`, where it stays literal, and never in `template`.
    """
    parts: list[str | Run | Text] = []
    position = 0
    for match in _SYMBOL.finditer(template):
        italic, lower, upper, name = match.groups()
        parts.append(template[position : match.start()])
        if name:
            parts.append(values[name])
        else:
            parts.append(
                Run(
                    italic or lower or upper,
                    italic=bool(italic),
                    subscript=bool(lower),
                    superscript=bool(upper),
                )
            )
        position = match.end()
    return join(*parts, template[position:])


def plain(text: Text) -> str:
    return text[0].text if len(text) == 1 else "".join(run.text for run in text)
