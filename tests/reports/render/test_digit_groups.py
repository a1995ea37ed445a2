from dataclasses import replace

import pytest

from reports.document import Paragraph, Run, Section, join, plain
from reports.document.digit_groups import grouped, with_grouped_digits
from reports.render.pdf import render_pdf
from reports.render.word import render_word
from tests.reports.file_readers import pdf_pages, word_tables, word_text
from tests.reports.render.authored import authored


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("0.1009224", "0.100_922_4"),
        ("is −0.00012.", "is −0.000_12."),
        ("1.123456(12) × 10⁻³, 10.12345 g", "1.123_456(12) × 10⁻³, 10.123_45 g"),
        ("0.1009 and 1234567", "0.1009 and 1234567"),
    ],
)
def test_five_places_or_more_are_grouped_once(typed, shown):
    assert plain(grouped(grouped(join(typed)))) == shown.replace("_", "\u202f")


@pytest.mark.parametrize(
    "run",
    [
        Run("10.59161/JCGM100"),
        Run("doi:10.1016/j.aca/2020.123456"),
        Run("https://example.org/1.234567"),
        Run("arXiv:2101.12345"),
        Run("v1.23456 and 1.23456.7"),
        Run("0.123456", link="https://example.org"),
        Run("0.123456", code=True),
        Run("0.123456", math=True),
    ],
    ids=repr,
)
def test_addresses_names_code_and_equations_are_left_alone(run):
    assert grouped((run,)) == (run,)


def test_a_document_that_does_not_ask_for_it_is_unchanged():
    document = replace(authored(), groups_digits=False)
    assert with_grouped_digits(document) is document


def test_columns_still_line_up_on_the_decimal_sign():
    table = with_grouped_digits(authored()).tables()[0]
    for row, pads in zip(table.rows, table.padding(), strict=True):
        tail = (plain(row[1].text) + pads[1]).lstrip("0123456789")
        assert (len(tail), tail.count("\u202f")) == (10, 2)


def test_the_printed_files_group_paragraphs_cells_and_notes():
    word = render_word(authored())
    assert word_text(word).count("0.100\u202f922\u202f4") == 3
    assert word_tables(word)[0][2] == ["Lab B", "0.1009"]
    text = " ".join("".join(pdf_pages(render_pdf(authored()))).split())
    assert text.count("0.100 922 4") == 3
    assert "0.123 456 7" in text  # in a footnote


def test_the_pdf_breaks_no_line_within_a_unit():
    words = " ".join(f"{'x' * (n % 7)} mmol/kg" for n in range(300))
    section = Section("units", "Units", (Paragraph(join(words)),))
    text = "".join(pdf_pages(render_pdf(replace(authored(), sections=(section,)))))
    assert text.count("mmol/kg") == 300
