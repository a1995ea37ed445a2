"""How the methods that use covariances give the reference values and U(d)."""

from collections.abc import Iterator

from reports.compose.sections.formulas.passage import Draft, equation
from reports.exhibits.measurand import Evaluated

_SOLUTION: Draft = (
    "The fit gives",
    equation(
        "least-squares", r"C = (X^\mathrm{T} V^{-1} X)^{-1}", r"\beta = C X^\mathrm{T} V^{-1} x"
    ),
    "With *g*_{i} as its row of *X*, any result has the reference value",
    equation("least-squares-reference", r"REF = g_i \beta", r"u^2(REF) = g_i C g_i^\mathrm{T}"),
)


def _covariances(evaluation: Evaluated) -> Draft:
    options, parts = evaluation["options"], []
    if options["correlations"]:
        parts.append("*r* times the two reported uncertainties, for a stated correlation *r*")
    if options["shared_sources"]:
        parts.append("the product of the two contributions, for each source that they share")
    if any(row["shared_uncertainty"] for row in evaluation["results"]):
        parts.append("the product of their shared uncertainties, if they are of one laboratory")
    between = f"The covariance of two results is {'; and '.join(parts)}."
    return (
        "The covariance matrix *V* of the included results *x* has *u*_{i}² on its diagonal. "
        + (between if parts else "The results are taken as independent."),
    )


def correlated_mean(evaluation: Evaluated) -> Iterator[Draft]:
    yield _covariances(evaluation)
    yield (
        "The reference value is their generalised least-squares mean [@aitken], in which *X* is a "
        "column of ones:",
        equation(
            "correlated-mean",
            r"u^2(REF) = (X^\mathrm{T} V^{-1} X)^{-1}",
            r"REF = u^2(REF) X^\mathrm{T} V^{-1} x",
        ),
    )
    if evaluation["dark_uncertainty"]:
        yield (
            "The square of the dark uncertainty *τ* is first added to the diagonal of *V*. It "
            "maximises the restricted likelihood [@patterson-thompson], and so minimises the "
            "following sum, in which *d* is *x* less the reference value:",
            equation(
                "correlated-reml",
                r"D = \ln \det V + \ln(X^\mathrm{T} V^{-1} X) + d^\mathrm{T} V^{-1} d",
            ),
        )


def circulation(evaluation: Evaluated) -> Iterator[Draft]:
    drifts = evaluation["options"]["drift"] == "linear"
    if evaluation["options"]["transport_uncertainty"]:
        yield ("The uncertainty from transport is added in quadrature to each reported *u*.",)
    yield _covariances(evaluation)
    held = "values and drifts" if drifts else "values"
    yield (
        "The artefacts are fitted together, by generalised least squares [@aitken]. For each, the "
        "matrix *X* has a column with ones for the results on that artefact"
        + ", and a column with their times"
        * drifts
        + f". All else is zero. The vector *β* holds the artefacts’ {held}, "
        "and *C* is its covariance matrix.",
    )
    yield _SOLUTION


def own_reference(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "Each sample has its own reference value, with a standard uncertainty. Both were given by "
        "the coordinator, and are not computed in this report.",
    )


def reference_function(evaluation: Evaluated) -> Iterator[Draft]:
    shape = ("a straight line", "a parabola", "a cubic")[evaluation["options"]["degree"] - 1]
    correlated = evaluation["options"]["correlations"] or evaluation["options"]["shared_sources"]
    yield (
        f"The coordinator measured the response *y*_{{i}} to each standard. The reference function "
        f"*f* is {shape} [@iso-6143].",
    )
    yield (
        "Its coefficients, and the true responses *η*_{i}, minimise",
        equation(
            "reference-function",
            r"S = \sum_i \frac{(y_i - \eta_i)^2}{u^2(y_i)} + "
            r"\sum_i \frac{(x_i - f(\eta_i))^2}{u_i^2}",
        ),
        "The covariance matrix *C* of the coefficients is not scaled by *S*. With *g*_{i} as the "
        "row of the powers of *y*_{i}, from the power zero up, each standard has",
        equation(
            "function-reference",
            r"REF = f(y_i)",
            r"u^2(REF) = g_i C g_i^\mathrm{T} + f'(y_i)^2 u^2(y_i)",
        ),
    )
    if correlated:
        yield (*_covariances(evaluation), "Its inverse weighs the second sum of *S*.")


def doe(evaluation: Evaluated) -> Iterator[Draft]:
    method, dark = evaluation["method"], bool(evaluation["dark_uncertainty"])
    if method == "own-reference" or evaluation["options"].get("covariance") is False:
        yield (
            "The expanded uncertainty (*k* = 2) treats each result and its reference value as "
            "independent:",
            equation("doe-own-reference", r"U(d_i) = 2 \sqrt{u_i^2 + u^2(REF)}"),
        )
        return
    own, suffix = ("v_i", "-dark") if dark else ("u_i^2", "")
    of_included = "*g*_{i} *C* *g*_{i}ᵀ" if method == "reference-function" else "*u*²(*x*_{ref})"
    yield (
        f"The covariance of an included result with its reference value is {of_included}"
        + ", less the part from its own *τ* where *v*_{i} leaves that out" * dark
        + ". That of any other result follows from its covariances with the included ones.",
    )
    yield (
        "The expanded uncertainty (*k* = 2) allows for that covariance:",
        equation(
            f"doe-covariance{suffix}",
            rf"U(d_i) = 2 \sqrt{{{own} + u^2(REF) - 2 \operatorname{{cov}}(x_i, REF)}}",
        ),
    )
    if method == "circulation":
        yield (
            "An institute’s own figure is the plain mean of its *d*_{i}. Its uncertainty is "
            "propagated [@gum] from their full covariance matrix.",
        )
