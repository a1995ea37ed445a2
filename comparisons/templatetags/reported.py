"""What a submission says beside its figures."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django import template

from comparisons.intake.content import Content, ReportedResult
from comparisons.intake.values.asked_fields import applies, label_of
from comparisons.intake.values.common_method import METHOD_FIELDS, common_method
from comparisons.intake.values.one_result import CIRCUMSTANCE_COLUMNS, METHOD_COLUMNS

register = template.Library()

Facts = list[tuple[str, str]]

_LABELS = {column.field: column.label for column in (*METHOD_COLUMNS, *CIRCUMSTANCE_COLUMNS)}
_LABELS["sample_mass"] += " / g"


class Details(NamedTuple):
    common: Facts  # to all of a circulation's results
    own: list[tuple[ReportedResult, Facts]]  # of those that have any, or a table
    bottle: str  # the heading of that column, if the pattern has it
    weighs: bool


@register.simple_tag
def details_of(content: Content, pattern: str) -> Details:
    common = common_method(content.results, (*METHOD_FIELDS, "replicate_count"))
    bottle = label_of("bottle", pattern, "Bottle") if applies("bottle", pattern) else ""
    own = list(_own(content, common, pattern))
    return Details(_facts(common, pattern), own, bottle, applies("sample_mass", pattern))


def _own(
    content: Content, common: Mapping[str, str], pattern: str
) -> Iterator[tuple[ReportedResult, Facts]]:
    for result in content.results:
        shown = {"measured_from", "measured_to"} if result.artefact else set()
        shown |= set() if result.information else common.keys()
        facts = _facts({n: getattr(result, n) for n in _LABELS if n not in shown}, pattern)
        facts += [(f"As typed: {n.replace('_', ' ')}", t) for n, t in result.as_typed.items()]
        if facts or result.replicates or result.budget or result.impurities:
            yield result, facts


def _facts(texts: Mapping[str, str], pattern: str) -> Facts:
    return [(label_of(name, pattern, _LABELS[name]), text) for name, text in texts.items() if text]
