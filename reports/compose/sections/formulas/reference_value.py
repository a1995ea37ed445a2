"""How each method gives the reference value and its uncertainty."""

from collections.abc import Callable, Iterator
from functools import partial

from estimators.methods.weighted_median import RESAMPLED_FROM
from reports.compose.sections.formulas import least_squares
from reports.compose.sections.formulas.passage import Draft, equation
from reports.exhibits.figures.posteriors import was_sampled
from reports.exhibits.measurand import Evaluated

_WEIGHTED = r"REF = \frac{\sum_i W_i x_i}{\sum_i W_i}"
_AVERAGE = r"REF = \frac{1}{m} \sum_i x_i"
_MEDIAN = equation(
    "median",
    r"REF = \operatorname{med}(x_i)",
    r"\mathrm{MAD} = \operatorname{med}(|x_i - REF|)",
)


def formulas(evaluation: Evaluated) -> Iterator[Draft]:
    yield from _BY_METHOD[evaluation["method"]](evaluation)


def _included(evaluation: Evaluated) -> list[float]:
    return [row["value"] for row in evaluation["results"] if row["included"]]


def _mean(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the arithmetic mean [@ccqm-guidance]. Its standard uncertainty "
        "comes from the spread of the values, and not from the reported uncertainties:",
        equation("mean", _AVERAGE, r"u^2(REF) = \frac{\sum_i (x_i - REF)^2}{m (m - 1)}"),
    )


def _median(evaluation: Evaluated, formula: str = "") -> Iterator[Draft]:
    yield (
        "The reference value is the median, and MAD is the median absolute deviation from it:",
        _MEDIAN,
    )
    if len(_included(evaluation)) % 2 == 0:
        yield ("For an even *m*, the median is the mean of the two central values.",)
    if (formula or evaluation["options"]["uncertainty"]) == "muller":
        yield (
            "The standard uncertainty of the median is that of Müller [@muller]:",
            equation("median-muller", r"u(REF) = \frac{1.858 \, \mathrm{MAD}}{\sqrt{m - 1}}"),
        )
    else:
        yield (
            "The standard uncertainty of the median follows the CCQM guidance [@ccqm-guidance]:",
            equation("median-made", r"u(REF) = 1.4826 \, \mathrm{MAD} \sqrt{\frac{\pi}{2 m}}"),
        )


def _weighted_mean(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the uncertainty-weighted mean [@graybill-deal]:",
        equation("weighted-mean", r"W_i = \frac{1}{u_i^2}", _WEIGHTED),
    )
    yield _of_weighted_mean(evaluation)


def _of_weighted_mean(evaluation: Evaluated) -> Draft:
    inflated = (
        r"u^2(REF) = \frac{1}{\sum_i W_i} "
        r"\max\left(1, \frac{\sum_i W_i (x_i - REF)^2}{m - 1}\right)"
    )
    if evaluation["options"].get("dispersion_corrected"):
        return (
            "Its standard uncertainty is corrected for the observed dispersion [@ccqm-guidance], "
            "if that enlarges it:",
            equation("dispersion-corrected", inflated),
        )
    if evaluation["options"].get("knapp_hartung"):
        return (
            "Its standard uncertainty has the adjustment of Knapp and Hartung [@knapp-hartung], "
            "if that enlarges it:",
            equation("knapp-hartung", inflated),
        )
    return (
        "Its standard uncertainty follows from the weights:",
        equation("weighted-uncertainty", r"u^2(REF) = \frac{1}{\sum_i W_i}"),
    )


def _subset(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The evaluation uses the largest subset of the included results that passes the *χ*² test "
        "at the 5 % level [@cox]. Of several such subsets, it takes that with the least *χ*². The "
        "sums run over this subset only, and *m* is its size.",
    )
    yield from _weighted_mean(evaluation)


