"""The mean on a folded-power scale, for purities near 1."""

import math
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Run
from estimators.options import Option
from estimators.sample import Sample
from estimators.statistics import root


def fit(sample: Sample, run: Run) -> Fit:
    x, power = _fractions(sample), run.options["power"]
    y = _fold(x, power)
    error = y.std(ddof=1) / math.sqrt(y.size) if np.ptp(y) else 0.0
    ends = np.clip(y.mean() + np.array([-error, 0, error]), -1, 1)
    low, value, high = ((_unfold(end, power) - sample.centre) / sample.scale for end in ends)
    if not error:
        low = value = high = float(sample.x[0])
    lower, upper = value - low, high - value
    zero, one = ((end - sample.centre) / sample.scale for end in (0, 1))
    return Fit(
        value,
        (lower + upper) / 2,
        interval=(max(zero, value - 2 * lower), min(one, value + 2 * upper)),
        sides=(lower, upper),
        from_spread=True,
        sections={"details": {"scales": _shapes(x, y)}},
    )


def _fractions(sample: Sample) -> Floats:
    x = np.array([sample.results[index].value for index in sample.included])
    outside = np.compress((x < 0) | (x > 1), sample.laboratories)
    if outside.size:
        raise EvaluationError(
            "The folded-power method can include only values from 0 to 1, such as purities in "
            f"kg/kg. Exclude or correct the result of {', '.join(outside)}."
        )
    return x


def _fold(x: Any, power: float) -> Any:
    return x**power - (1 - x) ** power


def _unfold(y: float, power: float) -> float:
    return root(lambda x: _fold(x, power) - y, 0, 1)


def _shapes(x: Floats, folded: Floats) -> list[dict[str, Any]]:
    """Skewness and kurtosis, which are 0 and 3 for a Gaussian, on each scale."""
    with np.errstate(divide="ignore", invalid="ignore"):  # 0 and 1 lie at infinity on some
        scales = (
            ("raw", "Untransformed, x", x),
            ("logarithmic", "Logarithmic, ln x", np.log(x)),
            ("fisher-z", "Fisher z, artanh x", np.arctanh(x)),
            ("folded-power", "Folded power", folded),
        )
        return [{"name": name, "title": title, **_shape(y)} for name, title, y in scales]


def _shape(y: Floats) -> dict[str, float]:
    z = (y - y.mean()) / y.std() if np.ptp(y) else y * np.nan
    return {"skewness": float(np.mean(z**3)), "kurtosis": float(np.mean(z**4))}


METHOD = Method(
    "folded-power",
    "Folded-power mean",
    "For purities near 1, whose distribution leans away from that limit. The results are averaged "
    "on the scale xᵖ − (1 − x)ᵖ and transformed back. The reference value therefore has a lower "
    "and an upper uncertainty, and each result is compared with the one on its own side.",
    fit,
    (
        Option(
            "power",
            "Power p",
            "1 gives the plain mean. A smaller power stretches the scale more near 1.",
            "number",
            default=0.35,
            minimum=0.01,
            maximum=1,
        ),
    ),
    needs_uncertainties=False,
)
