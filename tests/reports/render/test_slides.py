from dataclasses import replace
from io import BytesIO

import pptx

from comparisons import jobs
from reports.actions import issuing, rendering
from reports.document import Column, Figure, Note, Section, Table, join
from reports.exhibits.figures import description
from reports.render.slides import render_slides
from tests.reports import reviewing
from tests.reports.file_readers import slides
from tests.reports.render.authored import document_of, math


def figure(key):
    axis = description.Axis((0, 2), "")
    plot = description.Figure(key, "", axis, axis, (description.Layer("dot", (1,), (1,)),))
    return Figure(key, join(f"Of {key} ", math(r"\frac{d}{U}")), plot.to_dict())


def results(rows, notes=()):
    columns = [Column.words("Institute"), Column.numbers("x")]
    return Table.of("pb--reported", "Results", columns, rows, notes)


def test_each_plot_has_a_slide_with_the_notice():
    names = ["linked", "doe-relative", "doe", "msd", "candidates", "results"]
    document = document_of(
        results([["<a:t> & \x07", "0.1009224"]]),
        *(figure(f"pb--{name}-plot") for name in names),
        notice="Confidential",
        groups_digits=True,
    )
    made = slides(render_slides(document))
    assert [(each.title, each.pictures) for each in made] == [
        ("EX: Title", 0),
        ("pb--results-plot", 1),
        ("Results", 0),
        ("pb--candidates-plot", 1),
        ("pb--doe-plot", 1),
        ("pb--doe-relative-plot", 1),
        ("pb--linked-plot", 1),
    ]
    assert all("Confidential" in each.text for each in made)
    assert "Of pb--results-plot d/U" in made[1].text
    assert made[2].rows[1] == ["<a:t> &  ", "0.100\u202f922\u202f4"]


def test_what_the_authors_hid_gets_no_slide():
    hidden = Section("hidden", "Hidden", (figure("pb--candidates-plot"),))
    document = replace(document_of(results([["Lab A", "1"]])), set_aside=(hidden,))
    assert [each.pictures for each in slides(render_slides(document))] == [0, 0]


def test_a_long_table_runs_on_and_nothing_leaves_its_slide():
    rows = [[f"Lab {number}", str(number)] for number in range(50)]
    notes = [Note.of(mark, "A long reason. " * 200) for mark in "abc"]
    content = render_slides(document_of(results(rows, notes)))
    _, *made = slides(content)
    assert [row for each in made for row in each.rows[1:]] == rows
    assert all(each.rows[0] == ["Institute", "x"] and "further notes" in each.text for each in made)
    file = pptx.Presentation(BytesIO(content))
    for slide in list(file.slides)[1:]:
        *_, table, remarks = slide.shapes
        assert table.top + table.height <= remarks.top
        assert all(each.left + each.width <= file.slide_width for each in slide.shapes)


def test_they_are_made_on_request_for_the_readers_of_a_version(story, cast, visit):
    version = issuing.issue_draft_a(reviewing.evaluated(story).comparison, by=cast.coordinator)
    assert {each.format for each in version.renderings.all()} == {"pdf", "docx"}
    client, listing = visit(cast.participant), reviewing.unrendered(version).url("report_files")
    assert "Make the PowerPoint file" in client.get(listing).text
    assert visit(cast.member).post(listing, {"make": "pptx"}).status_code == 404
    made = slides(reviewing.downloaded(client, version, "pptx"))
    assert made[1].title == "Participants"
    assert made[2].title.startswith("Pb: results")
    assert all("Confidential: for the participants" in each.text for each in made)
    assert visit(cast.member).get(version.url("report_download", "pptx")).status_code == 404


def test_the_api_has_them_made_once(story, cast, visit):
    address = reviewing.draft_a(reviewing.evaluated(story)).url("api_report_file", "pptx")
    client = visit(cast.participant)
    assert visit(cast.member).post(address).status_code == 404
    assert client.post(address.replace("pptx", "odp")).status_code == 404
    assert client.get(address).status_code == 409
    assert [client.post(address).status_code for _ in range(2)] == [202, 202]
    assert jobs.run_queued() == 1
    assert slides(b"".join(client.get(address)))[1].title == "Participants"


def test_they_are_made_again_with_the_other_files_of_a_superseded_version(story):
    version = reviewing.draft_a(reviewing.evaluated(story))
    rendering.render_again(version, "pptx")
    rendering.render_all(version)
    assert version.renderings.filter(format="pptx").count() == 2
