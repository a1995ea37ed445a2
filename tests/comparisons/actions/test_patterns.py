from dataclasses import replace

import pytest

from comparisons.actions import Refused, artefacts, bottles, material, planning, protocols
from comparisons.intake.kinds.measurands import read_measurands
from comparisons.models import Comparison, Loop, Measurand, Stage
from tests.cast import Story
from tests.circulation import circulation_at

Pattern = Comparison.Pattern
OTHERS = [Pattern.CIRCULATION, Pattern.OWN_REFERENCE, Pattern.REFERENCE_FUNCTION]


@pytest.fixture
def details(cast):
    return planning.Details("EX-K7", "Invented", [cast.group])


@pytest.mark.parametrize("pattern", OTHERS)
def test_only_bottles_have_a_follow_up_or_a_pilot_study(cast, details, pattern):
    for more, field in (({"kind": "follow_up"}, "kind"), ({"pilot_code": "P7"}, "pilot_code")):
        with pytest.raises(Refused, match="needs bottles of one material") as refusal:
            planning.create_comparison(replace(details, pattern=pattern, **more), by=cast.chair)
        assert refusal.value.field == field


def test_the_pattern_changes_until_something_depends_on_it(cast, details):
    by = cast.coordinator
    comparison = planning.create_comparison(details, by=by)
    protocols.draft_protocol(comparison, material="Soil.", dry_mass_procedure="Dry it.", by=by)
    stock = bottles.create_bottles(comparison, ["1"], by=by)
    circulation = replace(details, pattern=Pattern.CIRCULATION, pilot_laboratory=by.institute)
    with pytest.raises(Refused, match="bottles have been entered"):
        planning.change_details(comparison, circulation, by=by)
    bottles.remove_bottles(stock, by=by)
    planning.change_details(comparison, circulation, by=by)
    draft = comparison.protocols.get()
    assert (draft.dry_mass_procedure, draft.planned_method) == ("", "circulation")
    assert comparison.participants.get().institute == by.institute

    loop = artefacts.save_loop(Loop(comparison=comparison), name="Loop 1", by=by)
    with pytest.raises(Refused, match="loops of artefacts have been entered"):
        planning.change_details(comparison, details, by=by)
    artefacts.remove_loop(loop, by=by)
    planning.change_details(comparison, details, by=by)
    assert protocols.publish_protocol(comparison, by=by).planned_method == "decision-tree"
    with pytest.raises(Refused, match="once the protocol has been published"):
        planning.change_details(comparison, circulation, by=by)


def test_a_copy_of_another_pattern_drops_the_terms_of_bottles(cast, story, details):
    story.amend(bottles_are_weighed=True, minimum_replicates=3)
    gases = replace(details, pattern=Pattern.REFERENCE_FUNCTION)
    copy = planning.copy_comparison(story.comparison, gases, by=cast.coordinator).protocols.get()
    assert (copy.bottles_are_weighed, copy.minimum_replicates) == (False, 3)
    assert copy.planned_method == "reference-function"


def test_standards_that_are_sent_in_have_no_bottles_and_can_still_be_measured(cast):
    story, by = Story(cast, pattern=Pattern.REFERENCE_FUNCTION), cast.coordinator
    with pytest.raises(Refused, match="no bottles"):
        bottles.create_bottles(story.comparison, ["1"], by=by)
    with pytest.raises(Refused, match="no bottles or material"):
        material.enter_study(story.measurand, "stability", statement="None.", by=by)
    with pytest.raises(Refused, match="no travelling standards"):
        artefacts.save_loop(Loop(comparison=story.comparison), name="Loop 1", by=by)
    assert story.reach(Stage.MEASUREMENT).send(cast.rival).late is False


def test_the_pilot_is_fixed_once_the_artefacts_travel(cast):
    story = circulation_at(Stage.MEASUREMENT, cast)
    story.travel(to=0)
    other = planning.Details(
        "EX-K2", "Mass", [cast.group], pattern="circulation", pilot_laboratory=cast.rival.institute
    )
    with pytest.raises(Refused, match="pilot laboratory is fixed"):
        planning.change_details(story.comparison, other, by=cast.coordinator)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Wavelength (nm)", "400"), ("Nominal", "400"), ("Wavelength / µm", "0.400")],
)
def test_a_table_of_measurands_gives_nominal_values(cast, details, heading, cell):
    spectral = replace(details, pattern=Pattern.CIRCULATION, nominal_quantity="Wavelength (nm)")
    comparison = planning.create_comparison(spectral, by=cast.coordinator)
    table = f"Measurand;Unit;{heading}\nR at 400;A/W;{cell}"
    rows = read_measurands(table, nominal_quantity=comparison.nominal_quantity).rows
    planning.add_measurands(comparison, rows, by=cast.coordinator)
    assert comparison.measurands.get().nominal == "400"


def test_a_nominal_value_needs_its_quantity(cast, story):
    new = Measurand(comparison=story.comparison)
    with pytest.raises(Refused, match="nominal quantity"):
        planning.save_measurand(new, name="Cd", unit="g", nominal="1", by=cast.coordinator)
