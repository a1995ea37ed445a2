"""A comparison of each further pattern, with its own secrets planted.

To walk another pattern, subclass `Planted` and add it to `PLANTED`.
"""

import uuid
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from comparisons.actions import assigned_values, bottles, registration, roles, withdrawal
from comparisons.intake import ListedValue
from comparisons.intake.content import Content
from comparisons.models import AssignedValue, Role, Stage, Submission
from tests import circulation, own_standards, replay
from tests.blinding import table
from tests.cast import VALUES, person
from tests.reports import reviewing

STAGES = ("measurement", "checking", "draft_a", "final")
# Beside the usual ones: a second coordinator, of no institute, and one who withdraws in Checking.
ROLES = (*table.ROLES, "assistant", "leaver")
ORGANISERS = {"coordinator", "assistant", "chair"}


@dataclass(frozen=True)
class Secret:
    """`knows(role, stage)` says who finds it, on all of `routes` and perhaps on others."""

    text: str
    knows: Callable[[str, str], bool]
    routes: tuple[str, ...] = ()
    published: bool = False  # the final report has it, or may have


def organisers(role, stage):
    return stage != "measurement" and role in ORGANISERS


def unblinded(role, stage):
    return organisers(role, stage) or table.unblinded(role, stage)


class Planted:
    """It has a `story` in Planning. Each stage's method goes on from the stage before."""

    secrets: tuple[Secret, ...] = ()
    earlier_run = 0

    def __init__(self, story, leaver):
        self.story, self.cast = story, story.cast
        by, comparison = self.cast.coordinator, story.comparison
        self.assistant, self.leaver = person("assistant"), leaver
        roles.grant(self.assistant, Role.COORDINATOR, comparison, by=by)
        self.ids = defaultdict(int, version=1, label="A1", key="summary", token="x", rest="nowhere")
        self.ids |= dict.fromkeys(("attachment_id", "calculation_id", "issuing_id"), uuid.uuid4())
        self.ids |= {
            "comparison_id": comparison.pk,
            "measurand_id": story.measurand.pk,
            "participant_id": story.part(self.cast.rival).pk,
            "institute_id": self.cast.rival.institute_id,
            "group_id": self.cast.group.pk,
            "user_id": self.cast.rival.pk,
        }

    def person(self, role):
        return getattr(self, role, None) or getattr(self.cast, role, None)

    def measurement(self):
        """Everybody has reported."""
        raise NotImplementedError

    def change_what_is_hidden(self):
        """In the database: what Lab A and the coordinator do not know in Measurement."""
        raise NotImplementedError

    def checking(self):
        story = self.story.reach(Stage.CHECKING)
        method = story.comparison.pattern
        self.earlier_run = story.evaluate(method, adopt=False).pk  # it holds what is withdrawn
        withdrawal.withdraw(story.part(self.leaver), reason="A leak.", by=self.leaver)
        self.ids["evaluation_id"] = story.evaluate(method).pk

    def draft_a(self):
        reviewing.draft_a(self.story.reach(Stage.DRAFT_A))

    def final(self):
        self.ids["label"] = reviewing.approve(self.story, reviewing.draft_b(self.story)).label


def _of(owner, others):
    return lambda role, stage: role == owner or others(role, stage)


class OwnStandards(Planted):
    """The assistant enters every value."""

    LISTS = ("assigned_values", "api_assigned_values")
    secrets = (
        Secret("7.641873", _of("assistant", unblinded), LISTS, published=True),  # of Lab B
        Secret("0.0041739", _of("assistant", unblinded), LISTS, published=True),
        Secret("7.610291", _of("assistant", unblinded), LISTS, published=True),  # of Lab A
        Secret("7.698713", _of("assistant", organisers), LISTS),  # of Lab W
        Secret("7.648173", _of("assistant", organisers)),  # a slip, replaced before closing
        Secret("planted-reason", _of("assistant", organisers), ("assigned_values",)),
        Secret(VALUES["rival"], _of("rival", unblinded), ("submission",), published=True),
    )

    def __init__(self, story):
        super().__init__(story, person("leaver", "Lab W"))
        institute, by = self.leaver.institute, self.cast.coordinator
        registration.invite_institute(story.comparison, institute, agreed=True, by=by)

    def measurement(self):
        story, by = self.story.reach(Stage.MEASUREMENT), self.assistant
        story.send(self.leaver, "7.7", lock=True)
        story.everyone_reports()
        story.enter(
            story.listed("participant", "7.610291"),
            story.listed("rival", "7.648173"),
            story.listed("coordinator", "7.630517"),
            ListedValue("Pb", "7.698713", "0.004", **self.of_the_leaver()),
            by=by,
        )
        story.enter(story.listed("rival", "7.641873", "0.0041739"), reason="planted-reason", by=by)

    def change_what_is_hidden(self):
        AssignedValue.objects.update(value="0.5", uncertainty="3", reason="")


