"""The formulas of the candidates that were not adopted."""

from collections.abc import Iterator
from dataclasses import replace

from reports.compose.facts import Facts
from reports.compose.sections.formulas import reference_value
from reports.compose.sections.formulas.passage import Draft, passage
from reports.compose.sections.part import Part, evaluated, slug
from reports.document import Block, Equation, Heading, join
from reports.exhibits.measurand import Evaluated
from reports.exhibits.terms import GENERAL

_TERMS = replace(GENERAL, reference="candidate")


def other_formulas(facts: Facts) -> Part:
    """Only closed forms: the report does not hold the settings of another simulation."""
    found = evaluated(facts)
    printed = {_equations(evaluation) for evaluation, _ in found}
    methods: list[str] = []
    blocks: list[Block] = []
    for other in (each for _, subject in found for each in subject.facts.other_candidates):
        computed = not other["convergence"] and other["reference"]["value"] is not None
        if computed and (own := _equations(other)) and own not in printed:
            blocks.append(Heading(join(other["title"])))
            for draft in reference_value.formulas(other):
                blocks += _keyed(draft, slug(other["method"], methods))
            printed.add(own)
            methods.append(other["method"])
    return Part("other-formulas", "Formulas of the other candidates", blocks=blocks)


def _equations(evaluation: Evaluated) -> tuple[Equation, ...]:
    drafts = reference_value.formulas(evaluation)
    return tuple(each for draft in drafts for each in draft if isinstance(each, Equation))


def _keyed(draft: Draft, method: str) -> Iterator[Block]:
    """Methods share equations, and a key may stand only once."""
    for block in passage(draft, _TERMS):
        if isinstance(block, Equation):
            block = replace(block, key=f"{block.key}-of-{method.replace('_', '-')}")
        yield block
