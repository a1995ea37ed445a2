"""Computing a stored evaluation again."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from estimators import bilateral
from estimators.arrays import Floats, plain
from estimators.evaluation import Evaluation, conclusions, evaluate, rows_set_aside
from estimators.linking import Parent, link
from estimators.method import Fit, OwnDoes, Run
from estimators.registry import METHODS
from estimators.result import Result
from estimators.sample import Sample


def evaluate_again(stored: Mapping[str, Any]) -> Evaluation:
    """Compute an evaluation or a link anew from the inputs in its `to_dict()`."""
    results = [Result.from_dict(row) for row in (*stored["results"], *rows_set_aside(stored))]
    method, options = stored["requested_method"], stored["options"]
    if section := stored.get("link"):
        linking = {row["laboratory"]: row["correlation"] for row in section["laboratories"]}
        return link(Parent.from_dict(section["parent"]), results, linking, method, **options)
    return evaluate(results, method, seed=stored["seed"], **options)


def conclude_again(stored: Mapping[str, Any], *, quickly: bool = False) -> dict[str, Any]:
    """The `results` and `bilateral` that follow from a stored evaluation's own figures.

    What was simulated is taken as stored. With `quickly`, no Markov chain runs even for a fit
    without one result, so the least CMC of an inconsistent result can come out too small.
    """
    if not stored["convergence"]:
        options = stored["options"] | {"leave_one_out": "no"}
        return evaluate_again({**stored, "options": options}).to_dict()
    method, options = METHODS[stored["method"]], stored["options"]
    if quickly and method.enlarges_uncertainties:
        method = replace(method, weighs_by_uncertainty=False)
    sample = Sample.with_options([Result.from_dict(row) for row in stored["results"]], options)
    fit = _as_stored(stored, sample)
    rows = conclusions(sample, method, fit, Run(options, stored["seed"]))
    paired = bilateral.paired_results(sample, method, options)
    pairs = None
    if paired is not None:
        pairs = bilateral.compare_pairs(sample, method, fit, paired, rows, options)
    return plain({"results": rows, "bilateral": pairs})


def _as_stored(stored: Mapping[str, Any], sample: Sample) -> Fit:
    def column(name: str) -> Floats:
        return np.array([row[name] for row in stored["results"]], float) / sample.scale

    reference, dark = stored["reference"], stored["dark_uncertainty"]
    value, low, high = (
        (each - sample.centre) / sample.scale
        for each in (reference["value"], *reference["interval"])
    )
    return Fit(
        value,
        reference["standard_uncertainty"] / sample.scale,
        np.array([stored["results"][index]["weight"] for index in sample.included]),
        interval=(low, high),
        tau=dark and dark["value"] / sample.scale,
        does=OwnDoes(column("doe_expanded_ignoring_dark"), column("doe_expanded_recognising_dark")),
    )
