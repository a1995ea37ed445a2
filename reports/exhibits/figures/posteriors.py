"""What a hierarchical model says about each parameter, and how its chains moved."""

import numpy as np

from reports.exhibits.figures.description import Axis, Figure, Layer
from reports.exhibits.figures.scale import Scale
from reports.exhibits.measurand import Evaluated, Measurand

PARAMETERS = {
    "mu": "reference value",
    "tau": "dark uncertainty",
    "skewness": "skewness",
    "tail": "tail weight",
}
_CHAIN_MARKS = ("faint", "dashed", "thin", "line")


def parameters(evaluation: Evaluated) -> list[str]:
    """The parameters that have a posterior: none for a method in closed form."""
    posterior = evaluation["posterior"] or {}
    return [name for name in PARAMETERS if posterior.get(name)]


def was_sampled(evaluation: Evaluated) -> bool:
    """Only then has a posterior its traces, R-hat and effective draws."""
    return bool(evaluation["convergence"] and evaluation["convergence"]["kind"] == "mcmc")


def named(parameter: str, measurand: Measurand) -> str:
    return measurand.terms.say(PARAMETERS[parameter])


def _quantity(parameter: str, posterior: Evaluated, measurand: Measurand) -> str:
    name = measurand.axis if parameter == "mu" else PARAMETERS[parameter].capitalize()
    return f"{name}, {posterior['symbol']}"


def unit_of(parameter: str, measurand: Measurand) -> str:
    return measurand.unit if parameter in ("mu", "tau") else ""


def posterior_figure(evaluation: Evaluated, measurand: Measurand, parameter: str) -> Figure:
    posterior = evaluation["posterior"][parameter]
    scale = Scale.of(posterior["density"]["x"])
    x = [scale(value) for value in posterior["density"]["x"]]
    peak = max(posterior["density"]["y"]) or 1
    y = [round(density / peak, 4) for density in posterior["density"]["y"]]
    low, high = scale.span(posterior["interval"])
    inside = [low, *(at for at in x if low < at < high), high]
    statistic = "mean" if parameter == "mu" else "median"
    centre = scale(posterior[statistic])

    def height(at: float) -> float:
        return round(float(np.interp(at, x, y)), 4)

    return Figure(
        measurand.titled(f"posterior of the {named(parameter, measurand)}"),
        f"The probability density of {posterior['symbol']}, given the results and the priors.",
        scale.axis(_quantity(parameter, posterior, measurand), unit_of(parameter, measurand)),
        Axis((0, 1.06), "Relative density"),
        (
            Layer("band", (low, *inside, high), (0, *map(height, inside), 0), "Central 95 %"),
            Layer("line", tuple(x), tuple(y)),
            Layer("dashed", (centre, centre), (0, height(centre)), statistic.capitalize()),
        ),
        height=160,
    )


def trace_figure(evaluation: Evaluated, measurand: Measurand, parameter: str) -> Figure:
    posterior = evaluation["posterior"][parameter]
    chains = posterior["traces"]
    scale = Scale.of(draw for chain in chains for draw in chain)
    return Figure(
        measurand.titled(f"traces of the {named(parameter, measurand)}"),
        f"Successive draws of {posterior['symbol']} in {len(chains)} of the chains. Chains that "
        "have converged cover the same range, and do not drift.",
        Axis((0, max(map(len, chains)) + 1), "Draw"),
        scale.axis(_quantity(parameter, posterior, measurand), unit_of(parameter, measurand)),
        tuple(
            Layer(
                mark, tuple(range(1, len(chain) + 1)), tuple(map(scale, chain)), f"Chain {number}"
            )
            for number, (mark, chain) in enumerate(zip(_CHAIN_MARKS, chains, strict=False), 1)
        ),
        height=160,
    )
