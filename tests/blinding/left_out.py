"""The main world, with what a report leaves out: withdrawals, a pilot study and corrections.

Lab E  withdraws early, in Checking, after its results were evaluated
Lab L  withdraws late, after Draft A
Lab G  is a guest in the pilot study alone
Lab Q  is another, and quits without reporting
Lab N  enters both studies, and reports only in the pilot study
Lab A  reports in both, and takes its pilot results back in a correction
Lab C  corrects its result after disclosure, at the second attempt
"""

from comparisons import jobs
from comparisons.actions import (
    corrections,
    deviations,
    drafts,
    evaluations,
    impurities,
    registration,
    submissions,
    withdrawal,
)
from comparisons.intake.content import Content, Impurity, MoistureWeighing
from comparisons.models import Approval, Evaluation, Stage, Study
from reports.actions import approval, issuing, writing
from tests.blinding.world import World
from tests.cast import person, result
from tests.reports import reviewing

# For Lab E and the organisers.
OF_THE_EARLY_LEAVER = (
    "7.913571",
    "1.513579",  # its cadmium, of which too few results then remain for another evaluation
    "0.913579",  # its iron, which nobody else reports
    "early-technique",
    "early-name",
    "early-bytes",
    "early-deviation",
    "early-reason",
)
# For the organisers. With the others' results, the mean would give Lab E's away.
ABOUT_THE_EARLY_LEAVER = ("7.704388", "early-exclusion", "early-run", "early-adoption")
# These three are for those who took part at disclosure, and in no version after Draft A.
OF_THE_LATE_LEAVER = ("7.724681", "7.652092", "late-technique", "late-reason")  # with that mean
OF_THE_PILOT_STUDY = (
    *("7.135791", "7.145791", "guest-technique", "guest-answer", "quitter-reason"),
    *("1.246802", "0.0246802", "2.468024", "pilot-answer", "pilot-remark", "check Cd"),
    *("1.357913", "1.367913", "pilot-reason", "pilot-noted"),
)
OF_CORRECTIONS = ("replaced-technique", "7.680864", "declined-reason")
# In no version after Draft A, though other pages may name any institute.
GUESTS = ("Lab G", "Lab Q", "Guest Author")
# In the report: Lab A's and Lab C's results, before and after their corrections.
CORRECTED = ("7.601123", "7.606123", "7.623246", "7.628246")

CELL = "Which cell?"


def cadmium(value, **details):
    return result(value, measurand="Cd", **details)


def pilot(value, **details):
    return result(value, study=Study.PILOT, **details)


