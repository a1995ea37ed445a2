"""The three Bayesian hierarchical models, by sampling or by integration."""

from dataclasses import replace
from functools import partial

import numpy as np

from estimators import effects, priors
from estimators.integration import fit as integration
from estimators.mcmc import fit as mcmc
from estimators.method import Fit, Method, Run
from estimators.options import DRAWS, Option, check_draws
from estimators.sample import Sample

COMPUTATION = Option(
    "computation",
    "Computation",
    "Numerical integration always gives the same digits. Sampling gives the same figures within "
    "its Monte Carlo error, and serves as a check.",
    "choice",
    default="mcmc",
    choices=(
        ("mcmc", "Sampling (Markov chain Monte Carlo)"),
        ("integration", "Numerical integration"),
    ),
    group="computation",
)
_SAMPLED_INSTEAD = (
    "Numerical integration could not reach its accuracy for these results, so the posterior was "
    "sampled by Markov chain Monte Carlo instead. The last digits depend on the seed."
)
_NARROW_PRIOR = (
    "The prior for μ is so narrow that u(μ) is less than half of what the stated "
    "uncertainties allow. By default this happens when the values agree much better than "
    "their uncertainties suggest. Set a wider prior scale, or choose another method."
)


def is_integrating(run: Run) -> bool:
    return run.options.get(COMPUTATION.name) == "integration"


def aside(run: Run) -> Run:
    """For a side calculation. Beside an integration, even a simulated one must not vary."""
    return Run(run.options, 0 if is_integrating(run) else run.seed, run.progress, brief=True)


def fit(symmetric: effects.LogDensity | None, sample: Sample, run: Run) -> Fit:
    """Without a symmetric distribution of the laboratory effects, they follow the skew-t."""
    check_draws(run.options["draws"], sample.size)
    shared = priors.Priors.of(sample, run.options)
    distribution = symmetric or priors.ShapePriors.of(run.options)
    integrating = is_integrating(run)
    integrated = integration.fit(sample, shared, distribution, run) if integrating else None
    fitted = integrated or mcmc.fit(sample, shared, distribution, aside(run) if run.brief else run)
    described = shared.describe(sample)
    if isinstance(distribution, priors.ShapePriors):
        described += distribution.describe()
    warnings = list(fitted.warnings)
    if integrating and not integrated:
        warnings.insert(0, _SAMPLED_INSTEAD)
    if fitted.uncertainty < 0.5 / np.sqrt((sample.u**-2).sum()):
        warnings.append(_NARROW_PRIOR)
    return replace(
        fitted, sections={**fitted.sections, "priors": described}, warnings=tuple(warnings)
    )


_MODEL = (
    "A Bayesian model in which each result is the true value, plus an effect of its laboratory, "
    "plus a measurement error of about its stated uncertainty. {} Their standard deviation is the "
    "dark uncertainty τ. The reference value is the posterior mean."
)
GAUSS = Method(
    "hierarchical-gauss",
    "Hierarchical Gauss-Gauss",
    _MODEL.format("The laboratory effects follow a Gaussian distribution."),
    partial(fit, effects.gauss),
    (*priors.OPTIONS, COMPUTATION, DRAWS),
    simulates=True,
    weighs_by_uncertainty=True,
    enlarges_uncertainties=True,
)
LAPLACE = Method(
    "hierarchical-laplace",
    "Hierarchical Laplace-Gauss",
    _MODEL.format(
        "The laboratory effects follow a Laplace distribution, so distant results count less."
    ),
    partial(fit, effects.laplace),
    (*priors.OPTIONS, COMPUTATION, DRAWS),
    simulates=True,
    weighs_by_uncertainty=True,
    enlarges_uncertainties=True,
)
SKEW_STUDENT = Method(
    "hierarchical-skew-student",
    "Hierarchical skew Student-Gauss",
    _MODEL.format(
        "The laboratory effects follow a skew Student distribution, which can lean to one side."
    ),
    partial(fit, None),
    (*priors.OPTIONS, *priors.SKEW_OPTIONS, COMPUTATION, DRAWS),
    simulates=True,
    weighs_by_uncertainty=True,
    enlarges_uncertainties=True,
)
