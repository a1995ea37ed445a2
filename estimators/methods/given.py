"""A reference value that is entered, and not computed from the results."""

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
    "The reference value and its uncertainty are entered, and not computed here from the results. "
    "They may come from a gravimetric preparation, for example. U(d) treats the value as "
    "independent of every result.",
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
