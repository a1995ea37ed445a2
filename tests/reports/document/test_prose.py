import json
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.document import Heading, Items, Paragraph, Run, join, plain, stored
from reports.document.prose import read_prose

CITATIONS = {"Pt: KCRV": join("1878 mg/kg"), "title": join("*not* <b>markup</b>")}


def read(source):
    return read_prose(source, CITATIONS)


def test_emphasis_indices_and_links_become_styles():
    (paragraph,) = read("*u* of H~2~O in m^3^, [**BIPM**](https://www.bipm.org)").blocks
    assert [run for run in paragraph.text if run != Run(run.text)] == [
        Run("u", italic=True),
        Run("2", subscript=True),
        Run("3", superscript=True),
        Run("BIPM", bold=True, link="https://www.bipm.org"),
    ]


@pytest.mark.parametrize("source", ["~5 mg or ~6 mg", "<script>alert(1)</script>", "x < 3 & y"])
def test_what_is_not_our_markup_stays_as_typed(source):
    assert read(source).blocks == (Paragraph(join(source)),)


def test_headings_and_nested_lists():
    heading, items = read("# Notes\n\n3. one\n   - inner").blocks
    inner = Items(((Paragraph(join("inner")),),))
    assert heading == Heading(join("Notes"))
    assert items == Items(((Paragraph(join("one")), inner),), first_number=3)


def test_a_cited_figure_is_put_in_literally():
    prose = read("It is {{ Pt:  KCRV }}; {{title}}")
    assert plain(prose.blocks[0].text) == "It is 1878 mg/kg; *not* <b>markup</b>"
    assert prose.problems == ()


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("{{Pt: KCVR}}", "There is no figure {{Pt: KCVR}} to cite. Did you mean {{Pt: KCRV}}?"),
        (
            "![plot](https://example.org/a.png)",
            "There is no picture “https://example.org/a.png”. Upload it under Pictures.",
        ),
        ("[here](/admin/)", "The link “/admin/” must start with https:// or http://."),
        ("|a|\n|-|\n|1|", "Put a paragraph “Table: its caption” before each table."),
    ],
)
def test_problems_are_named(source, problem):
    assert read(source).problems == (problem,)


def test_a_table_takes_its_caption_and_finds_its_numeric_columns():
    (table,) = read("Table: Drying\n\n|Step|Hours|\n|-|-|\n|Oven|2.5|").blocks
    assert plain(table.caption) == "Drying"
    assert [column.numeric for column in table.columns] == [False, True]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.sampled_from([*"*_~^[]()<>|-#`\\\n !a1.\0", "{{", "}}", "\n|-|\n"])).map("".join)
)
def test_any_text_is_read_and_survives_being_stored(source):
    blocks = read(source).blocks
    assert stored.load(json.loads(json.dumps(stored.dump(blocks)))) == blocks


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("From $a$ to $$b$$, x^[1] and [@c].", "From $a$ to $$b$$, x^[1] and [@c]."),
        ("`$a$` costs \\$5, or m^$^.", "$a$ costs $5, or m$."),
    ],
)
def test_prose_of_the_first_release_prints_as_it_did(typed, printed):
    migration = import_module("reports.migrations.0004_prose_as_typed")
    prose = read_prose(migration.as_typed(typed), {})
    assert (plain(prose.blocks[0].text), prose.problems, prose.targets) == (printed, (), ())
    assert not any(run.math for run in prose.blocks[0].text)


def test_double_dollars_within_a_line_give_a_formula_and_no_stray_signs():
    assert read("So $$a=b$$.").blocks == read("So $a=b$.").blocks
