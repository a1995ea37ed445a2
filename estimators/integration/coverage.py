"""Each U(d): the 95 % half-width of e − (μ − μ̂) over the posterior, where e is Gaussian."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.integration.axis import subdivide
from estimators.integration.grid import Grid
from estimators.integration.model import OutOfReach
from estimators.method import Z_95

_MOST_PARTS = 32
_RIPPLE = 1e-4
_MOST_ITERATIONS = 60
_LATTICE = 0.35  # in the logarithm of a variance
_AT_ONCE = 500_000
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class HalfWidths:
    """Of every result, included or not. The columns are without τ and with it."""

    widths: Floats
    least_slope: float  # of the probability within a width, against its logarithm


def half_widths(grid: Grid) -> HalfWidths:
    sample = grid.model.sample
    tau2 = grid.axes[0].values ** 2
    found = np.full((2, sample.all_u.size, 2), np.nan)  # the widths, and their slopes
    certain = ~np.isnan(sample.all_u)
    for position, shares in grid.likelihood.sigma_shares(grid.shares):
        index, variances = sample.included[position], grid.plan.sigmas[position].variances
        certain[index] = False
        with_tau = _gathered(shares, np.add.outer(variances, tau2))
        found[:, index, :1] = _solve(grid, shares.sum(axis=1), variances[None])
        found[:, index, 1:] = _solve(grid, with_tau[0], with_tau[1][None])
    if certain.any():
        u2 = sample.all_u[certain, None] ** 2
        found[:, certain, 0] = _solve(grid, grid.joint.sum(axis=0)[None], u2)
        found[:, certain, 1] = _solve(grid, grid.joint, u2 + tau2)
    return HalfWidths(found[0], float(np.nanmin(found[1])))


def _gathered(shares: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """Many variances as a few, among which a cubic shares each one out."""
    places = np.log(variances.ravel()) / _LATTICE
    below = np.floor(places)
    t, lowest = places - below, below.min() - 1
    cubic = np.array(
        [
            -t * (t - 1) * (t - 2) / 6,
            (t + 1) * (t - 1) * (t - 2) / 2,
            -(t + 1) * t * (t - 2) / 2,
            (t + 1) * t * (t - 1) / 6,
        ]
    )
    rows = (below - 1 - lowest).astype(np.intp) + np.arange(4)[:, None]
    matrix = np.zeros((rows.max() + 1, t.size))
    matrix[rows, np.arange(t.size)] = cubic
    gathered = matrix @ shares.reshape(t.size, -1)
    return gathered, np.exp(_LATTICE * (lowest + np.arange(len(matrix))))


def _solve(grid: Grid, shares: Floats, variances: Floats) -> Floats:
    """The width and its slope for each row of variances. `shares` has the axes (variance, μ)."""
    axis, of_variances = grid.axes[1], shares.sum(axis=1)
    widths = Z_95 * np.sqrt(variances @ of_variances + grid.uncertainty**2)
    parts = _parts_needed(shares, variances.min(axis=0), axis.spacings)
    fine = axis if parts == 1 else axis.subdivided(parts)
    shares = subdivide(shares, parts)
    columns, nodes = np.nonzero(abs(shares) > _NEGLIGIBLE / parts)
    shares, errors = shares[columns, nodes], abs(fine.values - grid.value)[nodes]
    # Where even the most parts leave a staircase, e is widened: by less than can be noticed.
    least = (0.4 * fine.spacings[nodes]) ** 2 if parts == _MOST_PARTS else 0.0
    count = max(1, _AT_ONCE // shares.size)
    solved = []
    for start in range(0, widths.size, count):
        grid.model.pause()
        rows = slice(start, start + count)
        precisions = 1 / np.sqrt(np.maximum(variances[rows, columns], least))
        solved.append(_newton(widths[rows], shares, errors * precisions, precisions))
    return np.hstack(solved)


def _parts_needed(shares: Floats, variances: Floats, spacings: Floats) -> int:
    """Where e is narrower than the steps of μ, the rule sees a staircase, which parts smooth."""
    exponents = -2 * np.pi**2 * variances[:, None] / spacings**2
    parts, sizes = 1, abs(shares)
    while parts < _MOST_PARTS:
        ripples = sizes * np.exp(np.maximum(parts**2 * exponents, -50))
        if ripples.max(axis=1).sum() < _RIPPLE:
            break
        parts *= 2
    return parts


def _newton(widths: Floats, shares: Floats, errors: Floats, precisions: Floats) -> Floats:
    """Kept within a bracket. `errors` are in units of each standard deviation of e."""
    low, high = np.zeros_like(widths), 2.5 * widths  # by Chebyshev's inequality
    mirrored = np.array([errors, -errors])
    for _ in range(_MOST_ITERATIONS):
        z = mirrored - widths[:, None] * precisions
        excess = special.ndtr(z).sum(axis=0) @ shares - 0.05
        densities = np.exp(-0.5 * np.minimum(z * z, 200)).sum(axis=0)
        slopes = (densities * precisions) @ shares / math.sqrt(2 * math.pi)
        steps = excess / np.maximum(slopes, 1e-100)
        if (abs(steps) < 0.003 * widths).all():  # what is left after this step is of its square
            return np.array([widths + steps, slopes * widths])
        low, high = np.where(excess > 0, widths, low), np.where(excess > 0, high, widths)
        widths = widths + steps
        widths = np.where((low <= widths) & (widths <= high), widths, (low + high) / 2)
    raise OutOfReach
