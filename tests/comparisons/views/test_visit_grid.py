"""Reporting in a circulation, through the grid, an upload and the API."""

import re
from dataclasses import replace
from datetime import timedelta
from html import unescape

import pytest
from django.conf import settings
from django.http import QueryDict

from comparisons import access, clock
from comparisons.actions import drafts
from comparisons.forms import visit_grid
from comparisons.forms.submissions import ReportingForm
from comparisons.intake.content import Asked, AskedMeasurand, BudgetLine, Content, Place, Visit
from comparisons.models import Stage
from comparisons.status import board
from comparisons.status.asked import asked_of
from comparisons.status.deadlines import deadline_of
from tests.circulation import Circulation
from tests.keycomp.api.test_api import Program


@pytest.fixture
def story(cast):
    story = Circulation(cast).reach(Stage.MEASUREMENT)
    story.travel(to=1)
    return story


def as_shown(page):
    """What a browser would send back."""
    inputs = re.findall(r'<input type="(?:text|date|number|hidden)"[^>]*>', page.text)
    named = (dict(re.findall(r'(\w+)="([^"]*)"', each)) for each in inputs)
    return {each["name"]: unescape(each.get("value", "")) for each in named}


def cells(which, **typed):
    prefix = visit_grid.prefix_of(Place("Mass", "key", which))
    return {f"{prefix}-{name}": text for name, text in typed.items()}


def dated(slot):
    return {f"stay-{slot.pk}-measured_from": slot.received_on.isoformat()}


def test_the_pilot_types_a_second_visit_and_the_first_stays_as_it_was(story, cast, visit):
    first, second = story.measured(cast.coordinator).results
    typed_as = {"as_typed": {"value": "513 µg"}, "budget": (BudgetLine("Air", "0.005"),)}
    earlier = (
        replace(first, technique="By\nsubstitution", **typed_as),
        replace(
            second, technique="By\nsubstitution", measured_to=story.slots()[0].ends_on.isoformat()
        ),
    )
    story.send(cast.coordinator, Content(earlier))
    story.travel()
    pilot, address = visit(cast.coordinator), story.url_of(cast.coordinator, "report")
    typed = cells("W1, visit 2", value="0,5150", expanded_uncertainty="0,010", coverage_factor="2")
    typed |= cells("W1, visit 2", shared_uncertainty="3 µg") | dated(story.slots()[-1])
    review = pilot.post(address, as_shown(pilot.get(address)) | typed, follow=True)

    *kept, new = review.context["content"].results
    assert tuple(kept) == earlier
    assert (new.which, new.value, new.shared_uncertainty) == ("W1, visit 2", "0.5150", "0.003")
    assert (new.measured_from, new.technique) == (
        str(story.slots()[-1].received_on),
        "By\nsubstitution",
    )
    assert "W2, visit 2: you report no result for Mass." in review.context["warnings"]
    assert not {"reason", "lock"} & review.context["form"].fields.keys()

    changed = as_shown(pilot.get(address)) | cells("W1, visit 1", value="0.5")
    review = pilot.post(address, changed, follow=True)
    assert review.context["content"].results[0].budget == earlier[0].budget
    assert review.context["form"].fields["reason"].required
    assert "results of W1, visit 1, after the artefact has come back" in review.text


def test_the_board_and_the_agenda_know_of_a_visit_that_waits(story, cast, visit):
    story.send(cast.coordinator, story.measured(cast.coordinator))
    story.travel()
    pilot, chair = visit(cast.coordinator), visit(cast.chair)
    assert "Not reported: W1, visit 2; W2, visit 2" in chair.get(story.url("board")).text
    assert "Report your results" in pilot.get("/").text
    with clock.at(deadline_of(story.part(cast.coordinator)).at + timedelta(days=1)):
        rows = board.rows(cast.chair, story.comparison)
        assert "Lab C" in [str(row.participant) for row in rows if row.overdue]
    story.send(cast.coordinator, story.measured(cast.coordinator))
    assert "Not reported: " not in chair.get(story.url("board")).text
    assert "Report your results" not in pilot.get("/").text


def test_faults_are_shown_at_their_cells_and_nothing_typed_is_lost(story, cast, visit):
    client, address = visit(cast.participant), story.url_of(cast.participant, "report")
    typed = cells("W1, visit 1", value='"><b>', standard_uncertainty="0.1")
    typed |= cells("W2, visit 1", value="1", standard_uncertainty="0.1", shared_uncertainty="0.2")
    page = client.post(address, typed)
    assert typed.items() <= as_shown(page).items()
    assert page.text.count("Give the date of the measurement.") == 1
    assert page.text.count('-errors"') == 4  # two cells, and their two messages
    assert "cannot be larger than u" in page.text
    assert '"><b>' not in page.text
    assert access.draft(cast.participant, story.part(cast.participant)) is None
    assert not re.search(
        "(?i)bottle|moisture|sample|impurit", page.text[page.text.index("<main") :]
    )


