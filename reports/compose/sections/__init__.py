"""The report's sections, built from the facts. Imports no Django.

To add a section, write a function from the facts to its parts, and list it here.
"""

from collections.abc import Callable, Iterable

from reports.compose.facts import Facts
from reports.compose.sections import (
    appendices,
    claims,
    closing,
    errata,
    linking,
    material,
    methods,
    opening,
    participants,
    purity,
    results,
)
from reports.compose.sections.part import Part

SECTIONS: tuple[Callable[[Facts], Iterable[Part]], ...] = (
    errata.errata,
    opening.summary,
    opening.introduction,
    material.material,
    participants.participants,
    methods.methods,
    results.results,
    purity.impurities,
    linking.link,
    claims.claims,
    closing.closing,
    appendices.protocol,
    appendices.procedures,
    appendices.computation,
    appendices.pilot_study,
)
