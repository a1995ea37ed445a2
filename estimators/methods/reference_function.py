"""Each laboratory's own standard against a polynomial in the coordinator's responses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from estimators.arrays import Floats
from estimators.diagnostics import homogeneity_p
from estimators.errors import EvaluationError
from estimators.least_squares.comparison import Fitted, checked_covariance, few_degrees_of_freedom
from estimators.method import Fit, Method, Pattern, References, Run
from estimators.names import named
from estimators.options import COVARIANCE, Option
from estimators.rounding import format_fixed
from estimators.sample import Sample

LARGEST_GOOD_RESIDUAL = 2  # the criterion of ISO 6143
_MOST_STEPS = 200


@dataclass(frozen=True)
class _Problem:
    """The responses `y` are (response − `middle`)/`span`, which keeps their powers apart."""

    sample: Sample
    stated: Floats  # the covariance of the values
    degree: int
    middle: float
    span: float
    y: Floats
    u_y: Floats

    def powers(self, at: Floats) -> Floats:
        return polynomial.polyvander(at, self.degree)

    def linearised(self, b: Floats, true: Floats) -> Fitted:
        """About the true responses. The error of a response then adds to that of its value."""
        slopes = _slopes(b, true)
        covariance = self.stated + np.diag((slopes * self.u_y) ** 2)
        moved = self.sample.all_x - slopes * (self.y - true)
        return Fitted.of(self.sample, self.powers(true), covariance, moved)


def fit(sample: Sample, run: Run) -> Fit:
    problem = _problem(sample, checked_covariance(sample, run.options), run.options["degree"])
    fitted, true = _minimum(problem)
    b, c = fitted.parameters, fitted.solution.covariance
    g, of_response = problem.powers(problem.y), (_slopes(b, problem.y) * problem.u_y) ** 2
    at_responses = replace(fitted, design=g, covariance=problem.stated + np.diag(of_response))
    of_function, shared = np.einsum("ij,jk,ik->i", g, c, g), at_responses.references.covariances
    # A result in the fit has the function's variance as its covariance with it. Where the true
    # response is so far from the one read that this is impossible, the linearised fit decides.
    used = sample.included
    shared[used] = of_function[used]
    whole = problem.stated.diagonal() + of_response
    share = np.where(shared < whole, 0.0, sample.spread_out(fitted.weights))
    shared = np.where(share > 0, (of_function + share * whole) / 2, shared)
    of_does = at_responses.doe_covariance()
    if not run.options["covariance"]:
        shared, of_does = 0 * shared, at_responses.covariance + g @ c @ g.T
    references = References(g @ b, of_function + of_response, shared)
    residuals = _residuals(problem, b, true)
    return fitted.as_fit(
        references=references,
        without_each=_without_each(fitted, references, of_response),
        doe_covariance=lambda: of_does,
        sections={"details": _details(problem, b, c, residuals)},
        warnings=(
            *_misfit(problem, residuals),
            *_shape(problem, b),
            *few_degrees_of_freedom(sample),
        ),
    )


def _slopes(b: Floats, at: Floats) -> Floats:
    return np.asarray(polynomial.polyval(at, polynomial.polyder(b)))


def _problem(sample: Sample, stated: Floats, degree: int) -> _Problem:
    if lacking := {*sample.lacking("response"), *sample.lacking("response_uncertainty")}:
        raise EvaluationError(
            "The method reference-function needs a response and its standard uncertainty for each "
            f"result. One or both are missing for {named(lacking)}."
        )
    y, u_y = sample.column("response"), sample.column("response_uncertainty")
    used = y[sample.included]
    middle, span = used.max() / 2 + used.min() / 2, used.max() / 2 - used.min() / 2
    distinct = np.unique(((used - middle) / (span or 1)).round(6)).size
    if distinct <= degree:
        raise EvaluationError(
            f"A polynomial of degree {degree} needs {degree + 1} included results with different "
            f"responses. Those of {named(sample.laboratories)} have only {distinct}."
        )
    y, u_y = (y - middle) / span, u_y / span
    if (
        np.all(u_y[sample.included] > 1e-12)
        and homogeneity_p(y[sample.included], u_y[sample.included]) > 0.01
    ):
        raise EvaluationError(
            f"The responses of {named(sample.laboratories)} hardly differ by more than their "
            "uncertainties, so they determine no function. Check those uncertainties."
        )
    if far := list(np.compress(np.maximum(abs(y), u_y) > 1e12, sample.labels)):
        raise EvaluationError(f"For {named(far)}, check the unit of the response.")
    return _Problem(sample, stated, degree, middle, span, y, u_y)


def _minimum(problem: _Problem) -> tuple[Fitted, Floats]:
    """Gauss-Newton from an ordinary fit. Each step is a linear fit, with the true responses
    eliminated."""
    sample, used = problem.sample, problem.sample.included
    b, true = np.linalg.lstsq(problem.powers(problem.y[used]), sample.x)[0], problem.y.copy()
    damping, last = 1.0, np.inf
    for _ in range(_MOST_STEPS):
        try:
            fitted = problem.linearised(b, true)
        except np.linalg.LinAlgError:
            break
        whitening, residuals = fitted.solution.whitening, fitted.x - fitted.references.values
        pulls = whitening.T @ (whitening @ residuals[used])
        moves = (problem.y - true)[used] + (problem.u_y**2 * _slopes(b, true))[used] * pulls
        size = max(
            np.max(abs(fitted.parameters - b) / np.sqrt(fitted.solution.covariance.diagonal())),
            np.max(abs(moves) / np.maximum(problem.u_y[used], 1e-300)),
        )
        noise = 1e-13 * np.max(abs(sample.x) / np.sqrt(fitted.covariance.diagonal()[used]))
        if size < 1e-9 + noise or (1e-5 > size >= last):
            return fitted, true
        if not np.isfinite(size):
            break
        damping, last = max(damping / 2, 0.1) if size >= last else min(1.5 * damping, 1), size
        b = b + damping * (fitted.parameters - b)
        true[used] += damping * moves
    worst = np.argsort(-abs(problem.y - true)[used] / np.maximum(problem.u_y[used], 1e-300))[:3]
    raise EvaluationError(
        "No reference function was found: the values do not follow the responses closely enough. "
        f"Check the rows of {named(sample.laboratories[index] for index in worst)} first, or "
        "choose a lower degree."
    )


def _without_each(fitted: Fitted, whole: References, of_response: Floats) -> References:
    """To first order, by the last linear fit."""
    alone, linear = fitted.without_each, fitted.references
    return References(
        whole.values + alone.values - linear.values,
        alone.variances + of_response,
        alone.covariances,
    )


def _residuals(problem: _Problem, b: Floats, true: Floats) -> Floats:
    """Of each included result, the larger: that of its value or of its response, over its u."""
    sample, used = problem.sample, problem.sample.included
    of_values = (sample.x - polynomial.polyval(true[used], b)) / sample.u
    of_responses = (problem.y - true)[used] / np.maximum(problem.u_y[used], 1e-300)
    return np.maximum(abs(of_values), abs(of_responses))


def _details(problem: _Problem, b: Floats, c: Floats, residuals: Floats) -> dict[str, Any]:
    sample, count = problem.sample, problem.degree + 1
    line = [-problem.middle / problem.span, 1 / problem.span]
    powers = (polynomial.polypow(line, power) for power in range(count))
    to_units = sample.scale * np.transpose(
        [np.pad(each, (0, count - each.size)) for each in powers]
    )
    values, covariance = to_units @ b, to_units @ c @ to_units.T
    values[0] += sample.centre
    along = np.linspace(problem.y.min(), problem.y.max(), 41)
    g = problem.powers(along)
    return {
        "coefficients": [
            {"value": value, "standard_uncertainty": np.sqrt(variance)}
            for value, variance in zip(values, covariance.diagonal(), strict=True)
        ],
        "covariance": covariance,
        "largest_residual": residuals.max(),
        "fits": residuals.max() <= LARGEST_GOOD_RESIDUAL,
        "curve": {
            "response": problem.middle + problem.span * along,
            "value": sample.restore(g @ b),
            "standard_uncertainty": sample.scale * np.sqrt(np.einsum("ij,jk,ik->i", g, c, g)),
        },
    }


def _misfit(problem: _Problem, residuals: Floats) -> Iterator[str]:
    if names := list(np.compress(residuals > LARGEST_GOOD_RESIDUAL, problem.sample.laboratories)):
        yield (
            f"The reference function does not fit: for {named(names)}, the value or the response "
            "is more than twice its standard uncertainty from it (at most "
            f"{format_fixed(float(residuals.max()), 1)} times). Exclude a standard that is at "
            "fault, or choose another degree."
        )


def _shape(problem: _Problem, b: Floats) -> Iterator[str]:
    if names := list(np.compress(abs(problem.y) > 1 + 1e-9, problem.sample.labels)):
        yield f"For {named(names)}, the function is carried beyond the included responses."
    slopes = _slopes(b, np.linspace(problem.y.min(), problem.y.max(), 200))
    if slopes.min() < 0 < slopes.max():
        yield "The reference function turns within the range of the responses. Try a lower degree."


METHOD = Method(
    "reference-function",
    "Reference function",
    "Each laboratory sent a standard of its own, and the coordinator measured a response to each. "
    "A polynomial is fitted to the values against the responses, allowing for the uncertainties of "
    "both. It gives each standard its reference value.",
    fit,
    (
        Option(
            "degree",
            "Degree of the reference function",
            "1 for a straight line, 2 for a parabola, or 3.",
            "integer",
            default=1,
            minimum=1,
            maximum=3,
        ),
        COVARIANCE,
    ),
    weighs_by_uncertainty=True,
    uses_covariances=True,
    pattern=Pattern.REFERENCE_FUNCTION,
)
