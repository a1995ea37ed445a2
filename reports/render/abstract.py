"""The title and the summary of a report, as plain text."""

from collections.abc import Iterable, Iterator

from reports.document import (
    Block,
    Document,
    Equation,
    Heading,
    Items,
    Paragraph,
    Reference,
    Run,
    Text,
)

from .plain_text import spelled_out


def abstract(document: Document) -> str:
    """With the references that the summary cites, since it is read apart from the report."""
    sections, numbers = {section.key: section for section in document.walk()}, document.numbers()
    summary = [
        part for key in ("erratum", "summary") if key in sections for part in sections[key].walk()
    ]
    texts = [text for part in summary for text in _texts(part.blocks)]
    cited = {each.target for text in texts for run in text for each in (run, *run.footnote)}
    lines = [
        f"{document.code}: {document.title}",
        document.edition,
        document.notice,
        ", ".join(author.name for author in document.authors),
        *map(spelled_out, texts),
        *(
            f"{numbers[entry.key]} {spelled_out(entry.text)}"
            for entry in document.blocks(Reference)
            if entry.key in cited
        ),
    ]
    return "\n\n".join(filter(None, lines)) + "\n"


def _texts(blocks: Iterable[Block]) -> Iterator[Text]:
    for block in blocks:
        if isinstance(block, Paragraph | Heading):
            yield block.text
        elif isinstance(block, Equation):
            yield (Run(block.latex, math=True),)
        elif isinstance(block, Items):
            for item in block.items:
                yield from _texts(item)