_DERSIMONIAN_LAIRD: Draft = (
    "*τ* is estimated after DerSimonian and Laird [@dersimonian-laird], from Cochran’s *Q*:",
    equation(
        "cochran",
        r"x_\mathrm{w} = \frac{\sum_i x_i / u_i^2}{\sum_i 1 / u_i^2}",
        r"Q = \sum_i \frac{(x_i - x_\mathrm{w})^2}{u_i^2}",
    ),
    equation(
        "dersimonian-laird",
        r"c = \sum_i u_i^{-2} - \frac{\sum_i u_i^{-4}}{\sum_i u_i^{-2}}",
        r"\tau^2 = \max\left(0, \frac{Q - m + 1}{c}\right)",
    ),
)
_MANDEL_PAULE: Draft = (
    "After Mandel and Paule [@paule-mandel], *τ* solves the following equation. It is zero if the "
    "sum is then below *m* − 1 already.",
    equation("mandel-paule", r"\sum_i W_i (x_i - REF)^2 = m - 1"),
)
_REML: Draft = (
    "*τ* maximises the restricted likelihood [@patterson-thompson], and so minimises",
    equation(
        "reml",
        r"D = \ln\left(\sum_i W_i\right) - \sum_i \ln(W_i) + \sum_i W_i (x_i - REF)^2",
    ),
)


def _random_effects(tau: Draft, evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is a weighted mean that allows for the dark uncertainty *τ* "
        "[@thompson-ellison], the spread between laboratories that their uncertainties do not "
        "explain:",
        equation("random-effects", r"W_i = \frac{1}{u_i^2 + \tau^2}", _WEIGHTED),
    )
    yield _of_weighted_mean(evaluation)
    yield tau


def _algorithm_a(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the robust mean of Algorithm A [@iso-13528]. From the median as a "
        "start, these equations are repeated until the mean and the robust standard deviation *s* "
        "no longer change:",
        equation("algorithm-a-clipped", r"y_i = \min(\max(x_i, REF - 1.5 s), REF + 1.5 s)"),
        equation(
            "algorithm-a",
            r"REF = \frac{1}{m} \sum_i y_i",
            r"s = 1.1334 \sqrt{\frac{\sum_i (y_i - REF)^2}{m - 1}}",
        ),
        "Its standard uncertainty is",
        equation("algorithm-a-uncertainty", r"u(REF) = \frac{1.25 s}{\sqrt{m}}"),
    )


def _mm_estimate(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the MM-estimate [@yohai] with bisquare weights, found by "
        "iteration. The scale *s* of the residuals *r*_{i} is a bisquare S-estimate with the "
        "tuning constant 1.548.",
        equation(
            "mm-residuals",
            r"r_i = \frac{x_i - REF}{u_i}",
            r"c_i = \max\left(0, 1 - \frac{r_i^2}{(4.685 s)^2}\right)",
        ),
        equation("mm-estimate", r"W_i = \frac{c_i^2}{u_i^2}", _WEIGHTED),
        "Its standard uncertainty is Huber’s asymptotic one, with his correction *K* for few "
        "results:",
        equation(
            "mm-correction",
            r"g_i = c_i (5 c_i - 4)",
            r"\bar{g} = \frac{1}{m} \sum_i g_i",
            r"K = 1 + \frac{\sum_i (g_i - \bar{g})^2}{m (m - 1) \bar{g}^2}",
        ),
        equation(
            "mm-uncertainty",
            r"u^2(REF) = \frac{K^2 \sum_i r_i^2 c_i^4}{(m - 1) \bar{g}^2 \sum_i u_i^{-2}}",
        ),
    )
    if evaluation["reference"]["standard_uncertainty"] == 0:
        yield ("More than half of the values are equal, so *s* is zero and that value is taken.",)
    elif len(_included(evaluation)) == 2:
        yield (
            "With two results, *s* is instead the root sum of squares of their residuals from "
            "the weighted mean.",
        )


def _linear_pool(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value and its standard uncertainty are the mean and the standard deviation "
        "of the linear pool [@koepke], in which the results’ distributions are mixed equally:",
        equation(
            "linear-pool",
            _AVERAGE,
            r"u^2(REF) = \frac{1}{m} \sum_i \left((x_i - REF)^2 + u_i^2\right)",
        ),
    )


