from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from comparisons import access, clock
from comparisons.actions import deadlines, drafts
from comparisons.models import Stage
from tests.cast import content
from tests.database import nothing_stored

TYPED = {
    "key0-value": "7,6540",
    "key0-standard_uncertainty": "0,050",
    "key0-expanded_uncertainty": "1,0",
    "key0-coverage_factor": "2",
    "key0-replicates": "7.60\n7.70",
    "key0-budget": "Source\tContribution\tdof\nRepeatability\t0.03\t4\nCalibrant\t0.04\t",
    "info0-measurand": "Cd",
    "info0-unit": "mg/kg",
    "info0-value": "< 0.01",
    "answer_0": "microwave",
    "moisture": "Wet mass,Dry mass\n1.000,0.980",
}


@pytest.fixture
def story(story):
    question = {"text": "Digestion", "kind": "choice", "choices": ["microwave", "fusion"]}
    story.amend(dry_mass_procedure="Dry it.", questions=[question])
    return story.reach(Stage.MEASUREMENT)


@pytest.fixture
def rival(cast, visit):
    return visit(cast.rival)


def test_a_full_submission_goes_from_form_to_draft_to_receipt(story, cast, rival):
    file = SimpleUploadedFile("spectrum <1>.html", b"<script>alert(1)</script>")
    review = rival.post(
        story.url_of(cast.rival, "report"), TYPED | {"attachments": file}, follow=True
    )
    assert "Draft, not sent" in review.text
    assert "Moisture: 2.00 %" in review.text
    assert "30.9 for Pb" in review.text  # 0.05⁴ / (0.03⁴ / 4)
    assert len(review.context["warnings"]) >= 1  # U is ten times k·u
    assert not access.receipts(cast.coordinator, story.comparison)

    review = rival.post(story.url_of(cast.rival, "use_effective_dof"), follow=True)
    sending = {"revision": review.context["draft"].revision, "lock": "on"}
    receipt = rival.post(story.url_of(cast.rival, "review_draft"), sending, follow=True)
    sent = access.submissions(cast.rival, story.comparison).get()
    assert sent.digest in receipt.text
    lead, cadmium = sent.content.results
    assert (lead.value, lead.standard_uncertainty, lead.dof) == ("7.6540", "0.050", "30.9")
    assert (cadmium.information, cadmium.less_than, cadmium.value) == (True, True, "0.01")
    assert sent.content.answers == {"Digestion": "microwave"}
    assert story.part(cast.rival).locked_at

    download = rival.get(story.url_of(cast.rival, "attachment", sent.attachments.get().pk))
    assert download["Content-Disposition"].startswith("attachment")
    assert download["Content-Type"] == "application/octet-stream"
    with nothing_stored():  # a second click
        again = rival.post(story.url_of(cast.rival, "review_draft"), sending)
    assert again.url == sent.get_absolute_url()


def test_saving_the_form_untouched_changes_nothing(story, cast, rival):
    address, part = story.url_of(cast.rival, "report"), story.part(cast.rival)
    rival.post(address, TYPED | {"key0-value": "7654.0 µg/kg"})
    first = access.draft(cast.rival, part).content
    form = rival.get(address).context["form"]
    shown = {
        field.html_name: field.value() or "" for each in (form.whole, *form.parts) for field in each
    }
    assert rival.post(address, shown).status_code == 302
    assert access.draft(cast.rival, part).content == first
    assert first.results[0].as_typed["value"] == "7654.0 µg/kg"


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("key0-value", "about seven"),
        ("key0-value", "NaN"),
        ("key0-value", "7.6 mol/kg"),
        ("key0-standard_uncertainty", "-0.05"),
        ("key0-coverage_factor", "0"),
        ("key0-dof", "0.5"),
        ("key0-replicates", "7.6\nseven"),
        ("key0-measured_from", "03/04/2023"),
        ("info0-measurand", ""),
        ("moisture", "Wet mass,Dry mass\n1.0,much"),
    ],
)
def test_a_fault_is_shown_at_its_field_with_all_that_was_typed(story, cast, rival, field, typed):
    with nothing_stored():
        page = rival.post(story.url_of(cast.rival, "report"), TYPED | {field: typed}).text
    assert "Nothing was saved" in page
    assert f'id="id_{field}_error"' in page
    assert typed in page
    assert "Calibrant\t0.04" in page


def test_a_colleagues_draft_is_not_overwritten_unawares(story, cast, visit):
    address = story.url_of(cast.participant, "report")
    visit(cast.colleague).post(address, TYPED)
    client, mine = visit(cast.participant), TYPED | {"key0-value": "7.1"}
    with nothing_stored():
        told = client.post(address, mine)
    assert "by a colleague" in told.text
    revision = told.context["form"].whole["revision"].value()
    assert client.post(address, mine | {"revision": revision}).status_code == 302


def test_the_home_page_gives_the_deadline_in_both_zones(story, cast, rival):
    story.comparison.time_zone, cast.rival.time_zone = "Asia/Seoul", "America/Mexico_City"
    story.comparison.save()
    cast.rival.save()
    until = clock.end_of_day(date(2100, 12, 31), "Asia/Seoul")
    deadlines.set_deadline(story.comparison, until, reason="Later.", by=cast.coordinator)
    page = rival.get("/").text
    assert "31 Dec 2100, 23:59 (Asia/Seoul)" in page
    assert "31 Dec 2100, 08:59 (America/Mexico City)" in page


def test_the_board_puts_what_is_overdue_first(story, cast, visit):
    story.send(cast.participant)
    story.send(cast.coordinator)
    with story.after_the_deadline():
        rows = visit(cast.coordinator).get(story.url("board")).context["rows"]
        assert [(str(row.participant), row.overdue) for row in rows] == [
            ("Lab B", True),
            ("Lab A", False),
            ("Lab C", False),
        ]


def test_a_blank_form_on_the_way_to_an_upload_replaces_nothing(story, cast, visit):
    story.reach(Stage.MEASUREMENT).send(cast.colleague)
    address = story.url_of(cast.participant, "report")
    visit(cast.participant).post(address, {"upload": "yes", "revision": ""})
    assert not story.part(cast.participant).drafts.exists()


def test_a_correction_without_its_reason_is_shown_again(story, cast, rival):
    part = story.reach(Stage.CHECKING).part(cast.rival)
    draft = drafts.save_draft(part, content("7.7"), by=cast.rival)
    with nothing_stored():
        page = rival.post(part.url("review_draft"), {"revision": draft.revision, "lock": "on"})
    form = page.context["form"]
    assert (list(form.errors), list(form.fields)) == (["reason"], ["reason", "revision"])
    assert form.fields["reason"].required
    assert "Please give the reason." in page.text
