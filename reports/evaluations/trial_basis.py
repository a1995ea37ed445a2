"""What a trial starts from, and what it is shown beside."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from django.urls import reverse

from comparisons.actions.evaluations import checked_input
from comparisons.status.links import Basis
from comparisons.status.runs import Frozen, leaving_out, site_defaults, title_of
from estimators import METHODS, Pattern
from estimators.linking import LINKS
from estimators.registry import methods_for
from reports.evaluations.measurand_state import MeasurandState, Run
from reports.exhibits.measurand import Measurand

# They would make a trial slow, and it shows neither.
_NOT_TAKEN_OVER = ("leave_one_out", "bilateral")
_SEED = 1  # where no run gives one. A trial that is kept must give the same figures.


@dataclass(frozen=True)
class TrialBasis:
    url: str
    described: Measurand
    results: list[Frozen]  # as the reader sees them now, and included as the page starts
    start: Run | None  # whose settings and seed are taken over
    beside: Run | None
    planned: str = ""  # the protocol's method
    link: Basis | None = None
    like: int | None = None  # the number of `start`, where the address does not settle it
    pattern: str = Pattern.ONE_VALUE

    @classmethod
    def of(cls, state: MeasurandState, like: Run | None = None) -> Self | None:
        """None while results are still coming in, when nothing is evaluated."""
        measurand, comparison = state.measurand, state.measurand.comparison
        if not (state.nominated and (comparison.closed_at or comparison.is_trial)):
            return None
        start = like or state.leading
        return cls(
            reverse("trial", args=[comparison.pk, measurand.pk]),
            state.described(),
            leaving_out(state.frozen, like.left_out) if like else state.frozen,
            start,
            next((run for run in state.runs if run.adopted), start),
            state.planned,
            state.basis if state.basis and state.basis.ready else None,
            like.number if like else None,
            comparison.pattern,
        )

    @cached_property
    def methods(self) -> dict[str, str]:
        """The titles by name. A method that needs a setting needs it from the run."""
        usable = [
            method.name
            for method in methods_for(self.pattern)
            if all(each.name in self._settings for each in method.options if each.required)
        ]
        return {name: title_of(name) for name in (*(LINKS if self.link else ()), *usable)}

    @property
    def first_method(self) -> str:
        wished = (self.start.job.input["method"] if self.start else "", self.planned)
        return next(name for name in (*wished, *self.methods) if name in self.methods)

    def job_input(self, method: str, without: Collection[str]) -> dict[str, Any]:
        """As a run would have it. Raises `Refused` if too few results are left."""
        if self.link and method in LINKS:
            return {
                "results": leaving_out(self.results, without),
                "options": {"sample_sd": self._settings.get("sample_sd", 0)},
                "link": self.link.frozen(),
                "method": method,
            }
        # An option of the same name means the same only if two methods share it.
        earlier = METHODS.get(self.start.job.input["method"]) if self.start else None
        options = {
            option.name: self._settings[option.name]
            for option in METHODS[method].options
            if option.name in self._settings
            and option.name not in _NOT_TAKEN_OVER
            and (earlier is None or option in earlier.options)
        }
        seed = self.start.job.input.get("seed", _SEED) if self.start else _SEED
        options |= site_defaults(method)
        return checked_input("this trial", self.results, method, options, without, seed)

    @property
    def _settings(self) -> dict[str, Any]:
        return self.start.job.input["options"] if self.start else {}
