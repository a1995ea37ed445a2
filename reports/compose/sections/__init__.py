"""The report's sections, built from the facts. Imports no Django.

To add a section, write a function from the facts to its parts, and list it here.
"""

from collections.abc import Callable, Iterable

from reports.compose.facts import Facts
from reports.compose.sections import (
    appendices,
    claims,
    closing,
    earlier_values,
    equivalence,
    errata,
    linking,
    material,
    methods,
    nominal,
    opening,
    participants,
    protocol,
    purity,
    reference_values,
    results,
    review,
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
    reference_values.reference_values,
    linking.link,
    equivalence.equivalence,
    nominal.by_institute,
    purity.impurities,
    earlier_values.earlier_values,
    claims.claims,
    closing.conclusions,
    review.review,
    closing.closing,
    protocol.protocol,
    appendices.procedures,
    purity.reported_impurities,
    equivalence.least_uncertainties,
    appendices.diagnostics,
    appendices.computation,
    appendices.pilot_study,
)
