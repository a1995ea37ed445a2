"""What holds for an institute, which in a circulation has several results for a measurand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from estimators.rounding import MISSING, format_at_least, format_en
from reports.compose.sections.part import Subject, table
from reports.document import Cell, Column, Note, Table, symbols
from reports.exhibits.figures.equivalence import has_relative_does
from reports.exhibits.measurand import Evaluated, Measurand, Row, name_of
from reports.exhibits.tables.claims import LeastCmc, floor_notes, least_cmc
from reports.exhibits.tables.footnotes import Footnotes

CMC_RULE = (
    "For an institute with several results, the least CMC is the largest over its included "
    "results, and it has no claim if one of these supports none. If all its results were "
    "excluded, they all count."
)
_ONLY_THE_MEAN = "Each of the results that count is consistent, but the mean of all is not."
_RELATIVE = "*U*/*x* has no meaning if *x* was reported as a deviation from a nominal value."
_MOST_MEASURANDS_NAMED = 8


def standings(evaluation: Evaluated) -> list[Row]:
    """One DoE for each institute: in a circulation, the mean of its own."""
    means = (evaluation["details"] or {}).get("laboratories")
    return list(evaluation["results"] if means is None else means)


def results_by_institute(evaluation: Evaluated) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in evaluation["results"]:
        found[row["laboratory"]].append(row)
    return dict(found)


@dataclass(frozen=True)
class InstituteCmc:
    counted: list[Row]
    deciding: Row
    least: LeastCmc
    per_cent: str

    @classmethod
    def of(cls, rows: list[Row], measurand: Measurand) -> "InstituteCmc":
        counted = [row for row in rows if row["included"]] or rows
        claims = [(row, least_cmc(row, measurand)) for row in counted]
        deciding, least = max(claims, key=lambda c: (c[1].expanded is None, c[1].expanded or 0))
        per_cent = MISSING
        if least.expanded and all(row["value"] for row in counted):
            # On artefacts of different sizes, this can be another result's.
            shares = (100 * (each.expanded or 0) / abs(row["value"]) for row, each in claims)
            per_cent = format_at_least(max(shares))
        return cls(counted, deciding, least, per_cent)


def institutes_cmc_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    footnotes, relative = Footnotes(), has_relative_does(evaluation)
    verdicts = {each["laboratory"]: each["consistent"] for each in standings(evaluation)}
    rows: list[list[str | Cell]] = []
    for name, own in results_by_institute(evaluation).items():
        claim = InstituteCmc.of(own, measurand)
        only_mean = verdicts.get(name) is False and all(row["consistent"] for row in claim.counted)
        rows.append(
            [
                footnotes.on(name, [claim.least.remark, _ONLY_THE_MEAN * only_mean]),
                str(len(claim.counted)),
                name_of(claim.deciding) if len(own) > 1 else "",
                claim.least.text,
                claim.per_cent if relative else "",
            ]
        )
    return table(
        "cmc-laboratories",
        measurand.titled("least uncertainty that each institute’s CMC may claim"),
        [
            "Institute",
            Column.numbers("Results that count"),
            "Set by",
            Column.numbers(symbols("Least CMC *U*"), measurand.unit),
            Column.numbers(symbols("Least CMC *U*/*x*"), "%"),
        ],
        rows,
        [*footnotes.notes, *floor_notes(measurand), *[Note.of("", symbols(_RELATIVE))] * relative],
    )


def judged_by_institute(
    found: Sequence[tuple[Evaluated, Subject]],
) -> dict[str, list[tuple[str, Row]]]:
    """Each institute's DoEs that have a verdict, with the names of their measurands."""
    judged = defaultdict(list)
    for evaluation, subject in found:
        for row in standings(evaluation):
            if row["consistent"] is not None:
                judged[row["laboratory"]].append((subject.facts.name, row))
    return {name: judged[name] for name in sorted(judged, key=str.casefold)}


def overview_table(found: Sequence[tuple[Evaluated, Subject]]) -> Table:
    verdict = found[0][1].shown.verdict

    def rows() -> Iterator[list[str]]:
        for name, own in judged_by_institute(found).items():
            apart = [measurand for measurand, row in own if not row["consistent"]]
            where = ", ".join(apart)
            if len(apart) > _MOST_MEASURANDS_NAMED:
                where = "All" if len(apart) == len(own) else f"{len(apart)} measurands"
            largest = max(
                (row["en"] for _, row in own if row["en"] is not None), key=abs, default=None
            )
            yield [name, str(len(own)), str(len(own) - len(apart)), format_en(largest), where]

    return table(
        "institutes-table",
        "Agreement of each institute, over all measurands",
        [
            "Institute",
            *map(Column.numbers, ("Measurands", verdict.capitalize())),
            Column.numbers(symbols("Extreme *E*_{n}")),
            f"Not {verdict} for",
        ],
        rows(),
        [Note.of("", "At 95 % coverage, chance alone puts about one in twenty outside.")],
    )
