"""Invented comparisons of each pattern, drawn from their own models."""

import numpy as np

from estimators import Result


def circulation(rng, laboratories=10, artefacts=2, drift=0.8, transport=0.0):
    """One loop for each artefact. The pilot measures each at the start, middle and end."""
    of_pilot, results = 0.5 * rng.standard_normal(), []

    def measured(name, loop, time, u, error, shared=None):
        value = 100 * loop + drift * (loop + 1) * time + error + transport * rng.standard_normal()
        return Result(name, value, u, artefact=f"R{loop}", time=time, shared_uncertainty=shared)

    for loop in range(artefacts):
        for time in (0.0, 1.0, 2.0):
            error = of_pilot + 0.2 * rng.standard_normal()
            results.append(measured("Pilot", loop, time, np.hypot(0.5, 0.2), error, 0.5))
    for number in range(laboratories):
        u, time = rng.uniform(0.3, 1.2), rng.uniform(0.05, 1.95)
        results.append(measured(f"Lab {number}", number % artefacts, time, u, rng.normal(0, u)))
    return results


def standards(rng, count=10, degree=1):
    true = np.linspace(1, 5, count)
    u_x, u_y = rng.uniform(0.05, 0.2, count), rng.uniform(0.002, 0.02, count)
    x = np.polyval([0.02, 0.2, 10, 1][-degree - 1 :], true) + rng.normal(0, u_x)
    rows = zip(x, u_x, true + rng.normal(0, u_y), u_y, strict=True)
    return [
        Result(f"Lab {n}", value, u, response=y, response_uncertainty=of_y)
        for n, (value, u, y, of_y) in enumerate(rows)
    ]


def samples(rng, count=10):
    true, u, u_ref = rng.uniform(90, 110, count), *rng.uniform(0.1, 0.5, (2, count))
    rows = zip(true + rng.normal(0, u), u, true + rng.normal(0, u_ref), u_ref, strict=True)
    return [
        Result(f"Lab {n}", value, own, reference_value=given, reference_uncertainty=of_given)
        for n, (value, own, given, of_given) in enumerate(rows)
    ]


def with_a_calibrant(rng, count=10, tau=0.0):
    """The first half share one calibrant. Returns the results and the option that says so."""
    own, shared = (
        rng.uniform(0.3, 1, count),
        rng.uniform(0.3, 0.8, count) * (np.arange(count) < count / 2),
    )
    x = 50 + rng.normal(0, np.hypot(own, tau)) + shared * rng.standard_normal()
    results = [
        Result(f"Lab {n}", *row) for n, row in enumerate(zip(x, np.hypot(own, shared), strict=True))
    ]
    return results, [["Calibrant", f"Lab {n}", s] for n, s in enumerate(shared.tolist()) if s]


def of_pattern(method, seed=1):
    """Results that this method can evaluate."""
    make = {"circulation": circulation, "own-reference": samples, "reference-function": standards}
    return make[method](np.random.default_rng(seed))


PATTERNS = ("circulation", "own-reference", "reference-function")
