"""Every method, in the order in which a form offers them. A new method needs one line here."""

from collections.abc import Mapping
from types import MappingProxyType

from estimators.method import Method
from estimators.methods import (
    given,
    mean,
    median,
    random_effects,
    weighted_mean,
)

METHODS: Mapping[str, Method] = MappingProxyType(
    {
        method.name: method
        for method in (
            mean.METHOD,
            median.METHOD,
            weighted_mean.METHOD,
            random_effects.DERSIMONIAN_LAIRD,
            random_effects.MANDEL_PAULE,
            random_effects.REML,
            given.METHOD,
        )
    }
)
