"""Notes that say how each uncertainty in a table was found, and what it covers."""

from collections.abc import Iterator

from estimators.rounding import format_uncertainty
from reports.document import Text, symbols
from reports.exhibits.measurand import Evaluated, Measurand

_SOURCES = {"bootstrap": "the bootstrap", "mcmc": "the posterior", "integration": "the posterior"}


def has_two_uncertainties(evaluation: Evaluated) -> bool:
    """The weighted median's only uncertainty is that of its bootstrap."""
    reference = evaluation["reference"]
    return reference["bootstrap_uncertainty"] not in (None, reference["standard_uncertainty"])


def reference_notes(evaluation: Evaluated) -> Iterator[Text]:
    reference = evaluation["reference"]
    if reference["value"] is None:
        return
    if has_two_uncertainties(evaluation):
        yield symbols(
            "Quote *u*, which is from the DerSimonian-Laird formula, as is *U*. The 95 % interval "
            "and the degrees of equivalence rest on the bootstrap, in which *τ* is itself "
            "uncertain. Its standard uncertainty is given for comparison."
        )
    else:
        yield symbols(_interval(evaluation))


def _interval(evaluation: Evaluated) -> str:
    if evaluation["posterior"]:
        return (
            "*u* is the standard deviation of the posterior, and *τ* a posterior median. The "
            "intervals hold the central 95 % of the posterior, so the first can differ from ± *U*."
        )
    if evaluation["convergence"]:
        return "*u* and the 95 % interval are from the bootstrap, so it can differ from ± *U*."
    estimator = (evaluation["details"] or {}).get("estimator") or evaluation["method"]
    if estimator == "mean" or evaluation["options"].get("knapp_hartung"):
        dof = evaluation["diagnostics"]["included_results"] - 1
        return f"The 95 % interval takes its factor from Student's *t* with *ν* = {dof}."
    if estimator == "linear-pool":
        return "The interval holds the central 95 % of the mixture, so it can differ from ± *U*."
    if estimator == "folded-power":
        return "The 95 % interval reaches twice *u* to each side, but not beyond 0 or 1."
    return "The 95 % interval is ± 1.96 *u*."


def doe_notes(evaluation: Evaluated, measurand: Measurand) -> Iterator[Text]:
    """What U(d) is made of, apart from the dark uncertainty."""
    reference = evaluation["reference"]
    if simulation := evaluation["convergence"]:
        source = _SOURCES[simulation["kind"]]
        yield symbols(f"*U*(*d*) is half the width of a 95 % interval from {source}.")
    else:
        yield symbols("*U*(*d*) has the coverage factor *k* = 2.")
    if (raised := reference["compatibility_uncertainty"]) is not None:
        used = measurand.with_unit(format_uncertainty(raised))
        words = "It takes {used} as the reference value's standard uncertainty."
        yield symbols(measurand.terms.say(words), used=used)
    yield from bottle_notes(evaluation, measurand)
    if any(row["less_than"] for row in evaluation["results"]):
        yield symbols(
            "A limit with an uncertainty is judged like a value. One without agrees if it is above "
            f"the {measurand.terms.reference} minus twice the standard uncertainty of that value."
        )


def bottle_notes(evaluation: Evaluated, measurand: Measurand) -> Iterator[Text]:
    if spread := evaluation["options"]["sample_sd"]:
        yield symbols(
            "A standard deviation between bottles of {spread} is added in quadrature to each "
            "stated *u*.",
            spread=measurand.with_unit(format_uncertainty(spread)),
        )
