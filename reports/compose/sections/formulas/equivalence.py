"""How d and U(d) were found."""

from collections.abc import Iterator

from reports.compose.sections.formulas import least_squares
from reports.compose.sections.formulas.passage import Draft, equation
from reports.exhibits.measurand import Evaluated, Measurand, is_fitted

_EQUAL_SHARES = ("mean", "median", "algorithm-a", "linear-pool")


def formulas(evaluation: Evaluated, measurand: Measurand) -> Iterator[Draft]:
    name = "degree of equivalence (DoE)" if measurand.supports_cmc else "difference"
    yield (
        f"The {name} *d*_{{i}} of a result *x*_{{i}} is its deviation from the reference "
        "value *x*_{ref}, and has the expanded uncertainty *U*(*d*_{i}). The result is "
        f"{measurand.verdict} with the reference value if *E*_{{n}} lies between −1 and 1.",
        equation("doe", r"d_i = x_i - REF", r"E_\mathrm{n} = \frac{d_i}{U(d_i)}"),
    )
    if evaluation["link"]:
        yield _LINKED
    elif is_fitted(evaluation):
        yield from least_squares.doe(evaluation)
    elif evaluation["convergence"]:
        yield from _simulated(evaluation)
    else:
        yield from _closed(evaluation)
    if evaluation["dark_uncertainty"]:
        yield (_DARK[evaluation["options"]["doe"]].replace("consistent", measurand.verdict),)
    if evaluation["posterior"]:
        sigma = any(prior["parameter"] == "sigma" for prior in evaluation["priors"])
        also = ", and that of *σ*_{i} takes the place of *u*_{i} for an included result" * sigma
        yield (f"In this variance, *τ* runs over its posterior{also}.",)


_DARK = {
    "recognising": "For every result, *v*_{i} = *u*_{i}² + *τ*².",
    "ignoring": "For every result, *v*_{i} = *u*_{i}², without the dark uncertainty.",
    "as-needed": "At first, *v*_{i} = *u*_{i}². A result that is then inconsistent gets "
    "*v*_{i} = *u*_{i}² + *τ*² instead, and is marked with an asterisk.",
}
_LINKED: Draft = (
    "The expanded uncertainty (*k* = 2) allows for the covariance that a linking laboratory’s "
    "result has with the linked reference value. For any other result, it is zero.",
    equation("doe-linked", r"U(d_i) = 2 \sqrt{u_i^2 + u^2(REF) - 2 \operatorname{cov}(x_i, REF)}"),
)


def _closed(evaluation: Evaluated) -> Iterator[Draft]:
    method, dark = evaluation["method"], bool(evaluation["dark_uncertainty"])
    own, suffix = ("v_i", "-dark") if dark else ("u_i^2", "")
    if method == "folded-power":
        yield (
            "The expanded uncertainty (*k* = 2) takes *u*_{+} for a result above the reference "
            "value, and *u*_{−} for one below it. It neglects their covariance:",
            equation("doe-sides", r"U(d_i) = 2 \sqrt{u_i^2 + u_\pm^2}"),
        )
    elif method == "median-or-mean":
        yield (
            "The expanded uncertainty (*k* = 2) takes at least the fraction *f* of the reference "
            "value as the uncertainty of that value, and zero for a *u*_{i} that was not reported:",
            equation("doe-floor", r"U(d_i) = 2 \sqrt{u_i^2 + \max(u(REF), f |REF|)^2}"),
        )
    elif not evaluation["options"].get("covariance"):
        yield (
            "The expanded uncertainty (*k* = 2) treats each result and the reference value as "
            "independent:",
            equation(f"doe-independent{suffix}", rf"U(d_i) = 2 \sqrt{{{own} + u^2(REF)}}"),
        )
    else:
        yield (
            "The expanded uncertainty (*k* = 2) allows for the share *w*_{i} that a result has in "
            "the reference value [@ccqm-guidance]. That is zero for one that does not enter it.",
            equation(f"doe-shared{suffix}", rf"U(d_i) = 2 \sqrt{{(1 - 2 w_i) {own} + u^2(REF)}}"),
        )
        yield _shares(method)


def _shares(method: str) -> Draft:
    if method in _EQUAL_SHARES:
        return ("For the included results, *w*_{i} = 1/*m*.",)
    shares = "For the results that enter it, *w*_{i} is *W*_{i} over the sum of the weights."
    if method == "mm-estimate":
        shares += " It is taken as zero where the variance would otherwise be negative."
    return (shares,)


def _simulated(evaluation: Evaluated) -> Iterator[Draft]:
    if evaluation["posterior"]:
        yield (
            "*U*(*d*_{i}) is half the width of a 95 % interval [@decision-tree]. It is computed "
            "from the posterior of *μ* and a Gaussian error *e*_{i} with the variance *v*_{i}:",
            equation("doe-posterior", r"\Pr\left(|e_i - (\mu - REF)| \le U(d_i)\right) = 0.95"),
        )
    elif evaluation["method"] == "monte-carlo-median":
        yield (
            "*U*(*d*_{i}) is half the width of the shortest interval that holds 95 % of the "
            "replicates’ *x*′_{i} − *x*′_{ref}. A result that is not included is drawn too, but "
            "has no part in the median.",
        )
    elif evaluation["method"] == "weighted-median":
        yield (
            "*U*(*d*_{i}) is half the width of a 95 % interval [@decision-tree]. It is computed "
            "from the bootstrap’s weighted medians *x*′_{ref} and from a Gaussian error *e*_{i} "
            "with the standard deviation *u*_{i}:",
            equation(
                "doe-bootstrap",
                r"\Pr\left(|e_i - (x'_\mathrm{ref} - REF)| \le U(d_i)\right) = 0.95",
            ),
        )
    else:
        yield (
            "For an included result, *U*(*d*_{i}) is half the width of a 95 % interval from a "
            "parametric bootstrap [@koepke]. Each replicate draws *τ* after Biggerstaff and "
            "Tweedie [@biggerstaff-tweedie], draws values *x*′_{i} with the variances *v*_{i} "
            "around the reference value, and computes *x*′_{ref} from them:",
            equation(
                "doe-replicates", r"\Pr\left(|x'_i - x'_\mathrm{ref}| \le U(d_i)\right) = 0.95"
            ),
        )
        if not all(row["included"] for row in evaluation["results"]):
            yield (
                "For any other result it follows from *u*_{B}, the standard deviation of "
                "*x*′_{ref} in the bootstrap with dark uncertainty:",
                equation("doe-excluded", r"U(d_i) = 1.96 \sqrt{v_i + u_\mathrm{B}^2}"),
            )
