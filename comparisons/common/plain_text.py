"""Plain text as the Markdown that reads the same."""

import re

_SPECIAL = re.compile(r"[\\*_`\[~^$|{]|<(?=\S)|&(?=#?\w+;)")
_OPENS_A_BLOCK = re.compile(r"^[-+#>=:]|^(\d+)(?=[.)](?:\s|$))")


def as_markdown(text: str) -> str:
    paragraphs = re.split(r"\n\s*\n", re.sub(r"\r\n?", "\n", text).strip())
    return "\n\n".join("\\\n".join(map(_line, each.split("\n"))) for each in paragraphs)


def _line(line: str) -> str:
    escaped = _SPECIAL.sub(r"\\\g<0>", line.strip())
    return _OPENS_A_BLOCK.sub(
        lambda found: f"{found[1]}\\" if found[1] else f"\\{found[0]}", escaped
    )
