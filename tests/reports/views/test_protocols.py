"""The protocol's Markdown wherever it is shown, and its PDF."""

from io import BytesIO

import pytest
from openpyxl import load_workbook

from comparisons import jobs
from comparisons.actions import bottles, protocols
from comparisons.models import Job, Stage
from keycomp import integrity
from reports.document import Equation, Paragraph, Run, Table
from tests.database import nothing_stored
from tests.reports.file_readers import pdf_pages
from tests.reports.reviewing import draft_a, evaluated

TERMS = {
    "material": "A powder.",
    "planned_method": "mean",
    "measuring_period_unit": "months",
    "density": "1000",
    "mass_change_limit": "0.02",
    "amendment": "New terms.",
}
OLD = "Take 2*3*4 g\nof lot _a_"


def as_of_the_first_release(story):
    story.comparison.protocols.update(material=OLD, in_markdown=False)


def pages_with_the_material(story, cast, visit):
    stock = bottles.create_bottles(story.comparison, ["1"], by=cast.coordinator)
    bottles.allocate(stock, story.part(cast.rival), by=cast.coordinator)
    pages = [("protocol",), ("authorise",), ("material",), ("shipping_printed", "letters")]
    return [visit(cast.chair).get(story.url(*page)).text for page in pages]


def test_every_page_reads_the_markdown_and_html_stays_text(story, cast, visit):
    story.amend(material="**20 g** <script>")
    for page in pages_with_the_material(story, cast, visit):
        assert "<b>20 g</b> &lt;script&gt;" in page


def test_text_of_the_first_release_reads_as_it_was_typed(story, cast, visit):
    as_of_the_first_release(story)
    for page in pages_with_the_material(story, cast, visit):
        assert "Take 2*3*4 g<br>of lot _a_" in page


def test_it_still_does_after_an_amendment(story, cast, visit):
    as_of_the_first_release(story)
    client = visit(cast.coordinator)
    offered = client.get(story.url("edit_protocol")).context["form"]["material"].value()
    unchanged = client.post(story.url("edit_protocol"), TERMS | {"material": offered})
    assert "Nothing differs from version 1" in unchanged.text
    story.amend(minimum_replicates=3)
    assert story.comparison.protocol.in_markdown
    assert "Take 2*3*4 g<br>of lot _a_" in client.get(story.url("protocol")).text


def test_the_workbook_has_the_words_without_the_markup(story, cast, visit):
    story.amend(instructions="Take **20 g**.")
    story.reach(Stage.MEASUREMENT)
    file = b"".join(visit(cast.rival).get(story.url_of(cast.rival, "workbook")))
    assert "Take 20 g." in [
        c for s in load_workbook(BytesIO(file)) for row in s.values for c in row
    ]


def test_the_report_reads_it_too_and_its_keys_do_not_clash(story):
    table = "Table: Batches\n\n| Batch |\n|---|\n| A |"
    story.amend(material=f"**20 g**\n\n{table}\n\n$$ a = b $$ (material)")
    document = draft_a(evaluated(story)).document
    assert document.blocks(Paragraph).count(Paragraph((Run("20 g", bold=True),))) == 2
    own = [each.key for each in document.blocks(Equation) if each.latex == "a = b"]
    own += [each.key for each in document.blocks(Table) if each.caption == (Run("Batches"),)]
    assert len(set(own)) == 4


def test_the_report_keeps_text_of_the_first_release(story):
    as_of_the_first_release(story)
    assert Paragraph((Run(OLD),)) in draft_a(evaluated(story)).document.blocks(Paragraph)


def test_a_fault_is_shown_in_the_preview_and_stops_the_saving(story, cast, visit):
    client, typed = visit(cast.coordinator), TERMS | {"material": "*Dry* {{code}}"}
    with nothing_stored():
        preview = client.post(story.url("protocol_preview") + "?of=material", typed).text
        refused = client.post(story.url("edit_protocol"), typed).text
    for page in (preview, refused):
        assert page.count("which only a report can do") == 1
        assert "<i>Dry</i>" in page
    assert visit(cast.chair).post(story.url("protocol_preview"), typed).status_code == 403


def test_the_pdf_is_made_once_by_a_job_and_again_when_it_is_out_of_date(story, cast, visit):
    story.amend(material="Take **20 g**.")
    story.reach(Stage.REGISTRATION)
    client, address = visit(cast.rival), story.url("protocol_pdf", 2)
    client.post(address)
    client.post(address)
    assert "is being made" in client.get(story.url("protocol")).text
    assert jobs.run_queued() == 1
    response = client.get(address)
    assert response["Content-Disposition"].startswith("attachment")
    (text,) = pdf_pages(b"".join(response))
    assert "Take 20 g." in text
    assert "Technical protocol, version 2" in text
    assert list(integrity.faults()) == []

    story.add_measurand("Cd")
    assert client.get(address).status_code == 302
    client.post(address)
    assert "Cd, in" in str(Job.objects.get().input)


def test_a_pdf_that_failed_can_be_tried_again(story, cast, visit):
    client, address = visit(cast.chair), story.url("protocol_pdf", 1)
    client.post(address)
    Job.objects.update(state=Job.State.FAILED, error="The disk is full.")
    assert "The disk is full." in client.get(story.url("protocol")).text
    client.post(address)
    assert Job.objects.get().pending


@pytest.mark.parametrize("method", ["get", "post"])
def test_a_participant_gets_no_pdf_of_a_draft(story, cast, visit, method):
    story.reach(Stage.REGISTRATION)
    protocols.draft_protocol(story.comparison, material="Not yet.", by=cast.coordinator)
    assert getattr(visit(cast.rival), method)(story.url("protocol_pdf", 2)).status_code == 404
