"""A follow-up's evaluation against the reference value that a link carries over."""

from collections.abc import Container, Iterable, Iterator, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy import special

from estimators.errors import EvaluationError
from estimators.evaluation import Evaluation, evaluate_with
from estimators.least_squares.comparison import FEW_DEGREES_OF_FREEDOM
from estimators.linking.model import LinkModel
from estimators.linking.parent import Parent
from estimators.method import Fit, Method, OwnDoes, Run
from estimators.names import named
from estimators.options import Option
from estimators.result import Result
from estimators.rounding import format_p, format_value
from estimators.sample import Sample
from estimators.statistics import chi_squared

USUAL_CORRELATION = 0.5
LINKS: Mapping[str, tuple[str, str]] = MappingProxyType(
    {
        "joint": (
            "Joint link",
            "The parent's level and the offset between the two materials are fitted together, by "
            "generalised least squares, to the parent's included results and the linking "
            "laboratories' new results. The parent's published figures do not change.",
        ),
        "fixed": (
            "Link with a fixed parent",
            "The parent's reference value stays as published. The follow-up's reference is a "
            "weighted mean of the linking laboratories' new results, each corrected for the part "
            "of its deviation in the parent that is expected to recur.",
        ),
    }
)


def link(
    parent: Parent,
    results: Iterable[Result],
    linking: Mapping[str, float | None] | Iterable[str],
    method: str = "joint",
    *,
    unit: str | None = None,
    **options: Any,
) -> Evaluation:
    """Evaluate a follow-up. `linking` names the laboratories in both, or maps them to their r."""
    if method not in LINKS:
        raise EvaluationError(f"There is no link “{method}”. Choose from: {', '.join(LINKS)}.")
    if unit and parent.unit and unit != parent.unit:
        raise EvaluationError(
            f"The parent is in {parent.unit} and the follow-up in {unit}. A link needs both in "
            "the same unit."
        )
    fit = partial(_fit, method, parent, _correlations(linking))
    ad_hoc = Method(
        method,
        *LINKS[method],
        fit,
        minimum_results=0,
        needs_uncertainties=False,
        weighs_by_uncertainty=True,
    )
    if options.get("leave_one_out") not in (None, "", "no"):
        raise EvaluationError("Results cannot be left out in turn in a link.")
    return evaluate_with(ad_hoc, results, options | {"leave_one_out": "no"})


def _correlations(linking: Mapping[str, float | None] | Iterable[str]) -> dict[str, float]:
    given = linking if isinstance(linking, Mapping) else dict.fromkeys(linking)
    if not given:
        raise EvaluationError("A link needs at least one laboratory that measured in both.")
    return {name: _correlation_of(name).read(given[name]) for name in sorted(given)}


def _correlation_of(name: str) -> Option:
    label = f"The correlation of {name}"
    return Option("linking", label, "", "number", USUAL_CORRELATION, minimum=-1, maximum=1)


def _fit(
    method: str, parent: Parent, correlations: dict[str, float], sample: Sample, run: Run
) -> Fit:
    if run.brief:
        return _without_one(method, parent, correlations, sample)
    if faults := list(_faults(method, parent, correlations, sample)):
        raise EvaluationError(" ".join(faults))
    model = LinkModel(parent, sample, correlations)
    level, reference = model.joint() if method == "joint" else model.fixed()
    scale, centres_apart = sample.scale, sample.centre - parent.value
    agreement = _agreement(model)
    parent_level = parent.value + scale * level @ model.data
    section = {
        "offset": {
            "value": centres_apart + scale * (reference - level) @ model.data,
            "standard_uncertainty": scale * model.uncertainty(reference - level),
        },
        "parent_level": {
            "value": parent_level,
            "standard_uncertainty": scale * model.uncertainty(level),
        },
        "laboratories": [
            {
                "laboratory": name,
                "correlation": r,
                "difference": centres_apart + scale * difference,
                "standard_uncertainty": scale * np.sqrt(variance),
            }
            for (name, r), difference, variance in zip(
                correlations.items(), *model.differences(), strict=True
            )
        ],
        "agreement": agreement,
        "parent": parent.to_dict(),
    }
    expanded = 2 * model.doe_uncertainties(reference)
    return Fit(
        float(reference @ model.data),
        model.uncertainty(reference),
        does=OwnDoes(np.where(np.isnan(sample.all_u), np.nan, expanded), coverage_factor=2),
        sections={"link": section},
        warnings=(
            *_warnings(parent, correlations, agreement),
            *_unlike_parent(parent, parent_level),
            *_few_degrees_of_freedom(sample, correlations),
        ),
    )


