"""What a version says for CMC claims, kept small so that pages can span many comparisons."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from reports.compose.facts import Claim, Facts
from reports.compose.sections.institutes import (
    CMC_RULE,
    InstituteCmc,
    results_by_institute,
    standings,
)
from reports.compose.sections.part import subjects, table
from reports.document import Cell, Column, Document, Note, Table, plain, symbols
from reports.exhibits.figures import description
from reports.exhibits.figures.by_name import Entry, Kind, Level, by_name
from reports.exhibits.figures.equivalence import is_starred
from reports.exhibits.measurand import Measurand, Row
from reports.exhibits.tables.claims import least_cmc
from reports.exhibits.tables.footnotes import Footnotes, weak_agreement

# By the headings of the report's own tables, so that the digits are the same.
_FROM_TABLES = {
    "doe": {"x": "value", "d": "doe", "U(d)": "doe_expanded", "En": "en"},
    "cmc": {"Least CMC U": "least", "Least CMC U/x": "least_percent"},
    "doe-laboratories": {"d": "doe", "U(d)": "doe_expanded", "En": "en"},
    "cmc-laboratories": {"Least CMC U": "least", "Least CMC U/x": "least_percent"},
}
_OF_SEVERAL = "-laboratories"  # for an institute with several results


@dataclass(frozen=True)
class PrintedDoe:
    """One institute's DoE for one measurand, as the report prints it."""

    comparison: str
    measurand: str
    unit: str
    value: str = ""
    doe: str = ""
    doe_expanded: str = ""
    en: str = ""
    least: str = ""
    least_percent: str = ""
    consistent: bool | None = None
    remark: str = ""


def support(facts: Facts, document: Document) -> dict[str, Any]:
    tables = document.every_table()
    institutes = {each.acronym: str(each.institute) for each in facts.participants}
    does: dict[str, list[dict[str, Any]]] = {}
    for subject in subjects(facts):
        if subject.key("doe") not in tables or not subject.facts.adopted:
            continue
        printed = {
            name: _by_institute(tables[key])
            for name in _FROM_TABLES
            if (key := subject.key(name)) in tables
        }
        verdicts = {e["laboratory"]: e["consistent"] for e in standings(subject.facts.adopted)}
        for laboratory, rows in results_by_institute(subject.facts.adopted).items():
            figures = {
                field: cells[laboratory].get(heading, "")
                for name, cells in printed.items()
                if laboratory in cells and name.endswith(_OF_SEVERAL) == (len(rows) > 1)
                for heading, field in _FROM_TABLES[name].items()
            }
            doe = PrintedDoe(
                facts.code,
                subject.facts.name,
                subject.facts.unit,
                **figures,
                consistent=verdicts.get(laboratory, rows[0]["consistent"]),
                remark=_remark(rows, subject.shown),
            )
            does.setdefault(institutes[laboratory], []).append(asdict(doe))
    return {
        "claims": [asdict(each) for each in facts.claims],
        "outside_claims": [asdict(each) for each in facts.outside_claims],
        "errata": [asdict(each) for each in facts.errata],
        "measurands": [each.name for each in facts.measurands],
        "institutes": does,
    }


def claims_in(stored: dict[str, Any]) -> list[Claim]:
    """Those that a final report adds to its working groups' matrix."""
    return [Claim(**each) for each in (*stored["claims"], *stored.get("outside_claims", ()))]


def _by_institute(printed: Table) -> dict[str, dict[str, str]]:
    headings = [plain(column.heading) for column in printed.columns]
    return {
        plain(row[0].text): dict(zip(headings, (plain(cell.text) for cell in row), strict=True))
        for row in printed.rows
    }


def _remark(rows: list[Row], measurand: Measurand) -> str:
    row, *others = rows
    if others:
        remarks = [f"d is the mean over {len(rows)} results."]
        if measurand.supports_cmc:
            remarks += [CMC_RULE, InstituteCmc.of(rows, measurand).least.remark]
        return " ".join(filter(None, remarks))
    remarks = [f"Not in the {measurand.terms.reference}."] * (not row["included"])
    remarks += ["U(d) includes the dark uncertainty."] * is_starred(row)
    remarks.append(weak_agreement(row, measurand))
    if measurand.supports_cmc:
        remarks.append(least_cmc(row, measurand).remark)
    return " ".join(filter(None, remarks))


def printed_does(stored: dict[str, Any], institute_id: int) -> list[PrintedDoe]:
    return [PrintedDoe(**row) for row in stored["institutes"].get(str(institute_id), ())]


def history_table(institute: str, does: Iterable[PrintedDoe]) -> Table:
    footnotes = Footnotes()
    verdicts = {True: "yes", False: "no", None: ""}
    rows: list[list[str | Cell]] = []
    for each in does:
        rows.append(
            [
                each.comparison,
                footnotes.on(each.measurand, [each.remark]),
                *(each.unit, each.value, each.doe, each.doe_expanded, each.en),
                *(verdicts[each.consistent], each.least, each.least_percent),
            ]
        )
    explained = "*d* is the result *x* minus the reference value, and *U*(*d*) its expanded "
    explained += (
        "uncertainty. Least CMC *U* is the smallest expanded uncertainty that *x* supports."
    )
    return table(
        "standings",
        f"{institute}: degrees of equivalence, and the least uncertainties that it may claim",
        [
            *("Comparison", "Measurand", "Unit"),
            *(Column.numbers(symbols(name)) for name in ("*x*", "*d*", "*U*(*d*)", "*E*_{n}")),
            "Consistent",
            Column.numbers(symbols("Least CMC *U*")),
            Column.numbers(symbols("Least CMC *U*/*x*"), "%"),
        ],
        rows,
        [*footnotes.notes, Note.of("", symbols(explained))],
    )


def history_figure(institute: str, does: Iterable[PrintedDoe]) -> description.Figure | None:
    entries = [
        Entry(
            f"{each.comparison}, {each.measurand}",
            float(each.en.replace("−", "-")),
            Kind("dot", "Consistent") if each.consistent else Kind("cross", "Not consistent"),
            f"Eₙ = {each.en}",
        )
        for each in does
        if each.en[-1:].isdigit() and "×" not in each.en
    ]
    if not entries:
        return None
    return by_name(
        f"{institute}: agreement with the reference values",
        "Each degree of equivalence, divided by its expanded uncertainty.",
        entries,
        quantity="Eₙ",
        levels=[Level(Kind("band", "Between −1 and 1"), (-1, 1))],
    )