def _weighted_median(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the weighted median [@decision-tree]. It minimises the sum below, "
        "or is the middle of the range of values that do.",
        equation("weighted-median", r"D = \sum_i \frac{|x_i - REF|}{u_i^2}"),
    )
    replicate = "draws each value from a Laplace distribution with its value and uncertainty"
    if len(set(_included(evaluation))) >= RESAMPLED_FROM:
        replicate = "draws *m* of the results with replacement"
    yield (
        f"Its uncertainty comes from a bootstrap, in which each replicate {replicate}. The "
        "standard uncertainty is half the width of the interval around the reference value that "
        "holds 68.27 % of the replicates’ weighted medians.",
    )


def _hierarchical(effects: str, evaluation: Evaluated) -> Iterator[Draft]:
    computed = (
        "sampled by Markov chain Monte Carlo"
        if was_sampled(evaluation)
        else "integrated numerically"
    )
    yield (
        "The reference value comes from a Bayesian hierarchical model [@koepke]. Each value is the "
        "sum of the true value *μ*, a laboratory effect *λ*_{i} and a measurement error *ε*_{i}:",
        equation(
            "hierarchical",
            r"x_i = \mu + \lambda_i + \varepsilon_i",
            r"\varepsilon_i \sim \mathrm{N}(0, \sigma_i^2)",
        ),
        "The laboratory effects have the mean zero, and their standard deviation is the dark "
        "uncertainty *τ* [@thompson-ellison]. The reference value and its standard uncertainty are "
        "the mean and the standard deviation of the posterior distribution of *μ*, and *τ* is "
        f"given as its posterior median. The posterior was {computed}, "
        "with the priors in [#computation].",
    )
    sigma = "*σ*_{i} is taken to be *u*_{i}."
    if any(prior["parameter"] == "sigma" for prior in evaluation["priors"]):
        sigma = (
            "For a result with *ν*_{i} degrees of freedom, *ν*_{i}*u*_{i}²/*σ*_{i}² follows a *χ*² "
            "distribution. For the others, *σ*_{i} is *u*_{i}."
        )
    yield (f"The laboratory effects follow {effects}. {sigma}",)


def _folded_power(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "Since the values cannot exceed 1, they are averaged on the folded-power scale "
        "[@mosteller-tukey] with the exponent *p*:",
        equation("folded-power", r"y_i = x_i^p - (1 - x_i)^p"),
        equation(
            "folded-mean",
            r"\bar{y} = \frac{1}{m} \sum_i y_i",
            r"u^2(\bar{y}) = \frac{\sum_i (y_i - \bar{y})^2}{m (m - 1)}",
        ),
        "The reference value, and its upper and lower standard uncertainties *u*_{+} and *u*_{−}, "
        "follow by transforming back:",
        equation("unfolded", r"REF^p - (1 - REF)^p = \bar{y}"),
        equation(
            "unfolded-uncertainty",
            r"(REF \pm u_\pm)^p - (1 - (REF \pm u_\pm))^p = \bar{y} \pm u(\bar{y})",
        ),
    )


def _median_or_mean(evaluation: Evaluated) -> Iterator[Draft]:
    yield ("The median is used for five or more values, and the mean for three or four.",)
    if evaluation["details"]["estimator"] == "median":
        yield from _median(evaluation, "muller")
    else:
        yield from _mean(evaluation)


def _given(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value and its standard uncertainty were specified by the coordinator, and "
        "are not computed in this report.",
    )


def _power_moderated(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is the power-moderated mean [@pomme-keightley]. Here *s* is the "
        "excess spread that the method of Mandel and Paule [@paule-mandel] finds:",
        equation(
            "moderated-power",
            r"\alpha = 2 - \frac{3}{m}",
            r"\bar{x} = \frac{1}{m} \sum_i x_i",
        ),
        equation(
            "moderated-scale",
            r"S^2 = \max\left(\frac{\sum_i (x_i - \bar{x})^2}{m - 1}, "
            r"\frac{m}{\sum_i (u_i^2 + s^2)^{-1}}\right)",
        ),
        equation("moderated-mean", r"W_i = (u_i^2 + s^2)^{-\alpha / 2} S^{\alpha - 2}", _WEIGHTED),
    )
    yield _of_weighted_mean(evaluation)


def _cut_off(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is a weighted mean with the cut-off *c*, which is the mean of those "
        "*u*_{i} that do not exceed their median:",
        equation("cut-off-mean", r"W_i = \frac{1}{\max(u_i, c)^2}", _WEIGHTED),
        "Its standard uncertainty follows from the reported uncertainties, without the cut-off:",
        equation("cut-off-uncertainty", r"u^2(REF) = \frac{\sum_i W_i^2 u_i^2}{(\sum_i W_i)^2}"),
    )


