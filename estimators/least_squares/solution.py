"""Data x with the covariance V and the expectation Xβ, and the β that fits them best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats, Indices
from estimators.errors import EvaluationError
from estimators.names import named

# A datum with less than this part of its variance to itself is a mere function of the others.
_LEAST_OWN_VARIANCE = 1e-12


@dataclass(frozen=True)
class Solution:
    """For any data: β = `coefficients` @ x, whose covariance is `covariance`."""

    coefficients: Floats
    covariance: Floats
    whitening: Floats  # makes the data independent, each with the variance 1
    basis: Floats  # orthonormal, of the whitened design

    def chi_squared(self, x: Floats) -> float:
        whitened = self.whitening @ x
        return float(np.sum((whitened - self.basis @ (self.basis.T @ whitened)) ** 2))

    def surprises(self, x: Floats) -> tuple[Floats, Floats]:
        """Each datum less what the others predict of it, and the variance of that."""
        residual = self.whitening - self.basis @ (self.basis.T @ self.whitening)
        with np.errstate(divide="ignore", invalid="ignore"):
            variances = 1 / np.einsum("ij,ij->j", residual, residual)
            return residual.T @ (residual @ x) * variances, variances


def solve(design: Floats, covariance: Floats, names: Sequence[str]) -> Solution:
    """The design must have full rank. `names` are those of the data, for a refusal."""
    from scipy.linalg import solve_triangular  # slow to import

    whitening = _whitening(covariance, names)
    # Unlike the normal equations, this keeps its digits when one datum has nearly all the weight.
    basis, triangle = np.linalg.qr(whitening @ design)
    root = solve_triangular(triangle, np.eye(len(triangle)))
    return Solution(root @ (basis.T @ whitening), root @ root.T, whitening, basis)


def check_possible(covariance: Floats, names: Sequence[str]) -> None:
    """Data that are not fitted may be fully correlated, but no more than that."""
    _factor(covariance + np.diag(1e-9 * covariance.diagonal()), names)


def is_indispensable(design: Floats) -> Floats:
    """For each row, whether the others leave something undetermined."""
    return np.sum(np.linalg.qr(design)[0] ** 2, axis=1) > 1 - 1e-10


def _whitening(covariance: Floats, names: Sequence[str]) -> Floats:
    from scipy.linalg import solve_triangular

    tied, factor = _factor(covariance, names)
    whitening = np.diag(covariance.diagonal() ** -0.5)
    if tied.size:
        block = np.ix_(tied, tied)
        whitening[block] = solve_triangular(factor, whitening[block], lower=True)
    return whitening


def _factor(covariance: Floats, names: Sequence[str]) -> tuple[Indices, Floats]:
    """The data that are correlated with any other, and their correlations' Cholesky factor."""
    from scipy.linalg.lapack import dpotrf

    tied = np.flatnonzero(np.count_nonzero(covariance, axis=1) > 1)
    if not tied.size:
        return tied, np.empty((0, 0))
    u = np.sqrt(covariance.diagonal()[tied])
    correlations = covariance[np.ix_(tied, tied)] / np.outer(u, u)
    factor, failed_at = dpotrf(correlations, lower=True)
    pivots = factor.diagonal()[: failed_at - 1 if failed_at else None] ** 2
    last = min([*np.flatnonzero(pivots < _LEAST_OWN_VARIANCE), pivots.size])
    if last < tied.size:
        raise _refusal(
            correlations[: last + 1, : last + 1], [names[index] for index in tied.tolist()]
        )
    return tied, factor


def _refusal(correlations: Floats, names: Sequence[str]) -> EvaluationError:
    """The last row is the first that the earlier ones explain wholly, or more than wholly."""
    slopes = np.linalg.solve(correlations[:-1, :-1], correlations[:-1, -1])
    at_fault = [*np.flatnonzero(abs(slopes) > 1e-6 * abs(slopes).max()), slopes.size]
    who = named(names[index] for index in at_fault)
    if slopes @ correlations[:-1, -1] > 1 + 1e-10:
        return EvaluationError(
            f"The correlations of {who} contradict each other: no results can have them all. "
            "Check the correlations and the shared uncertainties."
        )
    return EvaluationError(
        f"The results of {who} are fully correlated, so that one follows from the rest. Each needs "
        "some uncertainty of its own. Check the correlations and the shared uncertainties."
    )
