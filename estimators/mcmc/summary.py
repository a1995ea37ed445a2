"""What is reported of one parameter's draws, which have the axes (step, chain)."""

from typing import Any

import numpy as np

from estimators.arrays import Floats

DENSITY_POINTS = 80
LEVELS = (0.002, 0.025, 0.5, 0.975, 0.995)  # the outer two bound the plot of the density
TRACED_CHAINS = 4
TRACED_STEPS = 100


def relative_error(draws: Floats) -> float:
    """The Monte Carlo error of the mean, over the standard deviation.

    The chains are independent, so the spread of their means shows it without a model for the
    autocorrelation.
    """
    return float(draws.mean(axis=0).std(ddof=1) / np.sqrt(draws.shape[1]) / draws.std())


def relative_error_of_sd(draws: Floats) -> float:
    squares = ((draws - draws.mean()) ** 2).mean(axis=0)
    return float(squares.std(ddof=1) / np.sqrt(squares.size) / (2 * squares.mean()))


def split_r_hat(draws: Floats) -> float:
    steps = len(draws) // 2
    halves = draws[: 2 * steps].reshape(2, steps, -1)
    within = halves.var(axis=1, ddof=1).mean()
    return float(np.sqrt((steps - 1) / steps + halves.mean(axis=1).var(ddof=1) / within))


def summarise(symbol: str, draws: Floats, scale: float = 1, centre: float = 0) -> dict[str, Any]:
    """Figures and small plots of centre + scale × draws."""
    ordered = np.sort(draws, axis=None)
    ranks = (np.array(LEVELS) * ordered.size).astype(int)
    first, low, median, high, last = ordered[ranks]
    edges = np.linspace(first, last, DENSITY_POINTS + 1)
    counts = np.pad(np.diff(np.searchsorted(ordered, edges)), 2, mode="symmetric")
    smoothed = np.convolve(counts, np.array([1, 4, 6, 4, 1]) / 16, mode="valid")
    thinning = -(-len(draws) // TRACED_STEPS)
    return {
        "symbol": symbol,
        "mean": centre + scale * draws.mean(),
        "standard_deviation": scale * draws.std(),
        "median": centre + scale * median,
        "interval": [centre + scale * low, centre + scale * high],
        "r_hat": split_r_hat(np.clip(draws, low, high)),  # far tails would drown it
        "effective_sample_size": np.rint(relative_error(draws) ** -2),
        "density": {
            "x": centre + scale * (edges[1:] + edges[:-1]) / 2,
            "y": smoothed / (ordered.size * scale * (edges[1] - edges[0])),
        },
        "traces": centre + scale * draws[::thinning, :TRACED_CHAINS].T,
    }
