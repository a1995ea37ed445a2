"""The technical protocol, as the participants last had it."""

from collections.abc import Iterator

from comparisons.intake.content import Question
from estimators import METHODS
from reports.compose.facts import Facts
from reports.compose.pattern_words import words_for
from reports.compose.sections.opening import expected_range
from reports.compose.sections.part import Part, digits, table
from reports.document import Block, Heading, Items, Paragraph, Table, join
from reports.exhibits.terms import terms_for


def protocol(facts: Facts) -> Iterator[Part]:
    asked, terms = facts.protocol, _terms(facts)
    chapters: dict[str, list[Block]] = {
        words_for(facts.pattern).material: [*asked.blocks(asked.material, "protocol-material")],
        "Instructions": [*asked.blocks(asked.instructions, "protocol-instructions")],
        "Dry mass": [*asked.blocks(asked.dry_mass_procedure, "protocol-dry-mass")],
        "Requirements": [terms] * bool(terms.rows),
    }
    blocks: list[Block] = []
    if any(chapters.values()):  # an imported comparison has no protocol
        chapters = {"Measurands": [_items(_measurands(facts))], **chapters}
        blocks.append(Paragraph(join(f"This is version {asked.version} of the protocol.")))
    for title, content in chapters.items():
        blocks += [Heading(join(title)), *content] * bool(content)
    yield Part("protocol", "Technical protocol", blocks=blocks, numbering="appendix")


def _items(lines: Iterator[str]) -> Items:
    return Items(tuple((Paragraph(join(line)),) for line in lines))


def _measurands(facts: Facts) -> Iterator[str]:
    for each in facts.measurands:
        unit = f", to be reported in {each.unit}" if each.unit else ""
        expected = expected_range(each)
        yield f"{each.name}{unit}" + f" (expected: {expected})" * bool(expected)


def _terms(facts: Facts) -> Table:
    asked, reference = facts.protocol, terms_for(facts.kind).reference
    method, mass = METHODS.get(asked.planned_method), digits(asked.minimum_sample_mass)
    weighing = f"On arrival and before use; the limit on the change is {asked.mass_change_limit} %"
    period = (
        "Reporting period after the last slot" if facts.loops else "Measuring period from receipt"
    )
    terms = [
        ("Least number of replicates", str(asked.minimum_replicates or "")),
        ("Least sample mass", mass and f"{mass} g"),
        (period, asked.measuring_period),
        ("Weighing of the bottles", weighing * asked.bottles_are_weighed),
        (f"Planned method for the {reference}", method.title if method else ""),
        *(("Question", _question(each)) for each in asked.questions),
        *(("Amendment", amendment) for amendment in asked.amendments),
    ]
    caption = "Requirements of the protocol"
    return table("protocol-table", caption, ["Term", "Requirement"], (t for t in terms if t[1]))


def _question(question: Question) -> str:
    detail = ", ".join(question.choices) or question.unit
    return f"{question.text} ({detail})" if detail else question.text
