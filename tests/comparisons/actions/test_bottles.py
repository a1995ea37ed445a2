from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, clock
from comparisons.actions import bottles, material, weighings
from comparisons.intake import StudyMeasurement
from comparisons.models import Bottle, Occasion, Stage
from comparisons.status.deadlines import deadline_of
from tests.database import refused


@pytest.fixture
def stock(story, cast):
    story.reach(Stage.MEASUREMENT)
    numbers = [f"{n:03}" for n in range(1, 13)]
    return bottles.create_bottles(story.comparison, numbers, by=cast.coordinator)


@pytest.fixture
def parcel(story, cast, stock):
    """Bottle 001, on its way to the rival."""
    bottles.allocate(stock[:1], story.part(cast.rival), by=cast.coordinator)
    bottles.dispatch(stock[:1], on=story.comparison.today, tracking="T1", by=cast.coordinator)
    return stock[:1]


def test_a_number_is_used_once_in_a_batch(story, cast, stock):
    with refused("already a bottle 012"):
        bottles.create_bottles(story.comparison, ["013", "012"], by=cast.coordinator)
    (other,) = bottles.create_bottles(story.comparison, ["012"], batch="b", by=cast.coordinator)
    assert str(other) == "b-012"


def test_allocating_to_all_spreads_bottles_over_the_filling_order(story, cast, stock):
    story.comparison.participants.update(bottles_wanted=2)
    assert bottles.allocate_to_all(story.comparison, by=cast.coordinator) == 6
    held = {
        str(each): [b.number for b in each.bottles.all()]
        for each in story.comparison.participants.all()
    }
    assert held == {"Lab A": ["001", "007"], "Lab B": ["003", "009"], "Lab C": ["005", "011"]}
    story.comparison.participants.update(bottles_wanted=5)
    with refused("9 bottles are needed, and 6 are in stock"):
        bottles.allocate_to_all(story.comparison, by=cast.coordinator)


def test_allocating_to_all_passes_over_bottles_that_a_study_has_used(story, cast, stock):
    measured = [StudyMeasurement("7.6", bottle.number) for bottle in stock[:9]]
    material.enter_study(story.measurand, "homogeneity", measured, by=cast.coordinator)
    bottles.allocate_to_all(story.comparison, by=cast.coordinator)
    assert list(story.comparison.bottles.exclude(participant=None)) == stock[9:]


def test_steps_out_of_order_are_refused(story, cast, stock, parcel):
    by, today = cast.coordinator, story.comparison.today
    with refused("Bottle 002 is in stock"):
        bottles.dispatch(stock[1:2], on=today, by=by)
    with refused("Bottle 001 is dispatched"):
        bottles.allocate(stock[:2], story.part(cast.participant), by=by)
    with refused("has not been confirmed"):
        weighings.weigh(parcel[0], Occasion.ARRIVAL, "300", by=cast.rival)
    with refused("was dispatched on"):
        bottles.confirm_receipt(parcel, on=today - timedelta(1), by=cast.rival)
    with refused("in the future"):
        bottles.confirm_receipt(parcel, on=today + timedelta(5), by=cast.rival)
    with refused("Only the people of Lab B", PermissionDenied):
        bottles.confirm_receipt(parcel, on=today, by=cast.participant)
    with refused("Only a coordinator", PermissionDenied):
        weighings.weigh(parcel[0], Occasion.DISPATCH_BAGGED, "300", by=cast.rival)


def test_a_replacement_restarts_the_measuring_period(story, cast, stock, parcel):
    story.amend(measuring_period=40, measuring_period_unit="days")
    today, rival = story.comparison.today, story.part(cast.rival)
    bottles.confirm_receipt(parcel, on=today, by=cast.rival)
    assert deadline_of(rival).at.date() == today + timedelta(40)
    bottles.report_trouble(parcel, lost=False, condition="Opened by customs.", by=cast.rival)
    bottles.replace(parcel[0], stock[1], by=cast.coordinator)
    with clock.at(clock.now() + timedelta(10)):
        bottles.confirm_receipt(stock[1:2], on=today + timedelta(10), by=cast.rival)
    assert deadline_of(rival).at.date() == today + timedelta(50)
    assert [each.description for each in rival.deviations.all()] == ["Bottle 001 was damaged."]
    with refused("has been replaced by 002"):
        bottles.replace(parcel[0], stock[2], by=cast.coordinator)


