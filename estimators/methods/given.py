"""A reference value from outside the comparison."""

from estimators.method import Fit, Method, Run
from estimators.options import Option
from estimators.sample import Sample


def fit(sample: Sample, run: Run) -> Fit:
    return Fit(
        sample.scaled(run.options["value"] - sample.centre, "value"),
        sample.scaled(run.options["standard_uncertainty"], "standard_uncertainty"),
    )


METHOD = Method(
    "given",
    "Given reference value",
    "The reference value and its uncertainty come from outside the comparison, for example from "
    "a gravimetric preparation. No result has a share in it.",
    fit,
    (
        Option(
            "value",
            "Reference value",
            "The value that the results are compared with.",
            "number",
            required=True,
            in_unit=True,
        ),
        Option(
            "standard_uncertainty",
            "Standard uncertainty of the reference value",
            "Not the expanded uncertainty.",
            "number",
            required=True,
            positive=True,
            in_unit=True,
        ),
    ),
    minimum_results=0,
    needs_uncertainties=False,
)
