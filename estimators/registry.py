"""Every method, in the order in which a form offers them. A new method needs one line here."""

from collections.abc import Mapping
from types import MappingProxyType

from estimators.method import Method
from estimators.methods import (
    adaptive_weighted_average,
    algorithm_a,
    circulation,
    correlated_mean,
    cut_off_weighted_mean,
    decision_tree,
    folded_power,
    given,
    hierarchical,
    largest_consistent_subset,
    linear_pool,
    mean,
    median,
    median_or_mean,
    mm_estimate,
    monte_carlo_median,
    own_reference,
    power_moderated_mean,
    random_effects,
    reference_function,
    weighted_mean,
    weighted_median,
)

METHODS: Mapping[str, Method] = MappingProxyType(
    {
        method.name: method
        for method in (
            decision_tree.METHOD,
            mean.METHOD,
            median.METHOD,
            weighted_mean.METHOD,
            random_effects.DERSIMONIAN_LAIRD,
            random_effects.MANDEL_PAULE,
            random_effects.REML,
            algorithm_a.METHOD,
            mm_estimate.METHOD,
            largest_consistent_subset.METHOD,
            linear_pool.METHOD,
            adaptive_weighted_average.METHOD,
            weighted_median.METHOD,
            hierarchical.GAUSS,
            hierarchical.LAPLACE,
            hierarchical.SKEW_STUDENT,
            folded_power.METHOD,
            median_or_mean.METHOD,
            given.METHOD,
            correlated_mean.METHOD,
            power_moderated_mean.METHOD,
            cut_off_weighted_mean.METHOD,
            monte_carlo_median.METHOD,
            circulation.METHOD,
            own_reference.METHOD,
            reference_function.METHOD,
        )
    }
)


def methods_for(pattern: str) -> list[Method]:
    return [method for method in METHODS.values() if method.pattern == pattern]
