import pytest

from reports.document import Column, Run, Table, symbols


def test_numbers_are_padded_to_line_up_on_the_decimal_sign():
    rows = [["A", "1878"], ["B", "−0.125"], ["C", "< 2.5"], ["D", ""]]
    table = Table.of("t", "T", [Column.words("Lab"), Column.numbers("x")], rows)
    assert table.padding() == [["", ".000"], ["", ""], ["", "00"], ["", ".000"]]


def test_a_row_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="needs 1 cells"):
        Table.of("t", "T", [Column.words("Lab")], [["A", "B"]])


def test_notation_is_read_in_the_template_and_not_in_its_values():
    assert symbols("*E*_{n} of {lab}", lab="*A*_{x}") == (
        Run("E", italic=True),
        Run("n", subscript=True),
        Run(" of "),
        Run("*A*_{x}"),
    )