class LeftOut(World):
    """It starts in Checking, just after Lab E has left."""

    def __init__(self, cast):
        super().__init__(cast, pilot_code="EX-P1")
        self.by, self.cadmium = cast.coordinator, self.add_measurand("Cd")
        self.amend(minimum_sample_mass="0.5", questions=[{"text": CELL}])
        lead = self.measurand
        self.early = self._enter("early", "Lab E", (lead, Study.KEY), (self.cadmium, Study.KEY))
        self.late = self._enter("late", "Lab L", (lead, Study.KEY))
        self.guest = self._enter("guest", "Lab G", (lead, Study.PILOT), name="Guest Author")
        self.quitter = self._enter("quitter", "Lab Q", (lead, Study.PILOT))
        self.both = self._enter("both", "Lab N", (lead, Study.KEY), (self.cadmium, Study.PILOT))
        self.play("registration")
        self.play("measurement")
        self._report()
        self.play("checking")
        self._check_and_correct()
        self._evaluate_and_leave()

    def _enter(self, role, institute, *choices, **details):
        user = person(role, institute, **details)
        part = registration.invite_institute(self.comparison, user.institute, by=self.by)
        registration.register_for(part, choices, registration.Shipping(), by=self.by)
        return user

    def _send(self, user, *results, **rest):
        self.send(user, Content(results, **rest), lock=True)

    def _report(self):
        iron, part = Impurity("Fe", "0.913579", "0.01"), self.part(self.early)
        lead = result("7.913571", technique="early-technique", impurities=(iron,))
        upload = drafts.Upload("early-name.txt", b"early-bytes")
        content = Content((lead, cadmium("1.513579")))
        draft = drafts.save_draft(part, content, add=[upload], by=self.early)
        sent = submissions.send_draft(part, draft.revision, lock=True, by=self.early)
        self.ids["attachment_id"] = sent.attachments.get().pk
        self._send(self.late, result("7.724681", technique="late-technique"))
        self._send(
            self.guest,
            pilot("7.135791", technique="guest-technique"),
            result("7.145791", information=True),
            answers={CELL: "guest-answer"},
        )
        withdrawal.withdraw(self.part(self.quitter), reason="quitter-reason", by=self.quitter)
        self._send(
            self.both,
            pilot("1.246802", measurand="Cd", sample_mass="0.0246802"),
            moisture=(MoistureWeighing("2.468024", "2.4"),),
            answers={CELL: "pilot-answer"},
        )
        self._send(
            self.cast.participant,
            result("7.601123", technique="replaced-technique"),
            pilot("1.357913", measurand="Cd"),
            cadmium("1.367913", information=True),
        )
        self._send(self.by, result("7.623246"), cadmium("1.4"))

    def _check_and_correct(self):
        part = self.part(self.both)
        corrections.ask_to_check(part, self.cadmium, by=self.by)
        corrections.confirm_results(part, by=self.both)
        small = part.deviations.get(kind="small_sample")
        deviations.annotate_deviation(small, annotation="pilot-remark", accept=True, by=self.by)
        deviations.add_deviation(part, description="pilot-noted", study=Study.PILOT, by=self.by)
        sent = self.send(self.cast.participant, "7.606123", reason="pilot-reason")
        corrections.decide(sent, Approval.ADMISSION, granted=True, reason="Yes.", by=self.by)

    def _evaluate_and_leave(self):
        part, lead, by = self.part(self.early), self.measurand, self.by
        noted = deviations.add_deviation(part, description="early-deviation", by=by)
        self.ids["deviation_id"] = noted.pk
        impurities.start_impurities(lead, by=by)
        runs = evaluations.start_evaluations(
            [lead, self.cadmium], {"mean": {}}, reason="early-run", by=by
        )
        jobs.run_queued()
        evaluations.adopt_all(runs, reason="early-adoption", by=by)
        evaluations.exclude(part, lead, reason="early-exclusion", by=by)
        withdrawal.withdraw(part, reason="early-reason", by=self.early)

    def _evaluate_again(self):
        self.evaluate()
        writing.refresh(self.comparison, by=self.by)

    def disclose(self):
        """While the adopted evaluations still hold Lab E's results."""
        self.reach(Stage.DRAFT_A)

    def issue_draft_a(self):
        self._evaluate_again()
        self.play("draft_a")

    def issue_draft_b(self):
        """On a second Draft A, since Lab L leaves and Lab C corrects its result."""
        chair, part = self.cast.chair, self.part(self.late)
        withdrawal.withdraw(part, reason="late-reason", by=self.late)
        withdrawal.rule_on_withdrawal(part, allow=True, reason="Yes.", by=chair)
        wanted = Content((result("7.680864"), cadmium("1.4")))
        sent = self.send(self.by, wanted, reason="declined-reason")
        corrections.decide(sent, Approval.CONSENT, granted=False, reason="No.", by=chair)
        mended = Content((result("7.628246"), cadmium("1.4")))
        reviewing.correct(self, self.by, mended)
        self._evaluate_again()
        second = reviewing.draft_a(self)
        for user in (self.guest, self.both):
            approval.give_verdict(second, self.part(user), approves=True, by=user)
        self.play("draft_b")

    def propose_erratum(self):
        writing.write(self.comparison, "introduction", "Reworded.", revision=0, by=self.by)
        return issuing.propose_erratum(self.comparison, note="The wording.", by=self.by)

    def several(self):
        """The values that each parameter of an address takes in turn."""
        people = (self.early, self.late, self.guest, self.both, self.cast.participant)
        runs = Evaluation.objects.filter(job__state="done")
        return {
            "participant_id": [self.part(user).pk for user in people],
            "institute_id": [user.institute_id for user in people],
            "measurand_id": [self.measurand.pk, self.cadmium.pk],
            "evaluation_id": list(runs.values_list("pk", flat=True)),
            "label": [version.label for version in self.comparison.versions.all()],
            "symbol": ["Fe"],
        }
