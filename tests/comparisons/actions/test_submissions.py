from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, clock
from comparisons.actions import corrections, drafts, roles, stages, submissions, withdrawal
from comparisons.actions.drafts import Upload
from comparisons.intake.content import Content
from comparisons.models import Approval, Role, Stage, Submission
from tests.cast import content, person, result
from tests.database import nothing_stored, refused

Standing = Submission.Standing


@pytest.fixture
def story(story):
    return story.reach(Stage.MEASUREMENT)


def counting(story, user):
    """The value that counts for the user's institute."""
    story.comparison.refresh_from_db()
    own = [each for each in access.results(user, story.comparison) if each.nominated]
    return next((each.reported.value for each in own if each.participant == story.part(user)), None)


def decide(submission, approval, by, granted=True, **options):
    corrections.decide(submission, approval, granted=granted, reason="Because.", by=by, **options)


def test_each_version_is_kept_with_its_digits_and_the_latest_counts(story, cast):
    story.send(cast.participant, "7.6000")
    story.send(cast.colleague, "7.6100")
    versions = access.submissions(cast.participant, story.comparison)
    assert [each.content.results[0].value for each in versions] == ["7.6000", "7.6100"]
    assert counting(story, cast.participant) == "7.6100"
    with pytest.raises(TypeError, match="never overwritten"):
        versions[0].save()
    with pytest.raises(TypeError, match="never deleted"):
        versions[0].delete()


def test_the_digest_is_salted_mailed_and_shows_an_altered_value(story, cast):
    with clock.at(clock.now()):
        ours, theirs = story.send(cast.participant, "7.6"), story.send(cast.rival, "7.6")
    assert ours.digest != theirs.digest
    assert ours.digest in cast.colleague.notifications.last().body
    assert Submission.objects.get(pk=ours.pk).intact
    Submission.objects.update(stored_content=content("7.7").to_dict())
    assert not Submission.objects.get(pk=ours.pk).intact


def test_a_retry_is_not_doubled(story, cast):
    first = story.send(cast.participant, request_key="once", lock=True)
    with nothing_stored():
        assert story.send(cast.participant, request_key="once", lock=True) == first


@pytest.mark.parametrize("role", ["rival", "chair", "admin", "outsider"])
def test_nobody_else_reports_for_an_institute(story, cast, role):
    with refused("Only the people of Lab A", PermissionDenied):
        submissions.send(story.part(cast.participant), content(), by=getattr(cast, role))


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        (Content(), "no result"),
        (content(measurand="Cd"), "no measurand Cd"),
        (content(unit="g/kg"), "no measurand Pb in g/kg"),
        (content(study="pilot"), "no parallel pilot study"),
        (content("nan"), "Pb: "),
        (content("7.6", "0"), "Pb: "),
        (content("7.6", ""), "Pb: "),
        (Content((result(), result())), "Only one result can be nominated"),
    ],
)
def test_bad_content_is_refused(story, cast, sent, reason):
    with refused(reason):
        story.send(cast.participant, sent)


def test_locking_ends_the_versions(story, cast):
    with refused("nothing to lock"):
        submissions.lock_results(story.part(cast.rival), by=cast.rival)
    story.send(cast.rival)
    with refused("Only the people of Lab B", PermissionDenied):
        submissions.lock_results(story.part(cast.rival), by=cast.coordinator)
    submissions.lock_results(story.part(cast.rival), by=cast.rival)
    with refused("has locked its results"):
        story.send(cast.rival)


def test_stating_no_replicates_does_not_escape_the_protocols_minimum(story, cast):
    story.amend(minimum_replicates=3)
    story.send(cast.rival, content(replicate_count="2"))
    story.send(cast.coordinator, content(replicate_count="3"))
    noticed = access.deviations(cast.chair, story.reach(Stage.CHECKING).comparison)
    assert [str(each) for each in noticed] == [
        "Lab A: Pb: no replicates stated, where the protocol asks for 3.",
        "Lab B: Pb: 2 replicates, where the protocol asks for 3.",
    ]


