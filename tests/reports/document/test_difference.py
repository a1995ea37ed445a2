from reports.document import Column, Document, Paragraph, Section, Table, join
from reports.document.difference import CellChange, Words, differences


def document(text="The value is good.", rows=(("A", "1.0"), ("B", "2.0")), more=()):
    table = Table.of("doe", "DoEs", [Column.words("Lab"), Column.numbers("d", "mg/kg")], rows)
    section = Section("results", "Results", (Paragraph(join(text)), table))
    return Document("K1", "Title", "Draft A", "A1", "today", (section, *more))


def test_rows_that_only_moved_are_no_change():
    assert differences(document(), document(rows=(("B", "2.0"), ("A", "1.0")))) == []


def test_a_changed_number_is_named_by_row_and_column():
    (change,) = differences(document(), document(rows=(("A", "1.0"), ("B", "2.00"))))
    assert change.place == "Table 1. DoEs"
    assert change.cells == (CellChange("B", "d (mg/kg)", "2.0", "2.00"),)


def test_changed_words_are_marked():
    (change,) = differences(document(), document(text="The value is poor."))
    assert change.words[1:] == (Words("removed", " good."), Words("added", " poor."))


def test_sections_come_and_go():
    longer = document(more=[Section("thanks", "Thanks")])
    assert [(c.place, c.kind) for c in differences(document(), longer)] == [("2 Thanks", "added")]
    assert [(c.place, c.kind) for c in differences(longer, document())] == [("2 Thanks", "removed")]
