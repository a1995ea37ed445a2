"""How the least CMCs were found. Only the rules that decided a figure are stated."""

from collections.abc import Iterator

from estimators import METHODS
from estimators.claims import ALL_REFITTED_UP_TO
from reports.compose.sections.formulas.passage import Draft, equation
from reports.exhibits.measurand import Evaluated, is_fitted

_LEAST = r"U_\mathrm{min}"


def formulas(evaluation: Evaluated) -> Iterator[Draft]:
    if evaluation["engine_version"] == "1":
        yield _FIRST_ENGINE
    else:
        yield from _rules(evaluation)
    if evaluation["options"]["doe"] == "as-needed":
        yield ("A result that remains inconsistent supports no claim.",)


_FIRST_ENGINE: Draft = (
    "The least CMC *U*_{min} was found by the rules of KeyComp 0.1. A consistent result without an "
    "asterisk supports its reported expanded uncertainty *U*_{i}, or 2*u*_{i} if it gave none. For "
    "the others, *a*_{i} is *τ* if there is an asterisk, and otherwise the extra *u* of the table:",
    equation("cmc-first-rules", rf"{_LEAST} = \max\left(U_i, 2 \sqrt{{u_i^2 + a_i^2}}\right)"),
)


def _rules(evaluation: Evaluated) -> Iterator[Draft]:
    bases = {row["cmc_basis"] for row in evaluation["results"]}
    yield (
        "The least CMC *U*_{min} is the smallest expanded uncertainty that a result supports, "
        "rounded up. It is never below the reported expanded uncertainty. If none was reported for "
        "95 % coverage, twice the standard uncertainty takes its place.",
    )
    if "dark" in bases:
        yield (
            "A result whose *U*(*d*_{i}) includes the dark uncertainty supports no less than",
            equation("cmc-dark", rf"{_LEAST} = 2 \sqrt{{u_i^2 + \tau^2}}"),
        )
    if "others" in bases:
        yield from _others(evaluation)
    if "difference" in bases:
        yield _difference(evaluation)
    if "enlarged" in bases:
        yield (
            "A result that is consistent only because the model enlarges its uncertainty supports "
            "that enlarged uncertainty:",
            equation(
                "cmc-enlarged", rf"{_LEAST} = 2 \sqrt{{\frac{{U(d_i)^2}}{{1.96^2}} - u^2(REF)}}"
            ),
        )
    if evaluation["posterior"] and bases & {"difference", "enlarged"}:
        yield (
            "Here *u*(*x*_{ref}) is at most the width of the 95 % interval of the reference value "
            "over 3.92.",
        )
    if evaluation["options"].get("transport_uncertainty") and bases - {"reported", None}:
        yield (
            "The uncertainty from transport is no part of a capability, so twice that is then "
            "taken off *U*_{min} in quadrature.",
        )
    if evaluation["options"]["sample_sd"] and bases - {"reported", None}:
        yield (
            "The spread between bottles is no part of a capability, so twice *s*_{b} is then taken "
            "off *U*_{min} in quadrature.",
        )


def _others(evaluation: Evaluated) -> Iterator[Draft]:
    words = (
        "A result with a small uncertainty draws the reference value towards itself. It must "
        "therefore also agree with the value *x*_{rest} that the evaluation gives without it:"
    )
    if is_fitted(evaluation):
        latex = (
            r"\sqrt{(x_i - x_\mathrm{rest})^2 - 4 u^2(x_\mathrm{rest}) + "
            r"8 \operatorname{cov}(x_i, x_\mathrm{rest})}"
        )
        yield words, equation("cmc-others-correlated", f"{_LEAST} = {latex}")
        return
    yield (
        words,
        equation(
            "cmc-others",
            rf"{_LEAST} = \sqrt{{(x_i - x_\mathrm{{rest}})^2 - 4 u^2(x_\mathrm{{rest}})}}",
        ),
    )
    if evaluation["method"] == "adaptive-weighted-average":
        yield ("Where *U*(*d*_{i}) leaves out the dark uncertainty, so does *u*(*x*_{rest}).",)
    if evaluation["diagnostics"]["included_results"] > ALL_REFITTED_UP_TO:
        yield (
            "For a result with up to 2 % of the weight, the evaluation is not repeated. Instead, "
            "*d*_{i} and *u*²(*x*_{ref}) are each divided by 1 − *w*_{i}.",
        )


def _difference(evaluation: Evaluated) -> Draft:
    method = METHODS.get(evaluation["method"])
    if is_fitted(evaluation):
        own = "v_i" if evaluation["dark_uncertainty"] else "u_i^2"
        alone = evaluation["method"] == "own-reference"  # no other result has a say
        then = "It" if alone else "Unless it needs more to agree with the other results, it"
        return (
            "An inconsistent result must cover its difference from the reference value. "
            f"{then} supports no less than",
            equation(
                "cmc-alone" if alone else f"cmc-fitted-{own[0]}",
                rf"{_LEAST} = \sqrt{{4 {own} + d_i^2 - U(d_i)^2}}",
            ),
        )
    if evaluation["method"] == "monte-carlo-median":
        return (
            "An inconsistent result must cover its difference from the reference value:",
            equation("cmc-drawn", rf"{_LEAST} = {_covering('u_i^2', '1.96^2')}"),
        )
    if method and not method.weighs_by_uncertainty:
        return _unweighted(evaluation)
    own = "v_i" if evaluation["dark_uncertainty"] else "u_i^2"
    k = "1.96" if evaluation["convergence"] else "2"
    k_squared = "4" if k == "2" else f"{k}^2"
    which = "is inconsistent, or whose *U*(*d*_{i}) includes the dark uncertainty,"
    return (
        f"A result that {which if own == 'v_i' else 'is inconsistent'} must also cover its "
        "difference from the reference value. Unless it needs more to agree with the other "
        "results, it supports no less than",
        equation(
            f"cmc-difference-{own[0]}{k.replace('.', '')}",
            f"{_LEAST} = {_covering(own, k_squared)}",
        ),
    )


def _covering(own: str, k_squared: str) -> str:
    return (
        r"2 \sqrt{\max\left(\frac{d_i^2}{4} - u^2(REF), "
        rf"{own} + \frac{{d_i^2 - U(d_i)^2}}{{{k_squared}}}\right)}}"
    )


def _unweighted(evaluation: Evaluated) -> Draft:
    said = "An inconsistent result supports the uncertainty with which |*E*_{n}| would be 1"
    if evaluation["options"].get("covariance"):
        latex = r"\sqrt{\frac{d_i^2 - 4 u^2(REF)}{1 - 2 w_i}}"
        return f"{said}:", equation("cmc-shared", f"{_LEAST} = {latex}")
    name, variance = {
        "folded-power": ("sides", r"u_\pm^2"),
        "median-or-mean": ("floor", r"\max(u(REF), f |REF|)^2"),
    }.get(evaluation["method"], ("independent", "u^2(REF)"))
    return f"{said}:", equation(f"cmc-{name}", rf"{_LEAST} = \sqrt{{d_i^2 - 4 {variance}}}")
