"""The least uncertainty that a result supports for a CMC, and the uncertainty that it lacks.

Each rule gives a variance that the result must have. The least CMC is from the largest.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimators.equivalence import Difference
from estimators.method import Z_95, Fit, Method
from estimators.result import Result
from estimators.rounding import within
from estimators.sample import Sample
from estimators.statistics import weight_shares

# With more results than this, only one with more than this part of the weight is refitted.
ALL_REFITTED_UP_TO = 50
# A reported U with a smaller coverage factor is not one for 95 %, as that of a CMC must be.
LEAST_COVERAGE_FACTOR = 1.9


def to_refit(sample: Sample, method: Method, fit: Fit, found: Sequence[Difference]) -> list[int]:
    """The results that could have pulled the reference value towards themselves."""
    if not method.weighs_by_uncertainty:
        return []
    if fit.without_each and (fit.tau is None or sample.size > ALL_REFITTED_UP_TO):
        return []
    indices = sample.included
    if sample.size > ALL_REFITTED_UP_TO:
        indices = indices[weight_shares(sample.u, fit.tau) > 1 / ALL_REFITTED_UP_TO]
    if not method.enlarges_uncertainties:
        return indices.tolist()
    # In a hierarchical model, a result that pulls raises τ and so loses its weight.
    return [
        index
        for index in indices.tolist()
        if found[index].consistent is False and found[index].doe != "as-needed"
    ]


def claims(
    sample: Sample,
    method: Method,
    fit: Fit,
    found: Sequence[Difference],
    without: Mapping[int, Fit],
) -> list[dict[str, Any]]:
    """For each result, in its unit. `without` has a fit for each of `to_refit`."""
    shares = sample.spread_out(weight_shares(sample.u, fit.tau))
    return [
        _Claim(sample, method, fit, index, each, shares[index], without.get(index)).row()
        for index, each in enumerate(found)
    ]


@dataclass(frozen=True)
class _Claim:
    """Variances are on the scale of the sample, and include the spread between bottles."""

    sample: Sample
    method: Method
    fit: Fit
    index: int
    difference: Difference
    share: float
    without: Fit | None

    @property
    def result(self) -> Result:
        return self.sample.results[self.index]

    def row(self) -> dict[str, Any]:
        least, basis, agrees_through = None, None, None
        judged = self.difference.consistent is not None
        if judged and not self.result.less_than and (u := self.result.standard_uncertainty):
            least, basis = self._least(u)
            agrees_through = self._agrees_through(u)
        return {
            "extra_uncertainty": self._extra() * self.sample.scale,
            "minimum_cmc_expanded": least,
            "cmc_basis": basis,
            "agrees_only_through": agrees_through,
        }

    def _least(self, u: float) -> tuple[float | None, str | None]:
        difference = self.difference
        as_needed = difference.doe == "as-needed"
        if as_needed and not difference.consistent:
            return None, None
        if self._links and not difference.consistent and self._against_the_others <= self._counted:
            return None, "others"  # its d comes from the parent, and no u of its own would mend it
        # The spread between bottles is no part of a capability.
        scale = self.sample.scale
        own = (u / scale) ** 2
        asked = {
            "dark": self._counted if difference.with_dark else 0,
            "others": self._against_the_others,
            "difference": self._against_the_reference,
            "enlarged": self._enlarged,
        }
        least, basis = self._reported(u), "reported"
        for rule, variance in asked.items():
            expanded = 2 * scale * math.sqrt(max(0, own + (variance - difference.u**2)))
            if variance > 0 and not within(expanded, least):
                least, basis = expanded, rule
        governs = within(0.5, self.share) and not difference.with_dark
        if as_needed and governs and basis == "others":  # it agrees only with itself
            return None, basis
        return least, basis

    @property
    def _links(self) -> bool:
        linking = self.fit.sections.get("link", {}).get("laboratories", ())
        return any(each["laboratory"] == self.result.laboratory for each in linking)

    def _reported(self, u: float) -> float:
        expanded = self.result.expanded_uncertainty or 0
        return expanded if expanded >= LEAST_COVERAGE_FACTOR * u else 2 * u

    @property
    def _counted(self) -> float:
        """The result's own part in U(d)."""
        difference = self.difference
        return difference.u**2 + (difference.tau**2 if difference.with_dark else 0)

    @property
    def _reference_variance(self) -> float:
        u = self.difference.reference_uncertainty
        if self.method.enlarges_uncertainties and self.fit.interval:
            # A long thin tail of the posterior can govern u(μ), but is no part of any U(d).
            u = min(u, float(np.ptp(self.fit.interval)) / (2 * Z_95))
        return u**2

    @property
    def _against_the_reference(self) -> float:
        """What gives |Eₙ| = 1 with the reference value as it stands, unless the others decide."""
        difference = self.difference
        agrees = difference.consistent and not difference.with_dark
        if agrees or self._against_the_others > self._counted:
            return 0
        w = difference.weight
        if self.method.weighs_by_uncertainty or within(0.5, w):
            w = 0
        if self.fit.references:
            return self._counted + self._shortfall
        needed = ((difference.d / 2) ** 2 - self._reference_variance) / (1 - 2 * w)
        return max(needed, self._counted + self._shortfall)

    @property
    def _shortfall(self) -> float:
        """By the U(d) that stands, which a simulation may have found narrower than the formula."""
        difference = self.difference
        return (difference.d**2 - difference.expanded**2) / difference.coverage_factor**2

    @property
    def _against_the_others(self) -> float:
        """The same with the reference value that the other results give."""
        others = self.without.references if self.without else self.fit.without_each
        if others and self.result.enters_reference:
            value, variance = others.of(self.index)
            return float(np.nan_to_num((self.sample.all_x[self.index] - value) ** 2 / 4 - variance))
        if self.without:
            d = self.sample.all_x[self.index] - self.without.value
            u = None if self.difference.with_dark else self.without.uncertainty_ignoring_dark
            return float(np.nan_to_num((d / 2) ** 2 - (u or self.without.uncertainty) ** 2))
        w = self.difference.weight
        if not (self.method.weighs_by_uncertainty and 0 < w < 0.5):
            return 0
        # One of very many. Taking it out so is exact for the weighted mean.
        return (self.difference.d / (1 - w) / 2) ** 2 - self._reference_variance / (1 - w)

    @property
    def _enlarged(self) -> float:
        """What a hierarchical model put in the place of u², if the result agrees only by that."""
        difference = self.difference
        uncertain = self.result.enters_reference and math.isfinite(self.sample.all_dof[self.index])
        if not (self.method.enlarges_uncertainties and uncertain and difference.consistent):
            return 0
        if within(difference.d, Z_95 * math.sqrt(self._counted + self._reference_variance)):
            return 0
        return (difference.expanded / Z_95) ** 2 - self._reference_variance

    def _agrees_through(self, u: float) -> str | None:
        if not self.difference.consistent:
            return None
        beyond_k_2 = max(0, (self._reported(u) / 2) ** 2 - u**2) / self.sample.scale**2
        own = max(self._counted, self.difference.u**2 + beyond_k_2)
        if within(self.difference.d, 2 * math.sqrt(own)):
            return None
        return "dof" if self._enlarged else "reference"

    def _extra(self) -> float:
        """What must be added in quadrature to the result's part in U(d)."""
        difference = self.difference
        if difference.consistent is None or (self.result.less_than and math.isnan(difference.u)):
            return math.nan
        if difference.consistent:
            return 0
        needed = max(self._against_the_reference, self._against_the_others) - self._counted
        return math.sqrt(needed if needed > self._shortfall else self._shortfall)
