"""What must neither reach the public, nor stop a report for good."""

import pytest

from comparisons import jobs
from comparisons.actions import (
    corrections,
    directory,
    evaluations,
    imports,
    impurities,
    linking,
    planning,
    registration,
    withdrawal,
)
from comparisons.common.digests import digest
from comparisons.intake import LaboratoryResult
from comparisons.intake.content import Content, Impurity
from comparisons.models import Comparison, Stage, Study
from reports.actions import approval, issuing, writing
from reports.drafts.working_copy import WorkingReport
from tests.cast import Story, content, result
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import draft_a, evaluated


def leave(story, user, reason="A bad run."):
    withdrawal.withdraw(story.part(user), reason=reason, by=user)
    if story.part(user).asks_to_withdraw:
        withdrawal.rule_on_withdrawal(
            story.part(user), allow=True, reason="Yes.", by=story.cast.chair
        )


def made_public(story):
    """All that the final version holds."""
    by = story.cast.chair
    approval.decide_to_go_on(draft_a(story), reason="No answers.", by=by)
    draft = issuing.issue_draft_b(story.comparison, by=story.cast.coordinator)
    return str(reviewing.approve(story, draft).content)


def test_the_impurities_of_an_institute_that_withdrew_stay_private(story, cast):
    story.reach(Stage.MEASUREMENT)
    story.send(cast.rival, content("7.65", impurities=(Impurity("Fe", "0.987654", "0.01"),)))
    impurities.start_impurities(story.reach(Stage.CHECKING).measurand, by=cast.coordinator)
    jobs.run_queued()
    leave(story, cast.rival)
    assert "0.987654" not in made_public(evaluated(story))


@pytest.mark.parametrize("other", [(), (result("1.1", measurand="Cd"),)])
def test_an_adoption_lapses_when_too_few_of_its_results_remain(story, cast, other):
    cadmium = story.add_measurand("Cd")
    story.reach(Stage.MEASUREMENT)
    story.send(cast.rival, Content((result(), result("1.023456", measurand="Cd"))))
    story.send(cast.participant, Content((result(), result("1.1", measurand="Cd"))))
    story.reach(Stage.CHECKING).evaluate(measurand=cadmium)
    reviewing.correct(story, cast.participant, Content((result("7.602"), *other)))
    leave(story, cast.rival)
    assert "1.023456" not in made_public(evaluated(story))


def test_limits_alone_need_no_reference_value(story, cast):
    story.add_measurand("Cd")
    story.reach(Stage.MEASUREMENT)
    for user in (cast.rival, cast.participant):
        story.send(user, Content((result(), result("1.0", "", "Cd", less_than=True))))
    assert reviewing.cells(draft_a(evaluated(story)).document, "cd--reported")[0][1] == "< 1.0"


def test_an_information_value_does_not_bring_a_pilot_guest_into_the_report(cast):
    story = reviewing.with_pilot_guest(cast)
    sent = (result("7.123987", study="pilot"), result("7.124444", information=True))
    story.send(cast.outsider, Content(sent), lock=True)
    public = made_public(evaluated(story))
    assert "7.124444" in str(story.comparison.versions.first().content)
    assert [text for text in ("Lab Z", "7.124444") if text in public] == []


def test_a_pilot_guest_that_withdraws_is_not_named(cast):
    story = reviewing.with_pilot_guest(cast)
    leave(story, cast.outsider, "Our analyst is ill.")
    public = made_public(evaluated(story))
    assert [text for text in ("Lab Z", "is ill") if text in public] == []


def test_a_reason_shared_with_a_pilot_result_stays_private(cast):
    story = Story(cast, pilot_code="EX-P1")
    both = [(story.measurand, study) for study in Study]
    registration.register_for(
        story.part(cast.rival), both, registration.Shipping(), by=cast.coordinator
    )
    story.reach(Stage.MEASUREMENT)
    story.send(cast.rival, Content((result(), result("7.456987", study="pilot"))))
    corrections.ask_to_check(story.reach(Stage.CHECKING).part(cast.rival), by=cast.coordinator)
    mended = Content((result("7.60299"), result("7.466987", study="pilot")))
    story.send(cast.rival, mended, reason="The pilot result is 7.466987.")
    public = made_public(evaluated(story))
    assert "7.60299" in public
    assert "7.466987" not in public


def test_nothing_is_issued_on_impurities_that_are_about_to_change(story, cast):
    story.reach(Stage.MEASUREMENT)
    for user, iron in zip(story.reporters.values(), ("1.0", "1.1", "1.2"), strict=True):
        story.send(user, content(impurities=(Impurity("Fe", iron, "0.1"),)))
    by = cast.coordinator
    impurities.start_impurities(evaluated(story).measurand, by=by)
    jobs.run_queued()
    impurities.start_impurities(story.measurand, declined=["Fe"], reason="Too few.", by=by)
    with refused("impurities are being evaluated"):
        draft_a(story)


def test_draft_b_compares_the_numbers_even_if_the_record_shows_no_change(story, cast):
    reviewing.all_approve(story, draft_a(evaluated(story)))
    job = story.measurand.evaluations.get().job
    job.output["reference"]["value"] += 0.001
    job.save()
    writing.refresh(story.comparison, by=cast.coordinator)
    working = WorkingReport(story.comparison, cast.coordinator)
    assert "voids the approvals" in issuing.why_not_draft_b(working)
    with refused("does not match the record"):
        issuing.issue_draft_b(story.comparison, by=cast.coordinator)


