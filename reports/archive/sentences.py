"""Sentences that have the same words in two documents, but other figures."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from reports.archive.first_wording import first_sentences
from reports.compose.composition import Composition
from reports.compose.facts import Facts
from reports.document import Block, Document, Equation, Heading, Items, Paragraph, Table, Text, join
from reports.document.structure import Captioned
from reports.exhibits.terms import in_general_terms

_TARGET = "\0"
# The number of a part is no figure. Release 0.1.0 did not mark it, and had it as plain text.
_TOKEN = re.compile(
    rf"{_TARGET}|(?:Table|Figure|Appendix)\u00a0\w+|\b[A-Z](?:\.\d+)+"
    r"|(?<![\w.-])(?P<figure>[−+]?\d+(?:\.\d+)*(?: × 10[⁻⁰¹²³⁴-⁹]+)?)"
)

# For each wording, the figures in each sentence that has it. None is the number of a part.
Figures = dict[str, list[list[str | None]]]


def differing_figures(
    issued: Document, again: Document, facts: Facts
) -> Iterator[tuple[str, str, str]]:
    """The key of the place, the figure as issued, and as computed."""
    computed = {key: _figures(texts) for key, texts in _texts(again)}
    earlier = {key: _figures(map(join, said)) for key, said in first_sentences(facts).items()}
    # Not from `again`: authors may have kept words that are no longer generated, with figures
    # that hold only where they stand.
    anywhere: Figures = defaultdict(list)
    for _, texts in _texts(Composition(facts, {}).document("", "", "")):
        for wording, sentences in _figures(texts).items():
            anywhere[wording] += sentences
    for key, texts in _texts(issued):
        for wording, sentences in _figures(texts).items():
            here = computed.get(key, {}).get(wording) or earlier.get(key, {}).get(wording)
            for position, figures in enumerate(sentences):
                twins = [*(here or []), *anywhere.get(wording, [])]
                if here and len(here) == len(sentences):
                    twins = [here[position]]
                nearest = min((_unequal(figures, twin) for twin in twins), key=len, default=[])
                yield from ((key, was, now) for was, now in nearest)


def _unequal(issued: list[str | None], computed: list[str | None]) -> list[tuple[str, str]]:
    pairs = zip(issued, computed, strict=True)
    return [(was or "no figure", now) for was, now in pairs if now and was != now]


def _figures(texts: Iterable[Text]) -> Figures:
    found: Figures = defaultdict(list)
    for text in texts:
        for runs in (text, *(run.footnote for run in text if run.footnote)):
            words = "".join(_TARGET if run.target or run.footnote else run.text for run in runs)
            for sentence in re.split(r"(?<=\.) |\n", words):
                if figures := [token["figure"] for token in _TOKEN.finditer(sentence)]:
                    found[in_general_terms(_TOKEN.sub(_TARGET, sentence))].append(figures)
    return found


def _texts(document: Document) -> Iterator[tuple[str, list[Text]]]:
    for section in document.walk():
        yield section.key, list(_running(section.blocks))
        for block in section.blocks:
            if isinstance(block, Captioned) and not isinstance(block, Table):
                yield block.key, [block.caption]
    for key, table in document.every_table().items():
        yield key, [table.caption, *(note.text for note in table.notes)]


def _running(blocks: Iterable[Block]) -> Iterator[Text]:
    for block in blocks:
        if isinstance(block, Paragraph | Heading):
            yield block.text
        elif isinstance(block, Equation):
            yield join(block.latex)
        elif isinstance(block, Items):
            for item in block.items:
                yield from _running(item)