class TestLateResults:
    def test_the_last_instant_is_on_time_and_the_next_is_late_but_counts(self, story, cast):
        with clock.at(story.comparison.deadline):
            assert not story.send(cast.rival).late
        with clock.at(story.comparison.deadline + timedelta(microseconds=1)):
            assert story.send(cast.participant).late
        assert counting(story, cast.participant) == "7.601"
        noticed = access.deviations(cast.coordinator, story.comparison)
        assert [(str(each.participant), each.kind) for each in noticed] == [("Lab A", "late")]

    def test_a_new_version_after_the_deadline_is_kept_but_needs_admitting(self, story, cast):
        story.send(cast.rival, "7.1")
        with story.after_the_deadline():
            with refused("give the reason"):
                story.send(cast.rival, "7.2")
            second = story.send(cast.rival, "7.2", reason="A slip.")
        assert counting(story, cast.rival) == "7.1"
        decide(second, Approval.ADMISSION, cast.coordinator)
        assert counting(story, cast.rival) == "7.2"

    @pytest.mark.parametrize(("granted", "value"), [(True, "7.2"), (False, None)])
    def test_during_checking_the_coordinator_decides(self, story, cast, granted, value):
        with story.after_the_deadline():
            stages.close_reporting(story.comparison, by=cast.coordinator)
            late = story.send(cast.rival, "7.2", reason="Customs.")
        with refused("waits for a decision"):
            stages.disclose(story.comparison, by=cast.coordinator)
        with refused("not yours", PermissionDenied):
            decide(late, Approval.ADMISSION, cast.rival)
        decide(late, Approval.ADMISSION, cast.coordinator, granted)
        assert counting(story, cast.rival) == value
        kinds = story.part(cast.rival).deviations.filter(holds=True).values_list("kind", flat=True)
        assert list(kinds) == ["late" if granted else "not_reported"]
        assert access.submissions(cast.rival, story.comparison).count() == 1

    def test_after_disclosure_it_is_for_information(self, story, cast):
        with story.after_the_deadline():
            stages.close_reporting(story.comparison, by=cast.coordinator)
            story.reach(Stage.DRAFT_A)
            assert story.send(cast.rival).standing == Standing.INFORMATION
        (current,) = access.results(cast.participant, story.comparison)
        assert (current.information, current.nominated) == (True, False)

    def test_an_information_value_is_replaced_only_with_consent_and_stays_one(self, story, cast):
        with story.after_the_deadline():
            stages.close_reporting(story.comparison, by=cast.coordinator)
            story.reach(Stage.DRAFT_A).send(cast.rival, "7.2")
            again = story.send(cast.rival, "7.3", reason="Mistyped.")
        (current,) = access.results(cast.participant, story.comparison)
        assert current.reported.value == "7.2"
        decide(again, Approval.CONSENT, cast.chair)
        (current,) = access.results(cast.participant, story.comparison)
        assert (current.reported.value, current.nominated) == ("7.3", False)


class TestEnteredByTheCoordinator:
    def enter(self, story, user, **options):
        by = story.cast.coordinator
        return submissions.send(story.part(user), content("7.4"), by=by, **options)

    def test_they_have_seen_it_so_their_own_institute_needs_consent(self, story, cast):
        story.send(cast.participant)
        entered = self.enter(story, cast.rival)
        assert entered.by_coordinator
        assert list(access.submissions(cast.coordinator, story.comparison)) == [entered]
        own = story.send(cast.coordinator, "7.41", reason="Measured last week.")
        assert counting(story, cast.coordinator) is None
        decide(own, Approval.CONSENT, cast.chair)
        assert counting(story, cast.coordinator) == "7.41"

    def test_lateness_goes_by_when_it_arrived(self, story, cast):
        with story.after_the_deadline():
            assert not self.enter(story, cast.rival, arrived_at=story.comparison.deadline).late
            with refused("came by e-mail"):
                story.send(cast.participant, arrived_at=story.comparison.deadline)

    def test_they_cannot_overwrite_what_the_institute_sent(self, story, cast):
        story.send(cast.rival, "7.654321")
        assert self.enter(story, cast.rival, reason="By e-mail.").needs == [Approval.CONSENT]
        assert counting(story, cast.rival) == "7.654321"
        assert "entered by a coordinator" in cast.rival.notifications.last().subject


