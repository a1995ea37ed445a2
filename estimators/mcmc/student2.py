"""Student's t with 2 degrees of freedom: heavy tails at the price of one square root."""

import numpy as np

from estimators.arrays import Floats


def density(z: Floats) -> Floats:
    base = 2 + z * z
    return 1 / (base * np.sqrt(base))


def probability_below(z: Floats) -> Floats:
    return 0.5 + 0.5 * z / np.sqrt(2 + z * z)


def quantile(p: Floats) -> Floats:
    return (p - 0.5) / np.sqrt(0.5 * p * (1 - p) + 1e-30)
