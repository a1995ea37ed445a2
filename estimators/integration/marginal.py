"""One parameter's posterior, interpolated between the nodes of its axis."""

from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.integration.axis import Axis, subdivide
from estimators.mcmc.summary import DENSITY_POINTS, LEVELS

_PARTS = 16


class Marginal:
    def __init__(self, axis: Axis, shares: Floats, *, logarithmic: bool = False) -> None:
        """If `logarithmic`, the axis holds the logarithm of the parameter."""
        fine, fine_shares = axis.subdivided(_PARTS), subdivide(shares, _PARTS)
        values, self._values, weights = axis.values, fine.values, fine.weights
        if logarithmic:
            values, self._values = np.exp(values), np.exp(self._values)
            weights = weights * self._values
        self._densities = np.maximum(fine_shares, 0) / weights
        below = np.cumsum(fine_shares) - fine_shares / 2
        below[0] = 0
        self._below = np.maximum.accumulate(below)  # the interpolation ripples in the far tails
        self.mean = float(shares @ values)
        self.sd = float(np.sqrt(shares @ (values - self.mean) ** 2))
        if axis.closed_below:  # the parameter has a kink at zero, by Euler and Maclaurin
            self.mean += float(shares[0] * axis.spacings[0] / 6)
            self.sd = float(np.sqrt(shares @ values**2 - self.mean**2))
        self._first, self.low, self.median, self.high, self._last = np.interp(
            LEVELS, self._below, self._values
        ).tolist()

    def density(self, values: Any) -> Any:
        return np.interp(values, self._values, self._densities)

    def summarise(self, symbol: str, scale: float = 1, centre: float = 0) -> dict[str, Any]:
        """As the sampler's summary, of centre + scale × the parameter."""
        step = (self._last - self._first) / DENSITY_POINTS
        points = self._first + step * (np.arange(DENSITY_POINTS) + 0.5)
        return {
            "symbol": symbol,
            "mean": centre + scale * self.mean,
            "standard_deviation": scale * self.sd,
            "median": centre + scale * self.median,
            "interval": [centre + scale * self.low, centre + scale * self.high],
            "r_hat": None,
            "effective_sample_size": None,
            "density": {"x": centre + scale * points, "y": self.density(points) / scale},
            "traces": None,
        }
