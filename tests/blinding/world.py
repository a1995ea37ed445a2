"""A comparison in which everything that could give a value away has been planted."""

import uuid
from dataclasses import replace

from comparisons.actions import (
    bottles,
    corrections,
    correspondence,
    deviations,
    drafts,
    evaluations,
    invitations,
    material,
    roles,
    stages,
    submissions,
)
from comparisons.intake import StudyMeasurement
from comparisons.intake.content import BudgetLine, Content, MoistureWeighing, Replicate
from comparisons.models import Role, Stage
from tests import replay
from tests.blinding import api, assigned_values, evaluation, intake, process, review
from tests.blinding.table import STAGES
from tests.cast import Story, person, result

AREAS = (assigned_values, process, intake, evaluation, review, api)

VALUE = "7.654321"
# As secret as the value, and open to those who read it.
WITH_THE_VALUE = (
    "7.6543",
    "0.0123457",
    "7.611119",
    "planted-source",
    "planted-technique",
    "planted-comment",
    "planted-name",
    "planted-bytes",
    "1.234987",
)
# Open only to those who see all results. The rival must not learn these early.
WITH_ALL_RESULTS = ("7.699887", "7.6261", "planted-exclusion", "planted-adoption")
# Never anybody's but the rival's.
UNSENT = "7.659999"

PLANTED = Content(
    results=(
        result(
            VALUE,
            "0.0123457",
            technique="planted-technique",
            replicates=(Replicate("7.611119"), Replicate("7.697523")),
            budget=(BudgetLine("planted-source", "0.0123457"),),
        ),
    ),
    moisture=(MoistureWeighing("1.234987", "1.2"),),
    comments="planted-comment",
)


class World(Story):
    """It starts in Planning.

    `ids` holds the values for URL parameters. Each area's `plant` adds to it at each stage.
    """

    def __init__(self, cast, **details):
        super().__init__(cast, **details)
        self.ids = {"version": 1, "attachment_id": uuid.uuid4(), "deviation_id": 0, "view_id": 0}
        self.assistant = person("assistant")  # a second coordinator, who measured the material
        roles.grant(self.assistant, Role.COORDINATOR, self.comparison, by=cast.coordinator)
        self.play("planning")

    def play(self, stage):
        getattr(self, f"_{stage}")()
        self.comparison.refresh_from_db()
        for area in AREAS:
            area.plant(self, stage)
        assert self.comparison.stage == stage

    def _planning(self):
        cast, by = self.cast, self.cast.coordinator
        values = zip("1122", ("7.699887", "7.71", "7.68", "7.72"), strict=True)
        measured = [StudyMeasurement(value, bottle) for bottle, value in values]
        material.enter_study(self.measurand, "homogeneity", measured, by=self.assistant)
        stock = bottles.create_bottles(self.comparison, ["1", "2"], by=by)
        bottles.allocate(stock[:1], self.part(cast.rival), by=by)
        link = invitations.invite("new@example.org", Role.COORDINATOR, self.comparison, by=by)
        self.ids |= {
            "comparison_id": self.comparison.pk,
            "measurand_id": self.measurand.pk,
            "participant_id": self.part(cast.rival).pk,
            "institute_id": cast.rival.institute_id,
            "group_id": cast.group.pk,
            "user_id": cast.rival.pk,
            "bottle_id": stock[0].pk,
            "invitation_id": invitations.pending().get().pk,
            "token": link.split("/")[-2],
        }

    def _registration(self):
        self.reach(Stage.REGISTRATION)

    def _measurement(self):
        self.reach(Stage.MEASUREMENT)
        rival = self.cast.rival
        part = self.part(rival)
        upload = drafts.Upload("planted-name.txt", f"planted-bytes {VALUE}".encode())
        draft = drafts.save_draft(part, PLANTED, add=[upload], by=rival)
        sent = submissions.send_draft(part, draft.revision, by=rival)
        drafts.save_draft(part, replace(PLANTED, comments=UNSENT), by=rival)
        correspondence.write(part, "We have sent our results.", by=rival)
        noted = deviations.add_deviation(part, description="Thawed.", by=self.cast.coordinator)
        self.ids |= {"attachment_id": sent.attachments.get().pk, "deviation_id": noted.pk}

    def _checking(self):
        self.reach(Stage.CHECKING)
        part, by = self.part(self.cast.rival), self.cast.coordinator
        corrections.ask_to_check(part, by=by)
        evaluations.exclude(part, self.measurand, reason="planted-exclusion", by=by)
        evaluations.include(part, self.measurand, reason="planted-exclusion", by=by)
        run = self.evaluate(adopt=False)  # the mean is 7.626107
        evaluations.adopt(run, reason="planted-adoption", by=by)
        self.ids["evaluation_id"] = run.pk

    def _draft_a(self):
        self.reach(Stage.DRAFT_A)

    def _draft_b(self):
        review.reach(self, Stage.DRAFT_B)

    def _final(self):
        review.reach(self, Stage.FINAL)

    def _abandoned(self):
        self.everyone_reports()
        stages.abandon(self.comparison, reason="The material went off.", by=self.cast.coordinator)


def world_at(stage, cast):
    def play():
        if stage == "planning":
            return World(cast)
        before = "measurement" if stage == "abandoned" else STAGES[STAGES.index(stage) - 1]
        world = world_at(before, cast)
        world.play(stage)
        return world

    world = replay.played(("world", stage), play)
    world.cast = cast
    return world
