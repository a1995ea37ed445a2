import pytest
from django.core.exceptions import PermissionDenied

from comparisons.actions import directory, evaluations, material
from comparisons.common.digests import digest
from comparisons.models import Mail, Stage
from reports.actions import issuing, writing
from reports.document import plain
from reports.drafts.working_copy import WorkingReport
from reports.models import Version
from tests.cast import person
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import cells, draft_a, evaluated, rework, write


def summary(document):
    (section,) = [each for each in document.sections if each.key == "summary"]
    return plain(section.blocks[0].text).replace("\u00a0", " ")


def test_draft_a_is_one_step_after_adoption(story):
    version = draft_a(evaluated(story))
    assert version.label == "A1"
    assert "is 7.626 mg/kg, with a standard uncertainty of 0.015 mg/kg" in summary(version.document)
    assert cells(version.document, "pb--reported")[2] == ["Lab B", "7.654321", "0.020"]
    told = Mail.objects.filter(subject__contains="version A1").values_list("address", flat=True)
    assert {address.partition("@")[0] for address in told} == {*story.reporters, "colleague"}


def test_draft_a_needs_disclosure_a_reference_value_and_a_coordinator(story, cast):
    story.reach(Stage.CHECKING)
    with refused("Disclose the results first"):
        draft_a(story)
    story.reach(Stage.DRAFT_A)
    with refused("Adopt a reference value for Pb"):
        draft_a(story)
    story.evaluate()
    with refused("Only a coordinator", PermissionDenied):
        issuing.issue_draft_a(story.comparison, by=cast.chair)


def test_a_second_click_issues_nothing(story):
    draft_a(evaluated(story))
    with refused("Nothing has changed since version A1"):
        draft_a(story)


def test_a_changed_result_blocks_issuing_until_it_is_evaluated_and_refreshed(story, cast):
    draft_a(evaluated(story))
    reviewing.correct(story, cast.rival, "7.700")
    with refused("results for Pb.* have changed"):
        draft_a(story)
    story.evaluate()
    with refused("out of date"):
        draft_a(story)
    working = WorkingReport(story.comparison, cast.coordinator)
    assert "7.626" in summary(working.document())
    assert "pb--doe" in {change.key for change in working.changes()}

    writing.refresh(story.comparison, by=cast.coordinator)
    second = draft_a(story)
    assert second.label == "A2"
    assert "7.641" in summary(second.document)
    assert [row[2:4] for row in cells(second.document, "corrections-table")] == [
        ["before", "7.654321"],
        ["corrected", "7.700"],
    ]


def test_an_issued_version_stays_the_same_whatever_changes(story, cast, visit):
    version, by = draft_a(evaluated(story)), cast.coordinator
    client = visit(cast.participant)

    def as_read():
        stored = Version.objects.get(pk=version.pk)
        page = reviewing.report_text(client.get(version.get_absolute_url()))
        return digest(stored.content), page, reviewing.downloaded(client, stored, "abstract")

    before = as_read()
    write(story, "summary", "Other words.")
    writing.add_claim(story.comparison, "Lead", "Powder", by=by)
    evaluations.exclude(story.part(cast.participant), story.measurand, reason="Doubts.", by=by)
    material.enter_study(story.measurand, "stability", statement="Not studied.", by=by)
    directory.save_institute(cast.rival.institute, acronym="Lab X", by=cast.admin)
    rework(story, cast.coordinator, "9.1")
    draft_a(story)
    assert as_read() == before
    assert before[0] == version.digest
    with pytest.raises(TypeError, match="never overwritten"):
        version.save()


def test_a_citation_that_has_lost_its_figure_blocks_issuing(story, cast):
    evaluated(story, "dersimonian-laird")
    write(story, "conclusions", "The dark uncertainty is {{Pb: tau}}.")
    story.evaluate("mean")
    writing.refresh(story.comparison, by=cast.coordinator)
    with refused("Conclusions: There is no figure {{Pb: tau}}"):
        draft_a(story)


def test_an_erratum_is_a_new_final_version_that_says_what_changed(story, cast, visit):
    first = reviewing.published(evaluated(story))
    rework(story, cast.rival, "7.700")
    with refused("Please give the note"):
        issuing.propose_erratum(story.comparison, note=" ", by=cast.coordinator)
    proposed = issuing.propose_erratum(story.comparison, note="A slip.", by=cast.coordinator)
    public = visit(None)
    assert public.get(story.url("public_report")).url == first.get_absolute_url()

    second = reviewing.approve(story, proposed)
    assert public.get(story.url("public_report")).url == second.get_absolute_url()
    new = reviewing.report_text(public.get(second.get_absolute_url()))
    assert "Changes to version F1A slip." in new
    assert "results as reported. Lab B: x 7.654\u202f321\u00a0→\u00a07.700." in new
    old = public.get(first.get_absolute_url()).text
    assert "Superseded" in old
    assert "7.700" not in reviewing.report_text(public.get(first.get_absolute_url()))
    assert b"Superseded by version F2" in reviewing.downloaded(public, first, "abstract")


def test_a_second_erratum_keeps_the_statement_of_the_first(story, cast):
    reviewing.published(evaluated(story))
    for revision, note in enumerate(["First slip.", "Second slip."]):
        write(story, "acknowledgements", f"Thanks, {revision}.", revision)
        proposed = issuing.propose_erratum(story.comparison, note=note, by=cast.coordinator)
        final = reviewing.approve(story, proposed)
    stated = [(each["replaces"], each["statement"]) for each in final.facts["errata"]]
    assert stated == [("F1", "First slip."), ("F2", "Second slip.")]


def test_the_final_report_is_the_approved_draft_under_a_new_title(story, cast):
    draft_a(evaluated(story))
    approved = reviewing.draft_b(story)
    write(story, "summary", "Words that the chair has not seen.")
    final = reviewing.approve(story, approved)
    assert final.document.sections == approved.document.sections
    assert (final.document.stage, final.document.notice) == ("Final report", "")


def test_two_editors_cannot_overwrite_each_other_unawares(story, cast):
    second = person("second")
    evaluated(story).comparison.coordinators.add(second)
    writing.write(story.comparison, "summary", "Theirs.", revision=0, by=second)
    with refused("second@example.org saved this section while you were writing"):
        write(story, "summary", "Mine.")
    write(story, "summary", "Mine.", revision=1)
    assert [each.text for each in story.comparison.passages.all()] == ["Theirs.", "Mine."]
