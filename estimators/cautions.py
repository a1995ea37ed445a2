"""Warnings that any method can need. Those of one method stand beside it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from estimators.covariances import are_stated
from estimators.method import Z_95, Fit, Method, Pattern
from estimators.names import MOST_NAMED, named
from estimators.rounding import format_significant, p_equals, within
from estimators.sample import Sample
from estimators.statistics import MAD_TO_SD

Rows = Sequence[Mapping[str, Any]]

FEW_RESULTS = 5  # fewer than this give too rough a spread
LEAST_COVERAGE = 0.90


def cautions(
    sample: Sample,
    method: Method,
    fit: Fit,
    rows: Rows,
    diagnostics: Mapping[str, Any],
    options: Mapping[str, Any],
) -> Iterator[str]:
    for alike in _of_the_same_thing(rows, method.pattern):
        yield from _unit_slips(alike)
    yield from _far_from_their_own(rows)
    if method.pattern == Pattern.ONE_VALUE:
        yield from _several_artefacts(rows)
    if are_stated(options) and not method.uses_covariances:
        yield (
            "This method takes the results as independent. The stated correlations count only in "
            "the bilateral degrees of equivalence, and not in the reference value or in U(d)."
        )
    yield from _zero_uncertainty(fit)
    yield from _unchecked(sample, fit)
    yield from _one_has_the_weight(sample, fit)
    yield from _few_results(sample, fit)
    if method.weighs_by_uncertainty and not (method.simulates or method.uses_covariances):
        yield from _few_degrees_of_freedom(sample, fit)
    if method.minimum_results:  # or else the reference value does not come from their spread
        yield from _excess_spread(rows, diagnostics)
    yield from _weak_agreement(rows)
    yield from _agreement_by_weight(rows)


def _of_the_same_thing(rows: Rows, pattern: Pattern) -> Iterable[Rows]:
    groups: dict[str | None, list[Mapping[str, Any]]] = {}
    if pattern in (Pattern.ONE_VALUE, Pattern.CIRCULATION):
        for row in rows:
            if not row["less_than"]:
                groups.setdefault(row["artefact"], []).append(row)
    return groups.values()


def _unit_slips(results: Rows) -> Iterator[str]:
    if len(results) < 2:
        return
    x = np.array([result["value"] for result in results])
    u = np.array([result["standard_uncertainty"] or 0 for result in results])
    # Between two equal groups, nothing says which has slipped: the smaller values are the level.
    middle = (x.size - 1) // 2
    level, usual_u = float(x[np.argsort(abs(x))[middle]]), float(np.sort(u)[middle])
    spread = math.hypot(MAD_TO_SD * np.sort(abs(x - level))[middle], usual_u)
    with np.errstate(all="ignore"):
        powers = np.log10(abs(x) / max(abs(level), spread))
        mended = 10 ** -powers.round()
        fits_if_mended = abs(x * mended - level) <= 3 * np.hypot(u * mended, spread)
    if abs(level) > 2 * spread:
        suspect = (abs(powers) > 1.5) | ((abs(powers) > 0.8) & fits_if_mended)
        suspect &= (powers > 0) | ((abs(x - level) > 2 * u) & (x * level > 0))
    else:  # around zero, a ratio says little
        suspect = (powers > 2.5) | ((powers > 1.5) & (u > 10 * usual_u))
    suspect &= np.isfinite(powers) & (abs(x - level) > 6 * spread)
    size = float(np.median(abs(x[~suspect]))) or spread
    for index in np.flatnonzero(suspect)[:MOST_NAMED]:
        factor = abs(float(x[index])) / size
        times = format_significant(max(factor, 1 / factor), 2)
        than = "the others" if x.size > 2 else f"that of {results[1 - index]['label']}"
        yield (
            f"The value of {results[index]['label']} is about {times} times "
            f"{'larger' if factor > 1 else 'smaller'} than {than}, which looks like a slip of the "
            "unit or of the decimal point. Check it before relying on this evaluation."
        )


def _far_from_their_own(rows: Rows) -> Iterator[str]:
    def slipped(row: Mapping[str, Any]) -> bool:
        ratio = row["value"] / row["reference_value"] if row["reference_value"] else 0
        return ratio > 0 and not 1 / 6 < ratio < 6 and abs(row["en"]) > 3

    if names := named(row["label"] for row in rows if row["reference_is_given"] and slipped(row)):
        yield (
            f"For {names}, the value and its reference value differ several times over, which "
            "looks like a slip of the unit or a mix-up of samples. Check both."
        )


def _several_artefacts(rows: Rows) -> Iterator[str]:
    if len(names := {row["artefact"] for row in rows} - {None}) > 1:
        yield (
            f"The results are for different artefacts ({named(names)}), but this method gives them "
            "all one reference value. The method circulation gives each artefact its own."
        )


def _unchecked(sample: Sample, fit: Fit) -> Iterator[str]:
    if fit.without_each and (alone := np.isnan(fit.without_each.values)).any():
        yield (
            f"No other result can check {named(np.compress(alone, sample.labels))}: without that "
            "result, the fit gives it no reference value. It gets no verdict, and no claim."
        )


def _zero_uncertainty(fit: Fit) -> Iterator[str]:
    if fit.uncertainty == 0:
        yield (
            "The uncertainty of the reference value is zero. This method takes it from the "
            "spread of the values, and too many of them are equal. Choose a method that uses "
            "the stated uncertainties."
        )


def _one_has_the_weight(sample: Sample, fit: Fit) -> Iterator[str]:
    weights = sample.spread_out(fit.weights)
    if fit.without_each:
        weights[np.isnan(fit.without_each.values)] = 0  # that has been said
    if names := list(np.compress(weights > 0.9, sample.labels)):
        if not np.isnan(fit.value):
            yield f"{named(names)} has more than 90 % of the weight in the reference value."
        else:
            yield (
                f"For {named(names)}, the result has more than 90 % of the weight in its own "
                "reference value. The others hardly check it, so its DoE says little."
            )


def _few_results(sample: Sample, fit: Fit) -> Iterator[str]:
    if fit.from_spread and sample.size < FEW_RESULTS:
        yield (
            f"With only {sample.size} results, the spread between laboratories is poorly known, "
            "and this method does not allow for that. The 95 % interval of the reference value may "
            "be too narrow. A hierarchical model allows for it."
        )


def _few_degrees_of_freedom(sample: Sample, fit: Fit) -> Iterator[str]:
    """Meier's (1953) correction for estimated weights, with Welch-Satterthwaite's ν."""
    w = sample.spread_out(fit.weights)[sample.included]
    own = np.array([sample.results[index].standard_uncertainty for index in sample.included], float)
    stated_part = (own / sample.scale) ** 2 / (sample.u**2 + (fit.tau or 0) ** 2)
    doubt = w * stated_part**2 / sample.dof
    if not w @ doubt > 0:
        return
    widening = math.sqrt(1 + 4 * (1 - w) @ doubt)
    if 2 * special.stdtr(1 / (w @ doubt), Z_95 / widening) - 1 < LEAST_COVERAGE:
        names = np.compress(doubt >= 0.1 * doubt.max(), sample.laboratories)
        yield (
            f"The uncertainties stated by {named(names)} have few degrees of freedom, but this "
            "method takes them as exactly known. The 95 % interval of the reference value is "
            "therefore too narrow, and so is each U(d). A hierarchical model allows for that."
        )


def _excess_spread(rows: Rows, diagnostics: Mapping[str, Any]) -> Iterator[str]:
    p = diagnostics["chi_squared_p"]
    if p is None or p >= 0.05:
        return
    agreeing = (row for row in rows if row["included"] and row["consistent"])
    widened = any(not within(row["doe"], 2 * row["effective_uncertainty"]) for row in agreeing)
    yield (
        "The included results differ by more than their stated uncertainties explain (χ² test, "
        f"{p_equals(p)})."
    ) + widened * (
        " Some agree with the reference value only because U(d) takes in this spread. Such "
        "agreement does not confirm the stated uncertainty."
    )


def _weak_agreement(rows: Rows) -> Iterator[str]:
    causes = {
        "reference": "because that value is so uncertain",
        "dof": "because the model enlarges an uncertainty that has few degrees of freedom",
    }
    for cause, because in causes.items():
        if names := [row["label"] for row in rows if row["agrees_only_through"] == cause]:
            agree, their = ("agrees", "its") if len(names) == 1 else ("agree", "their")
            yield (
                f"{named(names)} {agree} with the reference value only {because}. The difference "
                f"is larger than {their} own expanded uncertainty."
            )


def _agreement_by_weight(rows: Rows) -> Iterator[str]:
    pulling = (row for row in rows if row["consistent"] and row["cmc_basis"] == "others")
    if names := named(row["label"] for row in pulling):
        yield (
            f"For {names}, agreement with the reference value rests on the result's own weight in "
            "it. Against the value that the other results give, it needs a larger uncertainty. If "
            "an outlier among those is the cause, exclude it and evaluate again."
        )