class TestCorrections:
    def test_the_request_to_check_is_the_same_whichever_way_a_result_is_off(self, story, cast):
        story.send(cast.rival, "70")
        story.send(cast.participant, "0.7")
        story.reach(Stage.CHECKING)
        requests = set()
        for user in (cast.rival, cast.participant):
            corrections.ask_to_check(story.part(user), by=cast.coordinator)
            mail = user.notifications.last()
            requests.add(mail.subject + mail.body.replace(mail.path, ""))
        assert len(requests) == 1

    def test_an_institute_that_was_asked_corrects_with_a_reason(self, story, cast):
        rival = story.reach(Stage.CHECKING).part(cast.rival)
        check = corrections.ask_to_check(rival, story.measurand, by=cast.coordinator)
        with refused("give the reason"):
            story.send(cast.rival, "7.564321")
        story.send(cast.rival, "7.564321", reason="Two digits were swapped.")
        check.refresh_from_db()
        assert (check.outcome, counting(story, cast.rival)) == ("corrected", "7.564321")
        assert story.send(cast.rival, "7.5", reason="Again.").needs == [Approval.ADMISSION]

    def test_correcting_another_result_does_not_answer_the_request(self, story, cast):
        story.add_measurand("Cd")
        cadmium = result("1.0", measurand="Cd")
        story.send(cast.rival, Content((result(), cadmium)))
        rival = story.reach(Stage.CHECKING).part(cast.rival)
        for measurand in story.comparison.measurands.all():
            corrections.ask_to_check(rival, measurand, by=cast.coordinator)
        story.send(cast.rival, Content((result("7.5"), cadmium)), reason="A slip.")
        outcomes = {str(check.measurand): check.outcome for check in rival.checks.all()}
        assert outcomes == {"Pb": "corrected", "Cd": "open"}

    @pytest.mark.parametrize(
        "results",
        [
            [result("7.5"), result("1.1", measurand="Cd")],  # also changes what was not asked about
            [result("1.0", measurand="Cd")],  # takes the doubted result away
            [result("7.5"), result("1.0", measurand="Cd"), result(measurand="Zn")],  # adds one
        ],
    )
    def test_a_request_to_check_opens_no_other_door(self, story, cast, results):
        story.add_measurand("Cd")
        story.add_measurand("Zn")
        story.send(cast.rival, Content((result(), result("1.0", measurand="Cd"))))
        rival = story.reach(Stage.CHECKING).part(cast.rival)
        corrections.ask_to_check(rival, story.measurand, by=cast.coordinator)
        sent = story.send(cast.rival, Content(tuple(results)), reason="A slip.")
        assert sent.needs == [Approval.ADMISSION]
        with refused("sent itself still waits"):
            submissions.send(rival, content(), reason="By e-mail.", by=cast.coordinator)

    def test_a_correction_counts_once_the_last_silent_participant_has_left(self, story, cast):
        correction = story.reach(Stage.DRAFT_A).send(cast.rival, "7.61", reason="A slip.")
        decide(correction, Approval.CONSENT, cast.chair)
        decide(correction, Approval.AGREEMENT, cast.coordinator)
        silent = story.part(cast.participant)
        withdrawal.withdraw(silent, reason="Closing down.", by=cast.participant)
        withdrawal.rule_on_withdrawal(silent, allow=True, reason="Agreed.", by=cast.chair)
        assert counting(story, cast.rival) == "7.61"

    def test_an_institute_that_sees_others_results_needs_a_chair_from_another(self, story, cast):
        story.reach(Stage.CHECKING)
        own_chair = person("second-chair", "Lab C")
        cast.group.memberships.create(user=own_chair, is_chair=True)
        corrections.ask_to_check(story.part(cast.coordinator), by=cast.coordinator)
        correction = story.send(cast.coordinator, "7.63", reason="A slip.")
        for insider in (cast.coordinator, own_chair):
            with refused("not yours", PermissionDenied):
                decide(correction, Approval.CONSENT, insider)
        decide(correction, Approval.CONSENT, cast.chair)
        assert counting(story, cast.coordinator) == "7.63"

    def test_failing_such_a_chair_a_coordinator_from_another_consents(self, story, cast):
        story.reach(Stage.CHECKING)
        cast.chair.institute = cast.coordinator.institute
        cast.chair.save()
        other = person("second-coordinator", "Lab Y")
        roles.grant(other, Role.COORDINATOR, story.comparison, by=cast.coordinator)
        decide(story.send(cast.coordinator, "7.63", reason="A slip."), Approval.CONSENT, other)
        assert counting(story, cast.coordinator) == "7.63"

    def test_giving_up_the_role_does_not_undo_what_was_seen(self, story, cast):
        story.reach(Stage.CHECKING)
        roles.grant(cast.rival, Role.COORDINATOR, story.comparison, by=cast.coordinator)
        roles.revoke(cast.rival, Role.COORDINATOR, story.comparison, by=cast.coordinator)
        assert story.send(cast.rival, "7.61", reason="A slip.").needs == [Approval.CONSENT]

    def test_after_disclosure_everybody_must_agree(self, story, cast):
        correction = story.reach(Stage.DRAFT_A).send(cast.rival, "7.61", reason="A slip.")
        with refused("not yours", PermissionDenied):
            decide(correction, Approval.AGREEMENT, cast.rival)
        decide(correction, Approval.CONSENT, cast.chair)
        decide(correction, Approval.AGREEMENT, cast.coordinator)
        decide(correction, Approval.AGREEMENT, cast.participant, granted=False)
        assert counting(story, cast.rival) == "7.654321"
        decide(correction, Approval.AGREEMENT, cast.colleague)
        assert counting(story, cast.rival) == "7.61"

    @pytest.mark.parametrize(("granted", "value"), [(True, "7.61"), (False, "7.654321")])
    def test_or_the_chair_records_the_working_groups_decision(self, story, cast, granted, value):
        correction = story.reach(Stage.DRAFT_A).send(cast.rival, "7.61", reason="A slip.")
        decide(correction, Approval.AGREEMENT, cast.participant, granted=False)
        with refused("not yours", PermissionDenied):
            decide(correction, Approval.AGREEMENT, cast.coordinator, for_group=True)
        decide(correction, Approval.AGREEMENT, cast.chair, granted, for_group=True)
        assert counting(story, cast.rival) == value
        with refused("does not wait"):
            decide(correction, Approval.CONSENT, cast.chair)

    def test_a_correction_cannot_smuggle_in_a_new_measurand(self, story, cast):
        story.add_measurand("Cd")
        story.reach(Stage.DRAFT_A)
        with refused("first result for Cd"):
            story.send(cast.rival, Content((result(), result(measurand="Cd"))), reason="More.")


