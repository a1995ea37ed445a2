"""The versions that release 0.1.0 issued, against the report as it is composed today."""

import json
import lzma
import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from reports.archive.printed_figures import mismatches
from reports.compose.composition import Composition
from reports.compose.facts import Facts
from reports.compose.sections.errata import changed_numbers
from reports.compose.table_cells import cells_of
from reports.document import Column, Document, Section, Table, stored

CODES = ("EXAMPLE-K2", "CCQM-K73", "CCQM-K96.2023", "CCQM-K160")
each_report = pytest.mark.parametrize("code", CODES)
OF_ALL = "code, title, source, source in full, working groups, measurands, participants"
OF_ALL += ", number of participants, number that reported, coordinating institutes, pilot study"
OF_EACH = "name, unit, results, KCRV, u, U, tau, method, chi squared, chi squared p, Birge ratio"
OF_EACH += ", consistent, agreement, inconsistent, excluded, consistent with tau, d of LGC"
OF_EACH += ", U(d) of LGC"


@cache
def latest_versions():
    packed = Path(__file__).with_name("0.1.0") / "keycomp.sqlite3.xz"
    with closing(sqlite3.connect(":memory:")) as database:
        image = bytearray(lzma.decompress(packed.read_bytes()))
        image[18:20] = b"\1\1"  # a database in memory has no write-ahead log
        database.deserialize(image)
        rows = database.execute(
            "SELECT facts, written, stored_document FROM reports_version ORDER BY id"
        )
        return {json.loads(row[0])["code"]: [*map(json.loads, row)] for row in rows}


def issued(code):
    facts, written, document = latest_versions()[code]
    return stored.load(document), Composition(Facts.from_dict(facts), written)


def faults(document, composition):
    found = mismatches(document, composition.document("", "", ""), composition.facts)
    return [each for each in found if not each.rounded_otherwise]


@each_report
def test_every_part_still_exists_and_every_figure_follows(code):
    document, today = issued(code)
    assert document.places().keys() <= {*today.parts, *today.structure.elements}
    assert (today.problems, faults(document, today)) == ([], [])


def test_every_name_can_still_be_cited():
    names = {*OF_ALL.split(", "), *(f"Pt: {name}" for name in OF_EACH.split(", "))}
    assert names <= issued("CCQM-K160")[1].figures.keys()


@each_report
def test_every_cell_with_a_figure_is_still_compared(code):
    document, today = issued(code)
    tables = today.document("", "", "").every_table()
    for table in document.tables():
        figures = {at for at, each in cells_of(table).items() if re.search(r"\d", each.text)}
        assert figures <= cells_of(tables[table.key]).keys(), table.key


def altered(document, key, before, after):
    def walk(part, inside):
        if isinstance(part, dict):
            return {k: walk(v, inside or part.get("key") == key) for k, v in part.items()}
        if isinstance(part, list):
            return [walk(each, inside) for each in part]
        return part.replace(before, after) if inside and isinstance(part, str) else part

    return stored.load(walk(stored.dump(document), False))


@pytest.mark.parametrize(
    ("key", "before", "after"),
    [
        ("summary", "1893", "1993"),
        ("summary", "10 of 11", "11 of 11"),
        ("summary", "11 institutes", "12 institutes"),
        ("conclusions", "204.0", "205.0"),
        ("pt--reference-value", "10 of the 11", "9 of the 11"),
        ("pt--reference-value", "1893.8", "1993.8"),
        ("pt--equivalence", "10 of 11", "11 of 11"),
        ("pt--reference", "1893", "1993"),
        ("pd--doe", "2742.522", "2742.523"),
        ("pd--doe-relative", "2742.522", "2742.523"),
        ("rh--diagnostics", "11.07", "12.07"),
        ("procedure-26", "0.21", "0.31"),
    ],
)
def test_an_altered_figure_is_caught_wherever_it_has_moved(key, before, after):
    document, today = issued("CCQM-K160")
    assert faults(altered(document, key, before, after), today)


def test_the_number_of_a_part_is_no_figure():
    _, today = issued("CCQM-K160")
    text = "{{see: pt--doe}} and section {{see: pt--equivalence}} give {{Pt: u}}."
    today = replace(today, written={"discussion": text})
    u = today.figures["Pt: u"][0].text

    def as_then(figure):
        runs = ["Table\u00a099", " and section ", "5.4", " give ", figure, "."]
        section = {"type": "section", "key": "discussion", "title": "Discussion"}
        section["blocks"] = [{"type": "paragraph", "text": runs}]
        return Document("", "", "", "", "", (stored.load(section),))

    assert faults(as_then(u), today) == []
    assert [each.issued for each in faults(as_then("1.0\u00a0mg/kg"), today)] == ["1.0"]


def test_a_renamed_column_and_a_typed_power_of_ten_are_followed():
    def report(heading, figure):
        columns = [Column.words("Institute"), Column.numbers(heading, "kg/kg")]
        table = Table.of("zn--by-difference", "", columns, [["Lab A", figure]])
        return Document("", "", "", "", "", (Section("zn", "Zn", (table,)),))

    facts, today = issued("CCQM-K73")[1].facts, report("u(w)", "3.0 × 10⁻⁵")
    assert list(mismatches(report("Its u", "3.0e−05"), today, facts)) == []
    assert len(list(mismatches(report("Its u", "4.0e−05"), today, facts))) == 1


def test_an_erratum_lists_the_figures_that_changed_and_no_others():
    document, today = issued("CCQM-K96.2023")
    corrected = today.document("", "", "")
    rounded_up = (
        "least uncertainties that a CMC may claim. CENAM: Least CMC U 0.0018\u00a0→\u00a00.0019."
    )
    assert list(changed_numbers(document, corrected)) == [
        f"Amount content of oxidants: {rounded_up}"
    ]

    wrong = altered(document, "amount-content-of-oxidants--reference", "3.39872", "3.39972")
    wrong = altered(wrong, "amount-content-of-oxidants--doe", "−0.00155", "−0.00255")
    assert [line.partition(". ")[2] for line in changed_numbers(wrong, corrected)][:2] == [
        "KCRV: 3.39972\u00a0→\u00a03.39872.",
        "CENAM: d −0.00255\u00a0→\u00a0−0.00155.",
    ]