class OwnReference(OwnStandards):
    secrets = (
        *OwnStandards.secrets,
        Secret("7.777913", _of("assistant", organisers), OwnStandards.LISTS),  # of a spare sample
    )

    def __init__(self, cast):
        super().__init__(own_standards.OwnReference(cast, entered=False))
        self.ids["bottle_id"] = self.story.sample("C2").pk

    def of_the_leaver(self):
        story, by = self.story, self.cast.coordinator
        own = bottles.create_bottles(story.comparison, ["C5"], by=by)
        bottles.allocate(own, story.part(self.leaver), by=by)
        return {"sample": "C5"}

    def measurement(self):
        super().measurement()
        self.story.enter(self.story.listed("spare", "7.777913", "0.004"), by=self.assistant)

    def checking(self):
        super().checking()
        story = self.story
        said = story.part(self.cast.rival), [story.measurand], story.sample("C2")
        assigned_values.name_sample(*said, reason="planted-reason", by=self.assistant)


class ReferenceFunction(OwnStandards):
    def __init__(self, cast):
        super().__init__(own_standards.ReferenceFunction(cast, entered=False))

    def of_the_leaver(self):
        return {"institute": "Lab W"}


class _Travelling(circulation.Circulation):
    """Lab D, the only institute in the second loop, is the one that withdraws."""

    FIRST = {"Lab B": "0.5091873", "Lab C": "0.5130291", "Lab D": "0.1118713"}

    @property
    def reporters(self):
        gone = self.comparison.participants.filter(state="withdrawn").exists()
        return {
            role: user for role, user in super().reporters.items() if role != "fourth" or not gone
        }

    def measured(self, user):
        first, *later = super().measured(user).results
        first = replace(first, value=self.FIRST.get(str(user.institute), first.value))
        if user == self.cast.rival:
            first = replace(first, shared_uncertainty="0.0031739")
        return Content((first, *later))


class Circulation(Planted):
    """The coordinator is of the pilot laboratory."""

    secrets = (
        Secret("0.5091873", _of("rival", unblinded), ("submission",), published=True),
        Secret("0.0031739", _of("rival", unblinded), ("submission",), published=True),
        Secret("0.5130291", _of("coordinator", unblinded), published=True),
        Secret("0.1118713", _of("leaver", organisers)),
    )

    def __init__(self, cast):
        story = _Travelling(cast)
        super().__init__(story, story.fourth)
        loop = story.loops[0]
        self.ids |= {"loop_id": loop.pk, "artefact_id": loop.artefacts.first().pk}
        self.ids["slot_id"] = story.slots()[2].pk

    def measurement(self):
        self.story.reach(Stage.MEASUREMENT).everyone_reports()

    def change_what_is_hidden(self):
        sent = Submission.objects.filter(participant=self.story.part(self.cast.rival))
        stored = sent.get().stored_content
        stored["results"][0] |= {"value": "9", "shared_uncertainty": "0.001"}
        sent.update(stored_content=stored)


PLANTED = (OwnReference, ReferenceFunction, Circulation)


def planted_at(stage, kind, cast):
    def play():
        place = STAGES.index(stage)
        planted = planted_at(STAGES[place - 1], kind, cast) if place else kind(cast)
        getattr(planted, stage)()
        return planted

    return replay.played((kind, stage), play)
