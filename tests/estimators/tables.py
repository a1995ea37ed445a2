"""Invented results."""

import numpy as np

from estimators import METHODS, Pattern, Result, evaluate

ONE_VALUE = [name for name, method in METHODS.items() if method.pattern == Pattern.ONE_VALUE]
CLOSED_FORMS = [name for name in ONE_VALUE if not METHODS[name].simulates]
SIMULATED = [name for name, method in METHODS.items() if method.simulates]


def table(values, uncertainties=1.0, dof=None):
    columns = np.broadcast_arrays(values, np.array(uncertainties, object), np.array(dof, object))
    return [
        Result(f"Lab {number}", value, u, dof=nu)
        for number, (value, u, nu) in enumerate(zip(*columns, strict=True), start=1)
    ]


def evaluated(results, method, seed=1, **options):
    return evaluate(results, method, seed=seed, **options).to_dict()


def column(evaluation, key):
    return [row[key] for row in evaluation["results"]]
