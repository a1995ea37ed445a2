"""Whether the sampler finds what an integration found."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from comparisons.common.wording import listed
from estimators.rounding import format_fixed
from reports.document import Column, Note, Table, symbols
from reports.exhibits.measurand import Evaluated, Measurand

# Of u for the reference value, which is five times the Monte Carlo error that the sampler
# promises. Of the figure itself for an uncertainty.
ALLOWED = 0.05


@dataclass(frozen=True)
class SamplerCheck:
    agrees: bool
    verdict: str
    table: Table

    @classmethod
    def of(cls, integrated: Evaluated, sampled: Evaluated, measurand: Measurand) -> Self:
        differences = dict(_differences(integrated, sampled, measurand))
        beyond = [name for name, share in differences.items() if share > ALLOWED]
        settled = sampled["convergence"]["converged"]
        if not settled:
            verdict = (
                "The sampler did not settle, so it can neither confirm nor refute the figures."
            )
        elif beyond:
            verdict = (
                f"The two do not agree on: {listed(beyond)}. Read the sampler's warnings, if any. "
                "Look for a result that lies very far from the others before you rely on either."
            )
        else:
            verdict = "The two agree, within what the sampler's random numbers can explain."
        explained = (
            f"Each may differ by {100 * ALLOWED:g} %: the {measurand.terms.reference} in per cent "
            "of *u*, and the others in per cent of themselves. The last digits, and the verdict "
            "on a result at the very limit, can therefore differ."
        )
        table = Table.of(
            "sampler-check",
            measurand.titled("how far the sampler is from the integration"),
            [Column.words("Quantity"), Column.numbers("Difference", "%"), Column.words("Agrees")],
            (
                [name, format_fixed(100 * share, 1), "no" if name in beyond else "yes"]
                for name, share in differences.items()
            ),
            [Note.of("", symbols(explained))],
        )
        return cls(settled and not beyond, verdict, table)


def _differences(
    integrated: Evaluated, sampled: Evaluated, measurand: Measurand
) -> Iterator[tuple[str, float]]:
    exact, drawn = integrated["reference"], sampled["reference"]
    u = exact["standard_uncertainty"]
    yield measurand.terms.heading, abs(drawn["value"] - exact["value"]) / u
    yield "Standard uncertainty", abs(drawn["standard_uncertainty"] / u - 1)
    tau, drawn_tau = (each["dark_uncertainty"]["value"] for each in (integrated, sampled))
    yield "Dark uncertainty", abs(drawn_tau / tau - 1)
    # Both kinds, since which of them stands can turn on a verdict at the limit.
    shares = [
        abs(other[kind] / row[kind] - 1)
        for row, other in zip(integrated["results"], sampled["results"], strict=True)
        for kind in ("doe_expanded_ignoring_dark", "doe_expanded_recognising_dark")
        if row[kind]
    ]
    yield "U(d), at its worst", max(shares)
