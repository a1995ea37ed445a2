"""Metropolis-Hastings chains that advance together."""

import numpy as np

from estimators.arrays import Flags, Floats
from estimators.mcmc.model import Model
from estimators.mcmc.proposal import Imitation, Proposal
from estimators.mcmc.stretch import draw_noise

WARM_UP_STEPS = 8
LONGEST_WARM_UP = 40  # rounds


class Chains:
    """A step proposes new shared parameters, and then new noise for each result's stretches.

    No proposal depends on where the chain is, so those of many steps are drawn in one go.
    """

    def __init__(self, model: Model, count: int, rng: np.random.Generator) -> None:
        self.model, self.count, self.rng = model, count, rng
        starts = model.starts(rng, 4 * count)
        broad = Imitation(starts)
        self.proposal = Proposal(broad, broad)
        self.theta = starts[:, :count].copy()
        self.noise = np.zeros((2, model.stretches, model.x.size, count))
        self.terms, self.variance = model.log_terms(self.theta, self.noise)

    def warm_up(self) -> None:
        """Learn the proposal from the chains' own draws, until they have stopped climbing."""
        for _ in range(WARM_UP_STEPS if self.model.stretches else 0):
            self._move_stretches()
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
        model, shape = self.model, (steps, self.count)
        proposed = self.proposal.draw(self.rng, steps * self.count)
        advantages = self._advantage(proposed).reshape(shape)
        proposed = proposed.reshape(-1, *shape)
        luck = self.rng.standard_exponential(shape)
        advantage = self._advantage(self.theta)
        drawn = np.empty_like(proposed)
        stretched = np.empty((model.x.size, steps * keep_sigma, self.count), np.float32)
        for step in range(steps):
            terms, variance = model.log_terms(proposed[:, step], self.noise)
            gain = (terms - self.terms).sum(axis=0) + advantages[step] - advantage
            accept = gain + luck[step] > 0
            advantage = np.where(accept, advantages[step], advantage)
            drawn[:, step] = self.theta = np.where(accept, proposed[:, step], self.theta)
            self._keep(accept, terms, variance)
            if model.stretches and step % 2:
                self._move_stretches()
            if keep_sigma:
                stretched[:, step] = self.variance / model.stated
        return drawn, stretched

    def _advantage(self, theta: Floats) -> Floats:
        return self.model.log_prior(theta) - self.proposal.log_density(theta)

    def _move_stretches(self) -> None:
        """Given theta the results are independent, so each accepts or refuses by itself."""
        noise = draw_noise(self.rng, self.noise.shape[1:])
        terms, variance = self.model.log_terms(self.theta, noise)
        accept = terms - self.terms + self.rng.standard_exponential(terms.shape) > 0
        self.noise = np.where(accept, noise, self.noise)
        self._keep(accept, terms, variance)

    def _keep(self, accept: Flags, terms: Floats, variance: Floats) -> None:
        self.terms = np.where(accept, terms, self.terms)
        if self.model.uncertain.size:
            self.variance = np.where(accept, variance, self.variance)