class TestDrafts:
    def test_a_draft_does_not_count_and_no_organiser_ever_sees_it(self, story, cast):
        part = story.part(cast.rival)
        drafts.save_draft(part, content(), by=cast.rival)
        assert access.receipts(cast.coordinator, story.comparison) == []
        story.reach(Stage.DRAFT_A)
        assert access.draft(cast.coordinator, part) is access.draft(cast.chair, part) is None

    def test_what_is_sent_is_what_was_read(self, story, cast):
        part = story.part(cast.participant)
        read = drafts.save_draft(part, content("7.1"), revision="", by=cast.participant).revision
        with refused("by a colleague"):
            drafts.save_draft(part, content("7.2"), revision="", by=cast.colleague)
        drafts.save_draft(part, content("7.2"), revision=read, by=cast.colleague)
        with refused("read it again"):
            submissions.send_draft(part, read, by=cast.participant)

    def test_attachments_carry_over_but_an_original_only_with_its_numbers(self, story, cast):
        part, by = story.part(cast.rival), cast.rival
        files = [
            Upload("C:\\work\\notes.txt", b"notes"),
            Upload("table.csv", b"7.1", original=True),
        ]
        draft = drafts.save_draft(part, content("7.1"), add=files, by=by)
        first = submissions.send_draft(part, draft.revision, by=by)
        draft = drafts.save_draft(part, content("7.2"), by=by)
        second = submissions.send_draft(part, draft.revision, by=by)
        assert [each.name for each in first.attachments.all()] == ["notes.txt", "table.csv"]
        assert [each.file.read() for each in second.attachments.all()] == [b"notes"]
