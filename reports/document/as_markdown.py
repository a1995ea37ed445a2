"""Generated text as the Markdown from which an author can reword it."""

import re
from collections.abc import Iterable, Iterator, Mapping

from .structure import Block, Equation, Heading, Items, Paragraph
from .text import Run, Text

_SPECIAL = re.compile(r"[\\*_`\[\]<&~^$|{]")
_OPENS_A_BLOCK = re.compile(r"^([ \t]*\d*)([-+#>=]|(?<=\d)[.)](?= |$))", re.MULTILINE)


def as_markdown(blocks: Iterable[Block], live: Mapping[str, str]) -> str:
    """`live` maps a figure, as it is printed, to the name by which it can be cited."""
    return "\n\n".join(_Writer(live).blocks(blocks))


class _Writer:
    def __init__(self, live: Mapping[str, str]) -> None:
        self.live = {" ".join(figure.split()): name for figure, name in live.items()}
        longest_first = sorted(self.live, key=len, reverse=True)
        choices = "|".join(re.escape(each).replace(r"\ ", r"\s") for each in longest_first)
        self.figures = re.compile(rf"(?<![\w.−-])({choices or '(?!)'})(?![\w/-]|\.\d)")

    def blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        for block in blocks:
            match block:
                case Paragraph():
                    yield _OPENS_A_BLOCK.sub(r"\1\\\2", self.text(block.text))
                case Heading():
                    yield f"# {self.text(block.text)}"
                case Equation():
                    yield f"$$\n{block.latex}\n$$ ({block.key})"
                case Items():
                    mark = "-   " if block.first_number is None else f"{block.first_number}.  "
                    items = ("\n\n".join(self.blocks(item)) for item in block.items)
                    indent = "\n" + " " * len(mark)
                    yield "\n".join(mark + item.replace("\n", indent) for item in items)

    def text(self, text: Text) -> str:
        return "".join(map(self.run, text))

    def run(self, run: Run) -> str:
        if run.footnote:
            return f"^[{self.text(run.footnote)}]"
        if run.target.startswith("reference-"):
            return f"[@{run.target.removeprefix('reference-')}]"
        if run.target:
            return f"{{{{see: {run.target}}}}}"
        core = run.text.strip()
        before, _, after = run.text.partition(core) if core else (run.text, "", "")
        for mark, applies in (("$", run.math), ("`", run.code)):
            if applies:
                return f"{before}{mark}{core}{mark}{after}"
        if run.subscript or run.superscript:
            mark = "~" if run.subscript else "^"
            core = mark + re.sub(r"\s", "", core) + mark
        else:
            core = self.words(core)
        emphasis = "*" * (run.italic + 2 * run.bold) if core else ""
        core = f"{emphasis}{core}{emphasis}"
        written = before + (f"[{core}](<{run.link}>)" if run.link else core) + after
        return written.replace("\n", "\\\n")

    def words(self, text: str) -> str:
        return "".join(
            "{{" + self.live[" ".join(part.split())] + "}}"
            if position % 2
            else _SPECIAL.sub(r"\\\g<0>", part)
            for position, part in enumerate(self.figures.split(text))
        )