def _without_one(
    method: str, parent: Parent, correlations: dict[str, float], sample: Sample
) -> Fit:
    """The link through the others, if the result that was left out is of a linking laboratory."""
    rest = {name: correlations[name] for name in sample.laboratories if name in correlations}
    if len(rest) in (0, len(correlations)):
        return Fit(np.nan, np.nan)
    model = LinkModel(parent, sample, rest)
    reference = (model.joint() if method == "joint" else model.fixed())[1]
    return Fit(float(reference @ model.data), model.uncertainty(reference))


def _faults(method: str, parent: Parent, linking: Iterable[str], sample: Sample) -> Iterator[str]:
    for comparison, results in (("parent", parent.results), ("follow-up", sample.results)):
        usable = {r.laboratory for r in results if r.standard_uncertainty and not r.less_than}
        for name in sorted(set(linking) - usable):
            yield f"{name} cannot link: it has no value with an uncertainty in the {comparison}."
    for result in sample.results:
        if result.laboratory in linking and not result.included:
            yield f"{result.laboratory} cannot link: its result in the follow-up is excluded."
    counted = any(r.enters_reference and r.standard_uncertainty for r in parent.results)
    if method == "joint" and not (parent.complete and counted):
        yield (
            "A joint link needs all the results behind the parent's reference value, and takes "
            "them as independent. Enter them, or choose the fixed link."
        )


def _agreement(model: LinkModel) -> dict[str, Any] | None:
    """Whether the linking laboratories see the same offset."""
    differences, variances = model.differences()
    dof = differences.size - 1
    if not dof:
        return None
    q = chi_squared(differences, variances)
    p = special.chdtrc(dof, q)
    return {"chi_squared": q, "degrees_of_freedom": dof, "p": p, "consistent": p >= 0.05}


def _warnings(
    parent: Parent, linking: Iterable[str], agreement: dict[str, Any] | None
) -> Iterator[str]:
    if agreement is None:
        yield "The link rests on one laboratory, so it cannot be checked."
    elif not agreement["consistent"]:
        yield (
            "The linking laboratories do not agree on the offset (p-value "
            f"{format_p(agreement['p'])}). The uncertainty of the link is probably too small."
        )
    for result in parent.results:
        if result.laboratory in linking and not result.included:
            yield f"{result.laboratory} links, but had no share in the parent's reference value."


def _few_degrees_of_freedom(sample: Sample, linking: Container[str]) -> Iterator[str]:
    rough = (each for each in sample.results if (each.dof or np.inf) < FEW_DEGREES_OF_FREEDOM)
    if names := [each.laboratory for each in rough if each.laboratory in linking]:
        yield (
            f"The uncertainties stated by {named(names)} have few degrees of freedom, but the link "
            "takes them as exactly known. The uncertainty of the link is probably too small."
        )


def _unlike_parent(parent: Parent, level: float) -> Iterator[str]:
    """Where the link treats the parent's results otherwise than the parent's own method did."""
    u = parent.standard_uncertainty
    if abs(level - parent.value) > u:
        yield (
            f"The joint fit puts the parent's level at {format_value(level, u)}, where its "
            f"reference value is {format_value(parent.value, u)}. The follow-up is compared with "
            "the fitted level. The fixed link keeps the published one."
        )
    if parent.dark_uncertainty:
        yield (
            "The parent's results have a dark uncertainty, which the link does not add to those "
            "of the linking laboratories. The uncertainty of the link is probably too small."
        )