def test_a_value_for_a_visit_that_has_gone_is_not_dropped_in_silence(story, cast, visit):
    typed = cells("W1, visit 1", value="1", standard_uncertainty="0.1") | dated(story.slots()[1])
    typed |= cells("W7, visit 1", value="0.777")
    page = visit(cast.participant).post(story.url_of(cast.participant, "report"), typed)
    assert "no longer a row for “0.777”" in page.text


def test_a_draft_for_a_visit_that_has_gone_can_be_mended(story, cast, visit):
    first, second = story.measured(cast.participant).results
    draft = Content((first, replace(second, artefact="W7")))
    drafts.save_draft(story.part(cast.participant), draft, by=cast.participant)
    client, address = visit(cast.participant), story.url_of(cast.participant, "report")
    assert "“W7”" in client.get(story.url_of(cast.participant, "review_draft")).context["blocked"]
    emptied = cells("W7, visit 1", **dict.fromkeys(visit_grid.CELLS, ""))
    review = client.post(address, as_shown(client.get(address)) | emptied, follow=True)
    assert review.context["content"].results == (first,)


def test_the_largest_grid_can_be_posted():
    fields = visit_grid.MOST_ROWS * len(visit_grid.CELLS)
    assert fields + 1000 < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
    measurands = tuple(AskedMeasurand(f"{400 + 20 * n} nm", "A/W") for n in range(20))
    visits = tuple(
        Visit(name, n, f"2026-0{n}-01", f"2026-0{n}-20", received=True, slot=n)
        for name in "ABC"
        for n in range(1, 6)
    )
    asked = Asked("EX", "Detectors", "Lab C", measurands, pattern="circulation", visits=visits)
    data = QueryDict(mutable=True)
    for n, row in enumerate(ReportingForm(None, None, asked=asked, start=None).grid.rows):
        data.update({f"{row.prefix}-value": f"{n}.5", f"{row.prefix}-standard_uncertainty": "0.1"})
        data[f"stay-{row.visit.slot}-measured_from"] = row.visit.first_day
    form = ReportingForm(data, {}, asked=asked, start=None)
    assert form.is_valid()
    last = form.content.nominated[Place("780 nm", "key", "C, visit 5")]
    assert (len(form.content.nominated), last.value, last.measured_from) == (
        300,
        "299.5",
        "2026-05-01",
    )


@pytest.mark.parametrize(
    ("pattern", "label", "absent"),
    [
        ("own-reference", "Samples", {"impurities", "artefact", "shared_uncertainty"}),
        ("reference-function", "Your standard", {"impurities", "sample_mass", "artefact"}),
        ("one-value", "Bottles used", {"artefact", "visit", "shared_uncertainty"}),
    ],
)
def test_the_form_asks_only_for_what_the_pattern_has(pattern, label, absent):
    asked = Asked("EX", "Gases", "Lab C", (AskedMeasurand("O₂", "%"),), pattern=pattern)
    (part,) = ReportingForm(None, None, asked=asked, start=None).nominated
    assert part.fields["bottles"].label == label
    assert absent.isdisjoint(part.fields)


def test_a_program_sends_its_visits(story, cast):
    program = Program(cast.participant, story.url_of(cast.participant, "api_participant"))
    day = asked_of(story.part(cast.participant)).visits[0].first_day
    sent = {"measurand": "Mass", "value": "0.5160", "standard_uncertainty": "0.0050"}
    sent |= {"artefact": "w1", "measured_from": day, "shared_uncertainty": "0.0030"}
    for wrong in (
        {"artefact": "W3"},
        {"visit": 2},
        {"shared_uncertainty": 1},
        {"measured_from": ""},
    ):
        refusal = program.post("submissions/", {"results": [sent | wrong]}, expect=422)
        assert [each["field"] for each in refusal["faults"]] == [f"results.0.{next(iter(wrong))}"]
    program.post("submissions/", {"results": [sent, sent]}, expect=409)
    receipt = program.post("submissions/", {"results": [sent]})
    assert (
        receipt["content"]["results"][0].items()
        >= (sent | {"artefact": "W1", "visit": "1"}).items()
    )
    assert program.post("submissions/", receipt["content"], expect=200)["version"] == 1