def test_thin_air_is_not_taken_for_a_change_in_mass(story, cast, parcel):
    """At 780 hPa a 300 g bottle reads 0.024 % more than at sea level."""
    bottle, air = parcel[0], {"temperature": "20", "humidity": "50"}
    sent = weighings.weigh(
        bottle, Occasion.DISPATCH_BAGGED, "300.000", pressure="1013.25", **air, by=cast.coordinator
    )
    assert sent.mass == pytest.approx(300 * (1 - 1.1993 / 8000) / (1 - 1.1993 / 1000), abs=1e-4)
    bottles.confirm_receipt(parcel, on=story.comparison.today, by=cast.rival)
    weighings.weigh(bottle, Occasion.ARRIVAL, "300.073", pressure="780", **air, by=cast.rival)
    assert bottle.mass_changes[0].percent == pytest.approx(0, abs=2e-4)
    assert not access.deviations(cast.coordinator, story.comparison)


def test_a_change_in_mass_alerts_the_coordinator_until_it_is_corrected(story, cast, parcel):
    weighings.weigh(parcel[0], Occasion.DISPATCH_BAGGED, "300.000", by=cast.coordinator)
    bottles.confirm_receipt(parcel, on=story.comparison.today, by=cast.rival)
    weighings.weigh(parcel[0], Occasion.ARRIVAL, "299.900", by=cast.rival)
    assert "Alarm" in cast.coordinator.notifications.last().subject
    assert "-0.033 %" in access.deviations(cast.coordinator, story.comparison).get().description
    weighings.weigh(parcel[0], Occasion.ARRIVAL, "299.940", by=cast.rival)  # exactly the limit
    assert not access.deviations(cast.coordinator, story.comparison)


def test_pressure_in_another_unit_is_caught(cast, parcel):
    with refused("hPa"):
        weighings.weigh(
            parcel[0],
            "dispatch_bagged",
            "300",
            pressure="101.3",
            temperature="20",
            by=cast.coordinator,
        )


def test_bottles_set_aside_can_be_put_back(cast, stock):
    bottles.set_aside(stock[:2], Bottle.State.STABILITY, by=cast.coordinator)
    with refused("is used for stability"):
        bottles.remove_bottles(stock[:1], by=cast.coordinator)
    bottles.set_aside(stock[:2], Bottle.State.IN_STOCK, by=cast.coordinator)
    bottles.remove_bottles(stock[:1], by=cast.coordinator)
    assert Bottle.objects.count() == 11


def test_the_blind_cannot_tell_values_that_end_at_the_same_digit_apart(story, cast, visit):
    """The step of the last digit, over the mean, would give the mean away."""
    story.reach(Stage.MEASUREMENT)
    client, steps = visit(cast.rival), [0, 1, 3, 2, 1, 1, 0, 2]

    def page_for(level):
        measured = [
            StudyMeasurement(f"{level + step / 100:.2f}", bottle=str(n // 2), days=str(10 * n))
            for n, step in enumerate(steps)
        ]
        for kind in ("homogeneity", "stability"):
            material.enter_study(story.measurand, kind, measured, by=cast.coordinator)
        return client.get(story.url("material")).text.partition("<h1>")[2]

    assert "≤ 0.3" in page_for(5.5)
    assert page_for(5.5) == page_for(5.2) == page_for(5.7)


def test_the_blind_see_the_same_studies_whatever_the_size_of_the_values(story, cast):
    story.reach(Stage.MEASUREMENT)

    def seen_after_entering(scale):
        values = [7.6, 7.7, 7.5, 7.9, 7.4, 7.65]
        measured = [
            StudyMeasurement(repr(value * scale), bottle=str(n // 2), days=str(n))
            for n, value in enumerate(values)
        ]
        for kind in ("homogeneity", "stability"):
            material.enter_study(story.measurand, kind, measured, factor="2", by=cast.coordinator)
        return [access.studies(user, story.comparison) for user in (cast.rival, cast.chair)]

    assert seen_after_entering(1) == seen_after_entering(1024)  # a power of two scales exactly
    blind, _ = access.studies(cast.rival, story.comparison)
    assert blind.relative
    assert {each["value"] for each in blind.measurements} == {""}
    assert (blind.analysis["relative_within_sd"], blind.analysis["f"]) == (0.03, None)  # of 0.0259
    assert not access.studies(cast.coordinator, story.comparison)[0].relative
    assert not access.studies(cast.rival, story.reach(Stage.DRAFT_A).comparison)[0].relative
    assert access.studies(cast.member, story.comparison)[0].relative
    assert access.studies(cast.outsider, story.comparison) == []
