"""From results to an evaluation: check, fit, compare."""

import secrets
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from os import PathLike
from typing import Any

import numpy as np

from estimators import bilateral, display, leave_one_out, sources
from estimators.arrays import plain
from estimators.cautions import cautions
from estimators.claims import claims, to_refit
from estimators.columns import Frame
from estimators.diagnostics import diagnose, diagnose_fit, median_scaled_differences
from estimators.equivalence import degree_of_equivalence, differences, usual_doe
from estimators.errors import EvaluationError
from estimators.method import Z_95, Fit, Method, Pattern, Progress, Run
from estimators.names import named
from estimators.options import read_options
from estimators.registry import METHODS
from estimators.result import Result, checked
from estimators.sample import Sample

# Raise this whenever the same input and seed can give other figures than before.
ENGINE_VERSION = "2"
_DRAWS_FOR_A_CLAIM = 5000  # of a bootstrap without one result, to see whether it matters
_SECTIONS = ("decision_tree", "priors", "convergence", "posterior", "details", "link")


@dataclass(frozen=True)
class Evaluation:
    """A reference value with all that follows from it. `to_dict` gives the whole."""

    method: str
    value: float | None
    standard_uncertainty: float | None
    _content: Mapping[str, Any] = field(repr=False, compare=False)
    unit: str = field(default="", repr=False, compare=False)  # if the table or the caller gave one
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)  # on reading the table

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each result, with its DoE. A data frame can be made of them."""
        return plain(self._content["results"])

    @property
    def warnings(self) -> list[str]:
        return list(self._content["warnings"])

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy in JSON's types. What does not apply is None."""
        return plain(self._content)

    def __str__(self) -> str:
        return display.as_text(self.to_dict(), self.unit, self.notes)

    def _repr_html_(self) -> str:
        return display.as_html(self.to_dict(), self.unit, self.notes)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For IPython in a terminal."""
        printer.text(str(self))


def evaluate(
    results: Iterable[Result] | Mapping[str, Any] | Frame | str | PathLike[str],
    /,
    method: str = "decision-tree",
    *,
    seed: int | None = None,
    progress: Progress | None = None,
    unit: str = "",
    answers: Mapping[str, Any] | None = None,
    **options: Any,
) -> Evaluation:
    """Evaluate the results, or raise `EvaluationError`. `progress` is told the fraction done.

    They may also be a data frame, a mapping of columns or a file's path. Such a table is converted
    to `unit`, and `answers` settle what it leaves open, as in `{"k": 2}`.
    """
    requested = method_named(method)
    source = sources.read(results, unit, answers or {}, requested)
    evaluation = evaluate_with(requested, source.results, options, seed, progress)
    return replace(evaluation, unit=source.unit, notes=source.notes)


def evaluate_with(
    requested: Method,
    results: Iterable[Result],
    options: Mapping[str, Any],
    seed: int | None = None,
    progress: Progress | None = None,
    *,
    rough_claims: bool = False,
) -> Evaluation:
    """The same for a method that need not be registered."""
    options = read_options(requested.options, options, requested.name)
    repeats = requested.pattern != Pattern.ONE_VALUE
    sample = Sample.with_options(checked(results, repeats=repeats), options)
    _check_pattern(sample, requested)
    aside = requested.set_aside(sample, options) if requested.set_aside else {}
    listing = [vars(sample.results[index]) | {"label": sample.labels[index]} for index in aside]
    if aside:
        sample = _the_rest(sample, aside, options)
    _check_enough(sample, requested)
    run = Run(options, _checked_seed(seed), progress or Run.progress, rough_claims=rough_claims)
    content = _compute(sample, requested, run)
    if aside:
        content["details"]["set_aside"] = listing
        content["warnings"][:0] = dict.fromkeys(aside.values())
    content["seed"] = run.seed if requested.simulates or seed is not None else None
    run.progress(1.0)
    reference = plain(content["reference"])
    return Evaluation(
        content["method"], reference["value"], reference["standard_uncertainty"], content
    )


def _the_rest(sample: Sample, aside: Container[int], options: Mapping[str, Any]) -> Sample:
    """Each keeps the label that it has among all the results."""
    kept = [index not in aside for index in range(len(sample.results))]
    rest = Sample.with_options(list(compress(sample.results, kept)), options)
    return replace(rest, labels=tuple(compress(sample.labels, kept)))


def rows_set_aside(stored: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The results that an evaluation was given, and that are not among its `results`."""
    return list((stored.get("details") or {}).get("set_aside", ()))


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise EvaluationError(f"There is no method “{name}”. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]


def _checked_seed(seed: int | None) -> int:
    if seed is None:
        return secrets.randbits(31)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise EvaluationError("The seed must be a whole number, zero or above.")
    return int(seed)


def _check_pattern(sample: Sample, method: Method) -> None:
    """Results on different standards must not pass for results on the same thing."""
    for name, pattern in (
        ("reference_value", Pattern.OWN_REFERENCE),
        ("response", Pattern.REFERENCE_FUNCTION),
    ):
        if method.pattern != pattern and (have := {*sample.labels} - {*sample.lacking(name)}):
            raise EvaluationError(
                f"A {name.replace('_', ' ')} is given for {named(have)}, which the method "
                f"{method.name} cannot use. Choose the method {pattern}, or leave it out."
            )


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
    paired = bilateral.paired_results(sample, requested, run.options)
    leaving_out = leave_one_out.is_wanted(sample, requested, run.options["leave_one_out"])
    share = 0.2 if leaving_out else 0.9
    fit = requested.fit(sample, _part_of(run, 0, share))
    ran = fit.chosen or requested
    doe = run.options["doe"] or usual_doe(fit.tau is not None, fit.sections.get("convergence"))
    options = {**run.options, "doe": doe}
    concluding = _part_of(replace(run, options=options), share, share + 0.05)
    rows = _rows(sample, ran, fit, concluding)
    diagnostics = diagnose_fit(sample, fit.chi_squared) if fit.references else diagnose(sample)
    if leaving_out:
        for index, row in leave_one_out.leave_each_out(
            sample, ran, fit, _part_of(run, share + 0.05, 0.95)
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
        else bilateral.compare_pairs(sample, ran, fit, paired, rows, options),
        **{name: fit.sections.get(name) for name in _SECTIONS},
        "warnings": [*fit.warnings, *cautions(sample, ran, fit, rows, diagnostics, options)],
    }


def _part_of(run: Run, start: float, end: float) -> Run:
    return replace(run, progress=lambda done: run.progress(start + (end - start) * done))


def conclusions(sample: Sample, method: Method, fit: Fit, run: Run) -> list[dict[str, Any]]:
    """For each result, its degree of equivalence and what it may claim."""
    found = differences(sample, fit, run.options["doe"], run.options.get("covariance", True))
    rough = replace(run, options={**run.options, "draws": _DRAWS_FOR_A_CLAIM})
    refitted = to_refit(sample, method, fit, found)
    without = leave_one_out.fits_without(sample, method, refitted, rough)
    if method.simulates and not (method.enlarges_uncertainties or run.rough_claims):
        distant = [i for i in refitted if abs(sample.all_x[i] - without[i].value) > 2 * found[i].u]
        without |= leave_one_out.fits_without(sample, method, distant, _part_of(run, 1, 1))
    return [
        degree_of_equivalence(index, found[index], sample, fit) | claim
        for index, claim in enumerate(claims(sample, method, fit, found, without))
    ]


def _rows(sample: Sample, method: Method, fit: Fit, run: Run) -> list[dict[str, Any]]:
    rows = conclusions(sample, method, fit, run)
    msd = sample.spread_out(np.nan if fit.references else median_scaled_differences(sample), np.nan)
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
        "uncertainty_without_rejected": fit.uncertainty_without_rejected,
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
