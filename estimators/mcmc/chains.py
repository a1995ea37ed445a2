"""Metropolis-Hastings chains that advance together."""

from collections.abc import Callable

import numpy as np

from estimators.arrays import Floats, Indices
from estimators.mcmc.model import Model
from estimators.mcmc.proposal import Imitation, Proposal
from estimators.mcmc.stretch import draw_noise

WARM_UP_STEPS = 8
LONGEST_WARM_UP = 40  # rounds
LEAP_EVERY = 4  # steps


class Chains:
    """A step proposes new shared parameters, and then new noise for each result's stretches.

    No proposal depends on where the chain is, so those of many steps are drawn in one go.
    """

    def __init__(
        self, model: Model, count: int, rng: np.random.Generator, at_step: Callable[[], None]
    ) -> None:
        self.model, self.count, self.rng, self.at_step = model, count, rng, at_step
        starts = model.starts(rng, 4 * count)
        broad = Imitation(starts)
        self.proposal = Proposal(broad, broad)
        self.theta = starts[:, :count].copy()
        self.noise = np.zeros((2, model.stretches, model.x.size, count), np.float32)
        self.terms, self.stretched = model.log_terms(self.theta, self.noise)

    def warm_up(self) -> None:
        """Learn the proposal from the chains' own draws, until they have stopped climbing."""
        for _ in range(WARM_UP_STEPS if self.model.stretches else 0):
            self.at_step()
            self._move_stretches(self.theta)
        heights = [-np.inf] * 2
        for _ in range(LONGEST_WARM_UP):
            self._learn(self.advance(WARM_UP_STEPS)[0][:, WARM_UP_STEPS // 2 :])
            heights.append(np.mean(self.terms.sum(axis=0) + self.model.log_prior(self.theta)))
            if heights[-1] < heights[-3] + 0.2:
                break
        self._learn(self.advance(3 * WARM_UP_STEPS)[0])

    def _learn(self, theta: Floats) -> None:
        self.proposal = Proposal(Imitation(theta.reshape(len(theta), -1)), self.proposal.broad)

    def advance(self, steps: int, keep_sigma: bool = False) -> tuple[Floats, Floats]:
        """Draws of theta and, if wanted, of (σ/u)², each with the axes (row, step, chain)."""
        shape = (steps, self.count)
        proposed = self.proposal.draw(self.rng, steps * self.count)
        candidates = np.hstack([self.theta, proposed])
        advantages = self.model.log_prior(candidates) - self.proposal.log_density(candidates)
        luck = self.rng.standard_exponential(shape)
        # Each chain's state is a column of the candidates: first its own, then one for each step.
        held = np.arange(candidates.shape[1]).reshape(-1, self.count)
        stretched = np.empty((len(self.stretched), steps * keep_sigma, self.count), np.float32)
        for step in range(steps):
            self.at_step()
            columns = slice((step + 1) * self.count, (step + 2) * self.count)
            noise = self._noise_for_leap() if step % LEAP_EVERY == 0 else self.noise
            terms, new_stretched = self.model.log_terms(candidates[:, columns], noise)
            gain = (terms - self.terms).sum(axis=0) + advantages[columns] - advantages[held[step]]
            refuse = ~(gain + luck[step] > 0)  # NaN is refused too
            np.copyto(held[step + 1], held[step], where=refuse)
            self._keep(np.flatnonzero(refuse), terms, new_stretched, noise)
            if self.model.stretches and step % 2:
                self._move_stretches(candidates.take(held[step + 1], axis=1))
            if keep_sigma:
                stretched[:, step] = self.stretched
        drawn = candidates.take(held[1:], axis=1)
        self.theta = drawn[:, -1]
        return drawn, stretched

    def _noise_for_leap(self) -> Floats:
        """Either τ or its own stretch can explain an outlier. To swap, both must move at once."""
        outliers = self.model.outliers
        if not (self.model.stretches and outliers.size):
            return self.noise
        noise = self.noise.copy()
        noise[0][:, outliers] = self.rng.integers(2, size=noise[0][:, outliers].shape)
        return noise

    def _keep(self, refusing: Indices, terms: Floats, stretched: Floats, noise: Floats) -> None:
        """Take on the proposed state, but for the chains that refuse it."""
        terms[:, refusing] = self.terms[:, refusing]
        if stretched.size:
            stretched[:, refusing] = self.stretched[:, refusing]
        if noise is not self.noise:
            noise[..., refusing] = self.noise[..., refusing]
        self.terms, self.stretched, self.noise = terms, stretched, noise

    def _move_stretches(self, theta: Floats) -> None:
        """Given theta the results are independent, so each accepts or refuses by itself."""
        noise = draw_noise(self.rng, self.noise.shape[1:])
        terms, stretched = self.model.log_terms(theta, noise)
        accept = terms - self.terms > np.log(self.rng.random(terms.shape, np.float32))
        self.noise = np.where(accept, noise, self.noise)
        self.terms = np.where(accept, terms, self.terms)
        self.stretched = np.where(accept[self.model.uncertain], stretched, self.stretched)
