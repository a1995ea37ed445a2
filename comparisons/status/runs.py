"""One run of an evaluation: its frozen input, and whether it still stands."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from math import isinf
from typing import Any

from comparisons import access
from comparisons.common.wording import listed
from comparisons.intake import to_result
from comparisons.intake.checks.purity import impurity_result
from comparisons.intake.notation.elements import SYMBOLS
from comparisons.models import Adoption, Comparison, ImpurityEvaluation, Job
from comparisons.status.links import Basis
from estimators import METHODS, Result
from estimators.linking import LINKS

# What a follow-up plans in place of a method.
A_LINK = "link"
# A result as a job holds it: the arguments of `estimators.Result`.
Frozen = dict[str, Any]
SITE_DEFAULTS = {"computation": "integration"}


class Freshness(StrEnum):
    """How the input of an evaluation compares with the results and exclusions that stand now."""

    CURRENT = "current"
    OTHER_SET = "other set"
    OUT_OF_DATE = "out of date"


def frozen(result: Result) -> Frozen:
    infinite = result.dof is None or isinf(result.dof)  # JSON has no infinity
    return vars(result) | {"dof": None if infinite else result.dof}


def frozen_results(nominated: Iterable[access.CurrentResult]) -> list[Frozen]:
    return [
        frozen(to_result(each.reported, str(each.participant), included=not each.exclusion))
        for each in nominated
    ]


def frozen_elements(nominated: Iterable[access.CurrentResult]) -> dict[str, list[Frozen]]:
    """In the order of the periodic table."""
    table: dict[str, list[Frozen]] = {element: [] for element in SYMBOLS}
    for each in nominated:
        for impurity in each.reported.impurities:
            row = frozen(impurity_result(str(each.participant), impurity))
            table.setdefault(impurity.element, []).append(row)
    return {element: rows for element, rows in table.items() if rows}


def leaving_out(results: list[Frozen], without: Collection[str]) -> list[Frozen]:
    return [row | {"included": row["laboratory"] not in without} for row in results]


def site_defaults(method: str) -> dict[str, Any]:
    """The options that the pages set unasked. The API and the actions keep the library's own."""
    names = {option.name for option in METHODS[method].options} if method in METHODS else ()
    return {name: value for name, value in SITE_DEFAULTS.items() if name in names}


def left_out(job: Job) -> list[str]:
    return [row["laboratory"] for row in job.input["results"] if not row["included"]]


def freshness_of(job: Job, now: list[Frozen], basis: Basis | None) -> Freshness:
    then, terms = job.input["results"], job.input.get("link")
    if terms and not (basis and terms["basis"] == basis.key):
        return Freshness.OUT_OF_DATE
    if then == now:
        return Freshness.CURRENT
    before, after = ([row | {"included": True} for row in rows] for rows in (then, now))
    return Freshness.OTHER_SET if before == after else Freshness.OUT_OF_DATE


def impurities_are_current(run: ImpurityEvaluation, now: dict[str, list[Frozen]]) -> bool:
    return bool(run.job.input["elements"] == now)


def can_be_evaluated(nominated: list[access.CurrentResult]) -> bool:
    return sum(not each.reported.less_than for each in nominated) > 1


def still_counts(adoption: Adoption, nominated: list[access.CurrentResult]) -> bool:
    """An adoption lapses once its results have gone, and too few remain for another."""
    return can_be_evaluated(nominated) or (
        adoption.evaluation.job.input["results"] == frozen_results(nominated)
    )


def departure(planned: str, job: Job) -> str:
    """A sentence if the job does not follow the method that the protocol planned, or else ""."""
    asked, outcome = job.input["method"], job.output or {}
    if planned == A_LINK and asked not in (*LINKS, "given"):
        return "A follow-up has no reference value of its own, and this is no link to its parent."
    if planned not in METHODS:
        return ""
    if planned not in (asked, outcome.get("method")):
        used = outcome.get("title") or METHODS[asked].title
        return f"The protocol names the method “{METHODS[planned].title}”, not “{used}”."
    steps = (outcome.get("decision_tree") or {}).get("steps", ())
    if planned == asked and any(step["overruled"] for step in steps):
        return "The protocol names the decision tree, and one of its tests was overruled."
    return ""


def follows_plan(planned: str, job: Job) -> bool:
    """From what was asked for alone, so that the large outcome need not be loaded."""
    asked, options = job.input["method"], job.input["options"]
    if planned == A_LINK:
        return asked in LINKS
    return asked == planned and not options.get("overrule_reason")


def planned_method(comparison: Comparison) -> str:
    if comparison.kind == Comparison.Kind.FOLLOW_UP:
        return A_LINK
    protocol = comparison.protocol
    return protocol.planned_method if protocol else ""


def why_not_adopt(job: Job, now: list[Frozen], basis: Basis | None) -> str:
    if job.output is None:
        return "This evaluation has not finished."
    freshness = freshness_of(job, now, basis)
    if freshness == Freshness.OUT_OF_DATE:
        changed = "The parent, the link or the results" if basis else "The results"
        return f"{changed} have changed since this evaluation. Run it again."
    if freshness == Freshness.OTHER_SET:
        excluded = [row["laboratory"] for row in now if not row["included"]]
        return (
            f"This evaluation leaves out {listed(left_out(job)) or 'no result'}, but the "
            f"exclusions that stand leave out {listed(excluded) or 'no result'}. Run it again, or "
            "first change the exclusions, each with its reason."
        )
    return ""


def title_of(method: str) -> str:
    return LINKS[method][0] if method in LINKS else METHODS[method].title
