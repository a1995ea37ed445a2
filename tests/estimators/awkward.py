"""Invented comparisons of the kinds that numerical integration finds hard."""

import numpy as np

from estimators import Result

KINDS = (
    "ordinary",
    "consistent",
    "gross outlier",
    "one tiny u",
    "all u tiny",
    "two camps",
    "u of all sizes",
    "precise outlier",
)


def awkward(rng, kind, size):
    x, u = rng.normal(0, 2, size), rng.lognormal(0, 0.4, size)
    match kind:
        case "consistent":
            x = rng.normal(0, u)
        case "gross outlier":
            x[0] = 10 ** rng.uniform(1, 5)
        case "one tiny u":
            x, u[0] = rng.normal(0, u), u[0] / 1000
        case "all u tiny":
            u /= 10 ** rng.uniform(1, 3)
        case "two camps":
            x = rng.normal(0, u) + 10 ** rng.uniform(0.5, 2.5) * (np.arange(size) % 2)
        case "u of all sizes":
            u = 10 ** rng.uniform(-2, 2, size)
            x = rng.normal(0, np.hypot(u, rng.choice([0, 0.3])))
        case "precise outlier":
            x[0], u[0] = 10 ** rng.uniform(0.7, 3), u[0] / 1000
    choices = ([None], [2], [1, 2, 4, 9, 60, None], [5, 30, 400])[rng.integers(4)]
    return [
        Result(f"Lab {n}", x[n], u[n], dof=choices[rng.integers(len(choices))]) for n in range(size)
    ]