def test_a_waiting_withdrawal_holds_the_approval_back(story, cast):
    draft_a(evaluated(story))
    draft = reviewing.draft_b(story)
    withdrawal.withdraw(story.part(cast.rival), reason="A bad run.", by=cast.rival)
    with refused("withdrawal of Lab B still waits"):
        reviewing.approve(story, draft)


def test_a_parents_erratum_holds_back_a_draft_and_marks_a_final_report(story, cast, visit):
    reviewing.published(evaluated(story))
    by = cast.coordinator

    def follow_up(code):
        made = Story(cast, code, kind=Comparison.Kind.FOLLOW_UP).reach(Stage.CHECKING)
        linking.name_parent(made.measurand, story.measurand, {"Lab C": 0.5}, by=by)
        (run,) = linking.start_links(made.measurand, ["fixed"], by=by)
        jobs.run_queued()
        evaluations.adopt(run, reason="As planned.", by=by)
        draft_a(made.reach(Stage.DRAFT_A))
        return made, reviewing.draft_b(made)

    waiting, address = (
        follow_up("EX-K1.1"),
        reviewing.approve(*follow_up("EX-K1.2")).get_absolute_url(),
    )
    assert "out of date" not in visit(None).get(address).text.lower()
    reviewing.rework(story, cast.rival, "7.9")
    reviewing.approve(story, issuing.propose_erratum(story.comparison, note="A slip.", by=by))
    with refused("or their link, have changed"):
        reviewing.approve(*waiting)
    assert "out of date" in visit(None).get(address).text.lower()


def test_renaming_an_institute_voids_no_evaluation_or_approval(story, cast):
    reviewing.draft_a(reviewing.evaluated(story))
    directory.save_institute(cast.rival.institute, acronym="Another name", by=cast.admin)
    document = reviewing.approve(story, reviewing.draft_b(story)).document
    assert "Lab B" in [row[0] for row in reviewing.cells(document, "pb--doe")]


def test_a_reason_that_quotes_a_withdrawn_result_holds_up_disclosure(story, cast, visit):
    cadmium, by = story.add_measurand("Cd"), cast.coordinator
    for user in (cast.participant, cast.coordinator):
        story.reach(Stage.MEASUREMENT).send(user, Content((result(), result(measurand="Cd"))))
    decision = story.reach(Stage.CHECKING).part(cast.participant), story.measurand
    evaluations.exclude(*decision, reason="Far from 7,654321.", by=by)
    run = story.evaluate(adopt=False, measurand=cadmium)
    evaluations.adopt(run, reason="Despite 7.654321.", by=by)
    withdrawal.withdraw(story.part(cast.rival), reason="No time.", by=cast.rival)
    with refused("excluding Lab A from Pb quotes 7,654321"):
        story.reach(Stage.DRAFT_A)
    evaluations.include(*decision, reason="It agrees with the rest.", by=by)
    with refused("adopting Cd, evaluation 1 quotes 7.654321"):
        story.reach(Stage.DRAFT_A)
    with refused("7.654321 is a result that has been withdrawn"):
        evaluations.adopt(run, reason="Now that 7.654321 has gone.", by=by)
    with refused("7.654321 is a result that has been withdrawn"):
        evaluations.exclude(*decision, reason="Far from 7.654321.", by=by)
    evaluations.adopt(run, reason="As planned.", by=by)
    record = visit(cast.participant).get(story.reach(Stage.DRAFT_A).url("record")).text
    assert "As planned." in record
    assert "654321" not in record


def test_a_pilot_guest_among_the_authors_is_pointed_out_before_draft_b(cast, visit):
    story = reviewing.with_pilot_study(cast)
    reviewing.write(story, "authors", "The guest; Lab Z\nThe participant; Lab A")
    approval.decide_to_go_on(draft_a(story), reason="Time is short.", by=cast.chair)
    page = visit(cast.coordinator).get(story.url("issue_draft_b")).text
    assert "names The guest of Lab Z" in page
    assert "names The participant" not in page


def test_an_imported_comparison_keeps_its_acronyms_too(cast):
    rows = [LaboratoryResult(name, result()) for name in ("Lab A", "Lab B")]
    details = planning.Details("OLD-K1", "Lead", [cast.group], source="Invented.")
    comparison = imports.import_comparison(details, rows, by=cast.chair)
    directory.save_institute(cast.rival.institute, acronym="Renamed", by=cast.admin)
    assert [str(each) for each in comparison.participants.all()] == ["Lab A", "Lab B"]


@pytest.mark.parametrize(
    ("field", "fresh_digest"), [("facts", False), ("stored_document", True), ("support", False)]
)
def test_a_draft_that_was_altered_in_the_database_is_not_published(story, field, fresh_digest):
    draft_a(evaluated(story))
    stored = story.comparison.versions.filter(pk=reviewing.draft_b(story).pk)
    stored.update(**{field: stored.get().read(field) | {"title": "Altered"}})
    if fresh_digest:
        stored.update(digest=digest(stored.get().content))
    with refused("does not match the record"):
        reviewing.approve(story, stored.get())
