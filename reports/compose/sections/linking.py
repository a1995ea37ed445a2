"""The link from a follow-up to its parent."""

from collections.abc import Iterator
from dataclasses import replace

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, subjects
from reports.document import Block, Heading, Paragraph, join
from reports.exhibits.figures.linking import linked_figure
from reports.exhibits.tables.linking import link_table, linking_laboratories_table, parent_in_words


def link(facts: Facts) -> Iterator[Part]:
    blocks: list[Block] = []
    for subject in subjects(facts):
        evaluation, shown = subject.facts.adopted, replace(subject.shown, parent=subject.facts.link)
        if not (evaluation and shown.parent):
            continue
        if len(facts.measurands) > 1:
            blocks.append(Heading(join(subject.facts.name)))
        blocks += [
            Paragraph(join(parent_in_words(evaluation, shown))),
            subject.table(link_table(evaluation, shown)),
            subject.table(linking_laboratories_table(evaluation, shown)),
            subject.figure("linked", linked_figure(evaluation, shown)),
        ]
    text = (
        "The laboratories that measured in both comparisons carry the parent’s reference value "
        "over to the material of {{code}}, so that the DoEs of both can be compared."
    )
    yield Part("link", "The link to the parent comparison", text if blocks else "", blocks)
