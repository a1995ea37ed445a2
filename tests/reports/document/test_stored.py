import json
from dataclasses import replace

from reports.document import Column, Section, Table, stored
from reports.views.review.pagination import Pages
from tests.reports.render.authored import authored


def test_the_layout_gives_the_same_pages_as_the_whole_document():
    def section(key, rows, *inner):
        table = Table.of(f"{key}-table", "Results", [Column(()), Column(())], [["A", "7.6"]] * rows)
        return Section(key, key, (table,), inner)

    document = authored()
    long = (section("long", 7000, section("inner", 7000)), section("empty", 0))
    document = replace(document, sections=document.sections + long, set_aside=(section("hid", 2),))
    text = json.dumps(stored.dump(document))
    pages = Pages.of(stored.load_layout(text))
    assert pages == Pages.of(document)
    assert len(pages.starts) > 1
    assert "7" in pages.set_aside[0][1]
    assert stored.load_layout(text).places() == document.places()
