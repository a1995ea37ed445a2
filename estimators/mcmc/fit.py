"""A fit from the draws, with what shows whether they can be trusted."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from estimators.effects import LogDensity
from estimators.mcmc.coverage import Errors
from estimators.mcmc.effects import SkewStudent, Symmetric
from estimators.mcmc.model import Model
from estimators.mcmc.sampling import DESIRED_ERROR_OF_U, REQUIRED_ERROR, Draws, sample_posterior
from estimators.mcmc.summary import relative_error, relative_error_of_sd, summarise
from estimators.method import Fit, OwnDoes, Run
from estimators.priors import Priors, ShapePriors
from estimators.rounding import format_significant
from estimators.sample import Sample

HIGHEST_R_HAT = 1.05


def fit(sample: Sample, priors: Priors, effects: LogDensity | ShapePriors, run: Run) -> Fit:
    model = Model(
        sample,
        priors,
        SkewStudent(effects) if isinstance(effects, ShapePriors) else Symmetric(effects),
    )
    draws = sample_posterior(model, run)
    tau, mu = np.exp(draws.theta[0]), draws.theta[1]
    if run.brief:
        return Fit(float(mu.mean()), float(mu.std()), tau=float(np.median(tau)))
    posterior = {
        "mu": summarise("μ", mu, sample.scale, sample.centre),
        "tau": summarise("τ", tau, sample.scale),
    }
    for name, (symbol, values) in model.effects.parameters(draws.theta[2:]).items():
        posterior[name] = summarise(symbol, values)
    convergence = _convergence(draws, posterior)
    low, high = (np.array(posterior["mu"]["interval"]) - sample.centre) / sample.scale
    tau_low, tau_high = np.array(posterior["tau"]["interval"]) / sample.scale
    return Fit(
        float(mu.mean()),
        float(mu.std()),
        interval=(low, high),
        tau=posterior["tau"]["median"] / sample.scale,
        tau_interval=(tau_low, tau_high),
        does=_does(sample, model, draws, run),
        sections={"posterior": posterior, "convergence": convergence},
        warnings=tuple(_warnings(draws, convergence)),
    )


def _does(sample: Sample, model: Model, draws: Draws, run: Run) -> OwnDoes:
    rows, steps, chains = draws.stretched.shape
    log_tau, mu = draws.theta[:2].reshape(2, -1)[:, : steps * chains or None]
    errors, tau2 = Errors(mu - draws.theta[1].mean()), np.exp(2 * log_tau)
    shared = errors.with_variances(np.zeros(mu.size)), errors.with_variances(tau2)
    stretched = draws.stretched.reshape(rows, steps * chains)
    uncertain = dict(zip(sample.included[model.uncertain].tolist(), stretched, strict=True))
    expanded = np.full((sample.all_u.size, 2), np.nan)
    for index, u in enumerate(sample.all_u):
        run.progress(1)
        if index in uncertain:
            sigma2 = u**2 * uncertain[index].astype(float)
            expanded[index] = [
                errors.with_variances(v).half_width() for v in (sigma2, sigma2 + tau2)
            ]
        elif not np.isnan(u):
            expanded[index] = [cells.half_width(u**2) for cells in shared]
    return OwnDoes(ignoring=expanded[:, 0], recognising=expanded[:, 1])


def _convergence(draws: Draws, posterior: dict[str, Any]) -> dict[str, Any]:
    mu = draws.theta[1]
    error = relative_error(mu)
    r_hat = max(parameter["r_hat"] for parameter in posterior.values())
    return {
        "kind": "mcmc",
        "draws": mu.size,
        "chains": mu.shape[1],
        "r_hat": r_hat,
        "effective_sample_size": posterior["mu"]["effective_sample_size"],
        "monte_carlo_error": error * posterior["mu"]["standard_deviation"],
        "relative_monte_carlo_error": error,
        "converged": error < REQUIRED_ERROR and r_hat < HIGHEST_R_HAT,
    }


def _warnings(draws: Draws, convergence: dict[str, Any]) -> Iterator[str]:
    mu = draws.theta[1]
    if not convergence["converged"]:
        error = format_significant(convergence["relative_monte_carlo_error"], 2)
        yield (
            f"The simulation did not settle: its error is {error} u(μ) and R-hat is "
            f"{format_significant(convergence['r_hat'])}, where less than {REQUIRED_ERROR} u(μ) "
            f"and {HIGHEST_R_HAT} are needed. Do not rely on these figures. Check the priors, and "
            "look for a result that lies very far from the others."
        )
    if (error_of_u := relative_error_of_sd(mu)) > DESIRED_ERROR_OF_U:
        yield (
            "The posterior of μ has a long, thin tail, so u(μ) itself has a Monte Carlo error of "
            f"about {100 * error_of_u:.0f} %. The 95 % interval is the more stable figure."
        )
