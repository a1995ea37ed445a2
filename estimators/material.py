"""Studies of the material: homogeneity, stability, dry mass and bottle masses."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats, plain
from estimators.errors import EvaluationError

WEIGHT_DENSITY = 8000.0  # kg/m³, by convention


class _Figures:
    def to_dict(self: Any) -> dict[str, Any]:
        return plain(asdict(self))


@dataclass(frozen=True)
class Trend(_Figures):
    """The least-squares line intercept + slope × position, and the test of a zero slope."""

    slope: float
    slope_uncertainty: float
    intercept: float
    p: float
    dof: int
    relative_slope: float | None
    relative_slope_uncertainty: float | None


@dataclass(frozen=True)
class Homogeneity(_Figures):
    """Without replicates there is no analysis of variance, and its figures are None."""

    bottles: int
    measurements: int
    mean: float
    between_sd: float
    relative_between_sd: float | None
    trend: Trend | None
    within_sd: float | None = None
    relative_within_sd: float | None = None
    hidden_sd: float | None = None
    relative_hidden_sd: float | None = None
    ms_between: float | None = None
    ms_within: float | None = None
    dof_between: int | None = None
    dof_within: int | None = None
    f: float | None = None
    f_critical: float | None = None
    p: float | None = None


@dataclass(frozen=True)
class Moisture(_Figures):
    """Mass fractions of moisture: of each portion, and their mean."""

    portions: tuple[float, ...]
    value: float
    standard_uncertainty: float | None


def homogeneity(bottles: Mapping[Any, Sequence[float]]) -> Homogeneity:
    """One-way analysis of variance. The keys are bottle numbers, or labels in filling order."""
    groups = [_numbers(values, f"Bottle {name}", least=1) for name, values in bottles.items()]
    if len(groups) < 2:
        raise EvaluationError("A homogeneity study needs measurements of at least two bottles.")
    origin = groups[0][0]  # equal leading digits would drown the sums of squares
    groups = [group - origin for group in groups]
    means = np.array([group.mean() for group in groups])
    mean = float(origin + np.concatenate(groups).mean())
    count = sum(group.size for group in groups)
    spreads = {"between_sd": float(means.std(ddof=1))}
    anova: dict[str, Any] = {}
    if count > len(groups):
        spreads, anova = _analysis_of_variance(groups, means)
    relative = {f"relative_{name}": _relative(sd, mean) for name, sd in spreads.items()}
    trend = _line(_filling_order(bottles), means, origin) if len(groups) > 2 else None
    figures: dict[str, Any] = anova | spreads | relative
    return Homogeneity(len(groups), count, mean, trend=trend, **figures)


def _analysis_of_variance(
    groups: list[Floats], means: Floats
) -> tuple[dict[str, float], dict[str, Any]]:
    sizes = np.array([group.size for group in groups])
    total = int(sizes.sum())
    dof_between, dof_within = len(groups) - 1, total - len(groups)
    between = float(sizes @ (means - np.average(means, weights=sizes)) ** 2) / dof_between
    within = sum(float(np.var(group - group[0])) * group.size for group in groups) / dof_within
    replicates = (total - float(sizes @ sizes) / total) / dof_between  # n, if balanced
    f = between / within if within else None
    spreads = {
        "between_sd": math.sqrt(max(0, between - within) / replicates),
        "within_sd": math.sqrt(within),
        "hidden_sd": math.sqrt(within / replicates) * (2 / dof_within) ** 0.25,
    }
    return spreads, {
        "ms_between": between,
        "ms_within": within,
        "dof_between": dof_between,
        "dof_within": dof_within,
        "f": f,
        "f_critical": float(special.fdtri(dof_between, dof_within, 0.95)),
        "p": None if f is None else float(special.fdtrc(dof_between, dof_within, f)),
    }


def _filling_order(names: Iterable[Any]) -> Floats:
    labels = [str(name) for name in names]
    if all(label.isdecimal() for label in labels) and len(set(map(int, labels))) > 1:
        return np.array(labels, dtype=float)
    return np.arange(1.0, len(labels) + 1)


def stability(times: Sequence[float], values: Sequence[float]) -> Trend:
    """The slope of the values against time, per unit of `times`."""
    t, y = _numbers(times, "A stability study", 3), _numbers(values, "A stability study", 3)
    if t.size != y.size:
        raise EvaluationError("A stability study needs one time for each value.")
    if not np.ptp(t):
        raise EvaluationError("A stability study needs measurements at two or more times.")
    return _line(t, y - y[0], y[0])


def _line(positions: Floats, deviations: Floats, origin: float) -> Trend:
    t, y, dof = positions - positions.mean(), deviations - deviations.mean(), positions.size - 2
    slope = float(t @ y / (t @ t))
    uncertainty = math.sqrt(np.sum((y - slope * t) ** 2) / dof / (t @ t))
    p = 2 * special.stdtr(dof, -abs(slope) / uncertainty) if uncertainty else slope == 0
    mean = float(origin + deviations.mean())
    intercept = mean - slope * float(positions.mean())
    relative = _relative(slope, mean), _relative(uncertainty, mean)
    return Trend(slope, uncertainty, intercept, float(p), dof, *relative)


def sample_sd(values: Sequence[float], factor: float = 1.0) -> float:
    """The spread between a few bottles, enlarged by a factor for their small number."""
    _check_positive(factor=factor)
    bottles = _numbers(values, "A standard deviation", 2)
    return factor * float((bottles - bottles[0]).std(ddof=1))


def moisture(weighings: Iterable[Sequence[float]]) -> Moisture:
    """From each portion's (mass before drying, mass after), or those two and its vessel's mass."""
    portions = []
    for number, weighing in enumerate(weighings, start=1):
        wet, dry, vessel, *_ = (*_numbers(weighing, f"Portion {number}", 2), 0.0)
        if not 0 <= vessel < dry <= wet:
            raise EvaluationError(
                f"Portion {number}: the mass after drying must be above that of the empty vessel, "
                "and not above the mass before drying."
            )
        portions.append(float((wet - dry) / (wet - vessel)))
    fractions = _numbers(portions, "A moisture content", 1)
    error = sample_sd(portions) / math.sqrt(len(portions)) if len(portions) > 1 else None
    return Moisture(tuple(portions), float(fractions.mean()), error)


def on_dry_mass(value: float, moisture: float) -> float:
    """A mass fraction of the material as received, referred to its dry mass."""
    if not 0 <= moisture < 1:
        raise EvaluationError("The moisture must be a fraction from 0 to below 1.")
    return value / (1 - moisture)


def air_density(pressure: float, temperature: float, humidity: float | None = None) -> float:
    """In kg/m³, from hPa, °C and % relative humidity. Unknown humidity is taken as 50 %."""
    humidity = 50.0 if humidity is None else humidity
    for name, value, low, high, unit in (
        ("air pressure", pressure, 500, 1200, "hPa"),
        ("temperature", temperature, -10, 60, "°C"),
        ("relative humidity", humidity, 0, 100, "%"),
    ):
        if not low <= value <= high:
            raise EvaluationError(f"The {name} must be from {low} to {high} {unit}.")
    vapour = 0.009 * humidity * math.exp(0.061 * temperature)
    return (0.34848 * pressure - vapour) / (273.15 + temperature)


def corrected_mass(
    reading: float,
    pressure: float,
    temperature: float,
    humidity: float | None = None,
    *,
    density: float = 1000.0,
) -> float:
    """A balance reading corrected for air buoyancy. `density` is the bottle's, in kg/m³."""
    _check_positive(reading=reading, density=density)
    air = air_density(pressure, temperature, humidity)
    if density <= 10 * air:
        raise EvaluationError("The density is too low for a bottle. Give it in kg/m³.")
    return reading * (1 - air / WEIGHT_DENSITY) / (1 - air / density)


def relative_change(before: float, after: float) -> float:
    """Of a bottle's mass, as a fraction: 0.0002 is a gain of 0.02 %."""
    _check_positive(mass=before)
    _check_positive(mass=after)
    return (after - before) / before


def _numbers(values: Sequence[float], subject: str, least: int) -> Floats:
    try:
        numbers = np.array([float(value) for value in values])
    except (TypeError, ValueError):
        numbers = np.array([math.nan])
    if not np.all(abs(numbers) < 1e100):
        raise EvaluationError(f"{subject} has a value that is not a usable number.")
    if numbers.size < least:
        raise EvaluationError(f"{subject} needs at least {least} value{'s' * (least > 1)}.")
    return numbers


def _check_positive(**numbers: float) -> None:
    for name, number in numbers.items():
        if not 0 < number < math.inf:
            raise EvaluationError(f"The {name} must be a number above zero.")


def _relative(size: float, mean: float) -> float | None:
    return size / abs(mean) if mean else None