def _monte_carlo_median(evaluation: Evaluated) -> Iterator[Draft]:
    yield (
        "The reference value is a median by Monte Carlo, after Cox [@cox-evaluation]. Each "
        "replicate draws every included value again, and takes the median:",
        equation(
            "drawn-median",
            r"x'_i \sim \mathrm{N}(x_i, u_i^2)",
            r"x'_\mathrm{ref} = \operatorname{med}(x'_i)",
        ),
        "The reference value and its standard uncertainty are the mean and the standard deviation "
        "of those medians.",
    )


_LINKING: Draft = (
    "A linking laboratory *j* has the result *y*_{j} in the parent and *z*_{j} in this comparison. "
    "With the correlation coefficient *r*_{j}, its reported uncertainties give the covariance",
    equation("link-covariance", r"c_j = r_j \, u(y_j) \, u(z_j)"),
    "In all that follows, the variance of a result includes that between the bottles of its "
    "comparison, if there is one.",
)


def _joint(evaluation: Evaluated) -> Iterator[Draft]:
    yield _LINKING
    yield (
        "The level *μ* of the parent and the linked reference value are fitted together by "
        "generalised least squares [@sutton]. The vector *v* holds the parent’s included results "
        "and the *z*_{j}, and *V* is its covariance matrix. The first column of *A* has ones for "
        "the parent’s results, the second for the *z*_{j}, and all else is zero.",
        equation(
            "joint-link",
            r"C = (A^\mathrm{T} V^{-1} A)^{-1}",
            r"(\mu, REF)^\mathrm{T} = C A^\mathrm{T} V^{-1} v",
        ),
        "*C* is the covariance matrix of the two estimates.",
    )


def _fixed(evaluation: Evaluated) -> Iterator[Draft]:
    yield _LINKING
    yield (
        "The parent’s reference value *μ* stays as published. The linked reference value is a "
        "weighted mean of the *z*_{j}, each corrected for the part of its laboratory’s deviation "
        "in the parent that is expected to recur:",
        equation(
            "fixed-link-weights",
            r"\beta_j = \frac{c_j}{u^2(y_j)}",
            r"W_j = \frac{1}{u^2(z_j) - \beta_j c_j}",
        ),
        equation("fixed-link", r"REF = \frac{\sum_j W_j (z_j - \beta_j (y_j - \mu))}{\sum_j W_j}"),
        "Its uncertainty is propagated [@gum] from the covariance matrix of *μ* and these results.",
    )


_BY_METHOD: dict[str, Callable[[Evaluated], Iterator[Draft]]] = {
    "mean": _mean,
    "median": _median,
    "weighted-mean": _weighted_mean,
    "dersimonian-laird": partial(_random_effects, _DERSIMONIAN_LAIRD),
    "mandel-paule": partial(_random_effects, _MANDEL_PAULE),
    "reml": partial(_random_effects, _REML),
    "algorithm-a": _algorithm_a,
    "mm-estimate": _mm_estimate,
    "largest-consistent-subset": _subset,
    "linear-pool": _linear_pool,
    "adaptive-weighted-average": partial(_random_effects, _DERSIMONIAN_LAIRD),
    "weighted-median": _weighted_median,
    "hierarchical-gauss": partial(_hierarchical, "a Gaussian distribution"),
    "hierarchical-laplace": partial(_hierarchical, "a Laplace distribution"),
    "hierarchical-skew-student": partial(
        _hierarchical, "a skew Student distribution [@azzalini-capitanio]"
    ),
    "folded-power": _folded_power,
    "median-or-mean": _median_or_mean,
    "given": _given,
    "correlated-mean": least_squares.correlated_mean,
    "power-moderated-mean": _power_moderated,
    "cut-off-weighted-mean": _cut_off,
    "monte-carlo-median": _monte_carlo_median,
    "circulation": least_squares.circulation,
    "own-reference": least_squares.own_reference,
    "reference-function": least_squares.reference_function,
    "joint": _joint,
    "fixed": _fixed,
}
