"""How far a figure may lie from the same figure computed again, on another machine."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any, Self

from estimators import Pattern
from estimators.methods.weighted_median import RESAMPLED_FROM
from reports.exhibits.measurand import Evaluated, pattern_of

# The keys that lead to a figure, without the positions in lists.
Path = tuple[str, ...]

_U_OF_THE_REFERENCE = {
    ("reference", "standard_uncertainty"),
    ("posterior", "mu", "standard_deviation"),
}
_OF_ANOTHER_GRID = 0.04  # of what another simulation may differ: twice the bound of one integration
_WITHOUT_UNIT = set(
    """weight en normalised_deviation msd p threshold consistency_p correlation r_hat relative_sd
    relative_monte_carlo_error effective_sample_size skewness kurtosis tail diagnostics agreement
    chi_squared chi_squared_95 weights power largest_residual""".split()  # noqa: SIM905
)


_IN_OTHER_UNITS = {"response", "response_uncertainty"}
# Figures of a fit that have an uncertainty of their own beside them, and its name.
_FITTED = {
    ("results", "reference_value"): "reference_uncertainty",
    ("results", "leave_one_out", "reference_value"): "standard_uncertainty",
    ("details", "artefacts", "value"): "standard_uncertainty",
    ("details", "artefacts", "slope"): "slope_uncertainty",
    ("details", "coefficients", "value"): "standard_uncertainty",
}
_FAR = 1000  # times u. A figure that is larger still gets no more leeway for that.


@dataclass(frozen=True)
class Rounding:
    """Processors differ in the last bits, so a figure near zero is judged on the scale of u."""

    share: float
    value: float
    u: float
    single: bool = True  # all results have the same reference value

    @classmethod
    def of(cls, evaluation: Evaluated, share: float) -> Self:
        reference, rows = evaluation["reference"], evaluation["results"]
        stated = [row["effective_uncertainty"] for row in rows if row["included"]]
        level = reference["value"] or max((row["reference_value"] or 0 for row in rows), key=abs)
        typical = median([u for u in stated if u] or [0])
        u = max(typical, reference["standard_uncertainty"] or 0)
        return cls(share, level, u, pattern_of(evaluation) == Pattern.ONE_VALUE)

    def allows(self, path: Path, stored: float, again: float, beside: dict[str, Any]) -> bool:
        """`beside` is the computed part that holds the figure."""
        last_bits = 8 * math.ulp(self.value)
        floor = self.share * self.u + last_bits
        # Among values with many equal leading digits, only the distance from μ says anything.
        size = min(abs(again), abs(again - self.value))
        if _WITHOUT_UNIT.intersection(path):
            size, floor = abs(again), 10 * floor / self.u if self.u else self.share
        elif path[-1].startswith("relative_doe"):
            size, floor = abs(again), floor / abs(beside["reference_value"])
        elif path[-1] == "y":  # a density
            size, floor = abs(again), floor / self.u**2
        elif path[0] == "options" or path[-1] == "dof" or _IN_OTHER_UNITS.intersection(path):
            floor = 0
        elif path[-1] == "time":  # in years, of which only the differences say anything
            size, floor = 1, 0
        elif path[-1] == "covariance":
            least = min(each["standard_uncertainty"] for each in beside["coefficients"])
            size, floor = abs(again), self.share * least**2
        elif path in _FITTED and not self.single:
            u = beside[_FITTED[path]]
            size, floor = min(abs(again), _FAR * u), self.share * u
            floor += last_bits * (path[1] != "coefficients")  # which have units of their own
        elif not self.single:
            size = min(size, _FAR * max(self.u, _own_uncertainty(beside)))
        return abs(stored - again) <= floor + self.share * size + 8 * math.ulp(again)


@dataclass(frozen=True)
class MonteCarlo:
    """Other random numbers change what was simulated. All else must still follow from that.

    Another grid does the same to what was integrated, but by far less.
    """

    evaluation: Evaluated
    rounding: Rounding

    def allows(self, path: Path, stored: float, again: float, beside: dict[str, Any]) -> bool:
        reach = self._of_any_simulation(path, again, beside)
        if self.evaluation["method"] == "weighted-median" and self._resampled:
            reach *= 3  # its quantiles jump from one result to the next
        if path in _U_OF_THE_REFERENCE and stored < min(0.9 * again, 0.35 * _half_width(beside)):
            return False  # no tail makes it smaller than its interval allows
        if self.evaluation["posterior"]:
            reach = max(reach, self._of_a_posterior(path, again, beside))
        if self.evaluation["convergence"]["kind"] == "integration" and path[0] != "decision_tree":
            reach = math.inf if path[-1] == "nodes" else _OF_ANOTHER_GRID * reach
        return self.rounding.allows(path, stored, again, beside) or abs(stored - again) <= reach

    @property
    def _resampled(self) -> bool:
        return bool(self.evaluation["diagnostics"]["included_results"] >= RESAMPLED_FROM)

    @cached_property
    def _slack(self) -> float:
        """A long thin tail of μ leaves its standard deviation unsettled, but not its interval."""
        reference, run = self.evaluation["reference"], self.evaluation["convergence"]
        low, high = reference["interval"]
        long_tail = reference["standard_uncertainty"] > 0.3 * (high - low)  # a Gaussian has 0.255
        # With a gross outlier of few degrees of freedom, that tail comes and goes.
        outlier = any(
            row["agrees_only_through"] == "dof" and abs(row["doe"]) > 10 * (high - low)
            for row in self.evaluation["results"]
        )
        unsettled = run["kind"] == "mcmc" and (long_tail or outlier or not run["converged"])
        return math.inf if unsettled else 1

    def _of_any_simulation(self, path: Path, again: float, beside: dict[str, Any]) -> float:
        closed_form = self.evaluation["method"] == "adaptive-weighted-average"
        match path:
            case ("reference", "standard_uncertainty") if not closed_form:
                return 0.1 * again * self._slack
            case ("reference", "value") if self.evaluation["method"] == "monte-carlo-median":
                return 0.1 * beside["standard_uncertainty"]
            case ("reference", "interval") | ("posterior", "mu", "interval"):
                return 0.1 * _half_width(beside)
            case ("reference", "bootstrap_uncertainty") | ("results", "doe_expanded_ignoring_dark"):
                return 0.1 * again
            case ("results", "doe_expanded_recognising_dark"):
                return 0.1 * again
            case ("results", "leave_one_out", name) | ("decision_tree", _, "alternative", name):
                located = name in ("value", "reference_value", "shift", "doe")
                u = max(beside["standard_uncertainty"], self.rounding.u if name == "shift" else 0)
                return 0.2 * (u if located else again) * self._slack
        return 0

    def _of_a_posterior(self, path: Path, again: float, beside: dict[str, Any]) -> float:
        match path:
            case ("reference", "value") | ("posterior", "mu", "mean" | "median"):
                return 0.1 * self.evaluation["reference"]["standard_uncertainty"]
            case ("dark_uncertainty", "value") | ("posterior", "tau", "median"):
                return 0.1 * again
            case ("dark_uncertainty", "interval") | ("posterior", "tau", "interval"):
                return 0.2 * again + 0.05 * self.evaluation["dark_uncertainty"]["value"]
            case ("posterior", _, "mean" | "median"):
                return 0.25 * beside["standard_deviation"] * self._slack
            case ("posterior", _, "interval"):
                return 0.25 * _half_width(beside)
            case ("posterior", name, "standard_deviation"):  # the others have long tails
                return (0.1 if name == "mu" else 2) * again * self._slack
            case (*_, "r_hat"):
                return 0.05 * self._slack
            case (*_, "draws" | "effective_sample_size"):
                return 10 * again * self._slack
            case ("convergence", "monte_carlo_error" | "relative_monte_carlo_error"):
                return 2 * again * self._slack
        return 0


def _own_uncertainty(beside: dict[str, Any]) -> float:
    u = beside.get("standard_uncertainty")
    return u if isinstance(u, float) else 0


def _half_width(beside: dict[str, Any]) -> float:
    low, high = beside["interval"]
    return float(high - low) / 2
