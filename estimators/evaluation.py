"""From results to an evaluation: check, fit, compare."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from estimators import bilateral, leave_one_out
from estimators.arrays import plain
from estimators.diagnostics import diagnose, median_scaled_differences
from estimators.equivalence import degrees_of_equivalence, usual_doe
from estimators.errors import EvaluationError
from estimators.method import Z_95, Fit, Method, Progress, Run
from estimators.options import read_options
from estimators.registry import METHODS
from estimators.result import Result, checked
from estimators.sample import Sample

# Raise this whenever the same input and seed can give other figures than before.
ENGINE_VERSION = "1"
_SECTIONS = ("decision_tree", "priors", "convergence", "posterior", "details", "link")


@dataclass(frozen=True)
class Evaluation:
    """A reference value with all that follows from it. `to_dict` gives the whole."""

    method: str
    value: float | None
    standard_uncertainty: float | None
    _content: Mapping[str, Any] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy in JSON's types. What does not apply is None."""
        return plain(self._content)


def evaluate(
    results: Iterable[Result],
    /,
    method: str = "decision-tree",
    *,
    seed: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Evaluation:
    """Evaluate the results, or raise `EvaluationError`. `progress` is told the fraction done."""
    return evaluate_with(_method_named(method), results, options, seed, progress)


def evaluate_with(
    requested: Method,
    results: Iterable[Result],
    options: Mapping[str, Any],
    seed: int | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """The same for a method that need not be registered."""
    options = read_options(requested.options, options, requested.name)
    sample = Sample.of(checked(results), options["sample_sd"])
    _check_enough(sample, requested)
    run = Run(options, _checked_seed(seed), progress or Run.progress)
    content = _compute(sample, requested, run)
    content["seed"] = run.seed if requested.simulates or seed is not None else None
    run.progress(1.0)
    reference = plain(content["reference"])
    return Evaluation(
        content["method"], reference["value"], reference["standard_uncertainty"], content
    )


def _method_named(name: str) -> Method:
    if name not in METHODS:
        raise EvaluationError(f"There is no method “{name}”. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]


def _checked_seed(seed: int | None) -> int:
    if seed is None:
        return secrets.randbits(31)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise EvaluationError("The seed must be a whole number, zero or above.")
    return int(seed)


def _check_enough(sample: Sample, method: Method) -> None:
    if sample.size < method.minimum_results:
        raise EvaluationError(
            f"The method {method.name} needs at least {method.minimum_results} included results, "
            f"and there {'is' if sample.size == 1 else 'are'} {sample.size}."
        )
    lacking = np.compress(np.isnan(sample.u), sample.laboratories)
    if method.needs_uncertainties and lacking.size:
        raise EvaluationError(
            f"The method {method.name} needs an uncertainty for each included result. "
            f"There is none for {', '.join(lacking)}."
        )


def _compute(sample: Sample, requested: Method, run: Run) -> dict[str, Any]:
    paired = bilateral.paired_results(sample, run.options)
    leaving_out = leave_one_out.is_wanted(sample, requested, run.options["leave_one_out"])
    share = 0.2 if leaving_out else 0.95
    fit = requested.fit(sample, _part_of(run, 0, share))
    ran = fit.chosen or requested
    doe = run.options["doe"] or usual_doe(fit.tau is not None, ran.simulates)
    options = {**run.options, "doe": doe}
    rows, diagnostics = _rows(sample, fit, options), diagnose(sample)
    if leaving_out:
        for index, row in leave_one_out.leave_each_out(
            sample, ran, fit, _part_of(run, share, 0.95)
        ).items():
            rows[index]["leave_one_out"] = row
    return {
        "engine_version": ENGINE_VERSION,
        "requested_method": requested.name,
        "method": ran.name,
        "title": ran.title,
        "description": ran.summary,
        "options": options,
        "reference": _reference(sample, fit),
        "dark_uncertainty": _dark_uncertainty(sample, fit),
        "diagnostics": diagnostics,
        "results": rows,
        "bilateral": None
        if paired is None
        else bilateral.compare_pairs(sample, paired, rows, fit.tau, options),
        **{name: fit.sections.get(name) for name in _SECTIONS},
        "warnings": [*fit.warnings, *_warnings(sample, fit, rows, diagnostics["chi_squared_p"])],
    }


def _part_of(run: Run, start: float, end: float) -> Run:
    return Run(run.options, run.seed, lambda done: run.progress(start + (end - start) * done))


def _rows(sample: Sample, fit: Fit, options: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = degrees_of_equivalence(sample, fit, options["doe"], options.get("covariance", True))
    msd = sample.spread_out(median_scaled_differences(sample), np.nan)
    subset = () if fit.in_subset is None else set(sample.included[fit.in_subset].tolist())
    for index, row in enumerate(rows):
        row["msd"] = msd[index]
        row["in_subset"] = None if fit.in_subset is None else index in subset
        row["leave_one_out"] = None
    return rows


def _reference(sample: Sample, fit: Fit) -> dict[str, Any]:
    reach = Z_95 * fit.uncertainty
    interval = np.array(fit.interval or (fit.value - reach, fit.value + reach))
    lower, upper = fit.sides or (None, None)
    uncertainties = {
        "standard_uncertainty": fit.uncertainty,
        "lower_uncertainty": lower,
        "upper_uncertainty": upper,
        "bootstrap_uncertainty": fit.bootstrap_uncertainty,
        "compatibility_uncertainty": fit.compatibility_uncertainty,
    }
    return {
        "value": sample.restore(fit.value),
        "interval": None if np.isnan(fit.value) else sample.restore(interval),
        **{name: None if u is None else u * sample.scale for name, u in uncertainties.items()},
    }


def _dark_uncertainty(sample: Sample, fit: Fit) -> dict[str, Any] | None:
    if fit.tau is None:
        return None
    interval = fit.tau_interval and [end * sample.scale for end in fit.tau_interval]
    return {"value": fit.tau * sample.scale, "interval": interval}


def _warnings(
    sample: Sample, fit: Fit, rows: list[dict[str, Any]], p: float | None
) -> Iterable[str]:
    if fit.uncertainty == 0:
        yield (
            "The uncertainty of the reference value is zero. This method takes it from the "
            "spread of the values, and too many of them are equal. Choose a method that uses "
            "the stated uncertainties."
        )
    weights = sample.spread_out(fit.weights)
    if weights.max() > 0.9:
        name = sample.results[weights.argmax()].laboratory
        yield f"{name} has more than 90 % of the weight in the reference value."
    if p is not None and p < 0.05 and fit.compatibility_uncertainty is None and _hides_spread(rows):
        yield (
            "The included results differ by more than their uncertainties explain (χ² test at "
            "5 %), yet each agrees with the reference value. That comes from the dark uncertainty "
            "or the uncertainty of the reference value, and does not confirm the stated "
            "uncertainties."
        )


def _hides_spread(rows: list[dict[str, Any]]) -> bool:
    """With very few results, a U(d) that is taken from their spread covers any difference."""
    included = [row for row in rows if row["included"]]
    return all(row["consistent"] and not row["starred"] for row in included) and any(
        abs(row["doe"]) > 2 * row["effective_uncertainty"] for row in included
    )
