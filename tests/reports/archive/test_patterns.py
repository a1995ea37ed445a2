"""Comparisons of the other patterns, from Draft A to an archive that anybody can check."""

import json
from copy import deepcopy
from dataclasses import replace
from datetime import timedelta

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse

from comparisons import access
from comparisons.access.evaluated import possible_parents
from comparisons.actions import artefacts, assigned_values, evaluations, handovers, withdrawal
from comparisons.actions.base import Refused
from comparisons.models import Publication, Stage
from estimators import evaluate
from reports.actions import earlier_values, writing
from reports.archive.packing import pack
from reports.archive.recomputation import recompute
from reports.archive.verification import verify
from reports.drafts.gathering import gather
from tests.circulation import Circulation
from tests.estimators.patterns import of_pattern
from tests.own_standards import OwnReference, ReferenceFunction
from tests.reports import reviewing
from tests.reports.archive.test_verify import resealed
from tests.reports.compose.sections import test_sections as bottles
from tests.reports.compose.sections.test_patterns import OF_BOTTLES
from tests.reports.reviewing import cells


def faults(archive):
    return [fault for check in verify(archive) for fault in check.faults]


def adopted(story, **options):
    story.reach(Stage.CHECKING).evaluate(story.comparison.pattern, options)
    return story.reach(Stage.DRAFT_A)


@pytest.mark.parametrize("kind", [Circulation, OwnReference, ReferenceFunction])
def test_each_pattern_reaches_a_final_report_in_every_format(kind, cast, visit):
    story = adopted(kind(cast))
    writing.add_claim(story.comparison, "Mass", "Steel weights", by=cast.coordinator)
    coordinator = visit(cast.coordinator)
    for page in ("working_copy", "arrangement", "claims"):
        assert coordinator.get(story.url(page)).status_code == 200
    final, public = reviewing.published(story), visit(None)
    assert story.comparison.stage == Stage.FINAL
    text = reviewing.report_text(public.get(final.get_absolute_url()))
    assert "KCRV of each" in text
    assert OF_BOTTLES.findall(text) == []
    starts = {"pdf": b"%PDF", "docx": b"PK", "pptx": b"PK", "xlsx": b"PK", "abstract": b"EX-K"}
    for name, start in starts.items():
        assert reviewing.downloaded(coordinator, final, name).startswith(start)
    for reader in (coordinator, public):
        assert faults(json.loads(reviewing.downloaded(reader, final, "archive"))) == []
    own = public.get(reverse("institute_history", args=[cast.coordinator.institute_id]))
    assert "Least CMC" in own.text
    assert ("Mass of Steel weights" in own.text) == (kind is Circulation)
    matrix = public.get(reverse("capabilities", args=[cast.group.pk]))
    assert ("Analyte group" in matrix.text) == (kind is not Circulation)

    assert not Publication.objects.exists()
    assert not possible_parents(cast.coordinator).exists()
    with pytest.raises(Refused, match="its own reference value"):
        earlier_values.add_earlier_value(story.measurand, "EX-K0", "1", "0.1", by=cast.coordinator)


def test_the_schedule_is_published_as_it_went_and_without_what_is_private(cast):
    story, by = Circulation(cast).reach(Stage.MEASUREMENT), cast.coordinator
    story.travel(to=1)
    slot = story.slots()[1]
    late = slot.starts_on + timedelta(2)
    handovers.confirm_receipt(slot, on=late, condition="A private scratch.", by=cast.participant)
    damaged = story.loops[0].artefacts.get(name="W2")
    artefacts.withdraw_artefact(damaged, slot, reason="It fell.", replacement=("W4", ""), by=by)
    handovers.dispatch(slot, on=slot.ends_on, tracking="TRACK-99", by=cast.participant)
    story.everyone_reports()
    gone = story.measured(story.fourth).results[0].value
    withdrawal.withdraw(story.part(story.fourth), reason=f"Our {gone} is off.", by=story.fourth)
    story.reach(Stage.CHECKING)
    pilot = story.part(by)
    evaluations.exclude(pilot, story.measurand, which="W1, visit 2", reason="Dusty.", by=by)
    reviewing.draft_a(adopted(story))
    story.fourth = cast.rival  # Lab D has no more say
    final = reviewing.approve(story, reviewing.draft_b(story))
    archive = pack(AnonymousUser(), final).decode()
    private = ("private scratch", "TRACK-99", "Street of", "Carnet", f'"{gone}"', "is off")
    assert [text for text in private if text in archive] == []
    assert faults(json.loads(archive)) == []
    report = final.document
    assert [(row[0], row[2]) for row in cells(report, "schedule-table")] == [
        *[("Lab C", "W1, W2"), ("Lab A", "W1, W2"), ("Lab B", "W1, W4"), ("Lab C", "W1, W4")],
        *[("Lab C", "W3"), ("Lab D", "W3"), ("Lab C", "W3")],
    ]
    assert cells(report, "schedule-table")[1][4].startswith(f"{late.day}\u00a0")
    assert cells(report, "protocol-table")[0][0] == "Reporting period after the last slot"
    remarks = {row[0]: row[-1] for row in cells(report, "artefacts-table")}
    assert (remarks["W2"], remarks["W4"]) == ("Replaced by W4: It fell.", "Replaced W2.")
    reported = report.every_table()["mass--reported"].rows
    assert [row[0].text[0].text for row in reported if row[0].marks] == ["Lab C (W1, 2)"]


@pytest.mark.parametrize("unstable", [("W3",), ("W2", "W3")])
def test_artefacts_with_no_included_result_are_set_aside_up_to_the_archive(unstable, cast, visit):
    story, by = Circulation(cast).reach(Stage.CHECKING), cast.coordinator
    for each in access.results(by, story.comparison):
        if each.reported.artefact in unstable:
            which = each.reported.which
            evaluations.exclude(
                each.participant, story.measurand, which=which, reason="Rust.", by=by
            )
    final, client = reviewing.published(adopted(story, undetermined="set-aside")), visit(by)
    text = reviewing.report_text(client.get(final.get_absolute_url()))
    assert "The artefact W3 is set aside" in text
    assert f"includes {12 - 4 * len(unstable)} of the 11 results" in text
    assert len(cells(final.document, "mass--reported")) == 11
    # Lab D has measured nothing else.
    means = [row[0] for row in cells(final.document, "mass--doe-laboratories")]
    assert means == ["Lab A", "Lab B", "Lab C"]
    own = [story.comparison.pk, final.label, story.fourth.institute_id]
    assert reverse("institute_report", args=own) not in client.get(final.get_absolute_url()).text
    assert reviewing.downloaded(client, final, "xlsx").startswith(b"PK")
    archive = json.loads(reviewing.downloaded(client, final, "archive"))
    assert faults(archive) == []


def test_a_corrected_date_is_a_correction_of_that_result_alone(cast):
    story = adopted(Circulation(cast))
    before, sent = gather(cast.coordinator, story.comparison), story.measured(cast.participant)
    first, second = sent.results
    later = replace(second, measured_from=story.slots()[1].ends_on.isoformat())
    reviewing.correct(story, cast.participant, replace(sent, results=(later, first)))
    after = gather(cast.coordinator, story.comparison)
    assert after.numbers_digest() != before.numbers_digest()
    rows = cells(bottles.document(after), "corrections-table")
    assert [row[1] for row in rows] == ["Mass (mg), W2, visit 1"] * 2
    assert [row[-2] for row in rows] == [second.measured_from, later.measured_from]


def test_a_sample_is_named_and_so_is_a_late_change_of_its_value(cast):
    story = OwnReference(cast).reach(Stage.CHECKING)
    story.enter(story.listed("rival", "7.6500"), reason="Weighed again.")
    table = reviewing.draft_a(adopted(story)).document.every_table()["pb--reported"]
    assert [row[1].text[0].text for row in table.rows if row[0].marks] == ["C3", "C2"]
    assert "supplied KCRVs, and may have known them" in table.notes[0].text[0].text
    assert "entered or corrected its KCRV after reporting closed" in table.notes[1].text[0].text


@pytest.mark.parametrize(
    ("kind", "field", "forged"),
    [
        (Circulation, "measured_from", "2020-01-01"),
        (Circulation, "shared_uncertainty", "0.0031"),
        (OwnReference, "reference_value", "7.6103"),
        (ReferenceFunction, "response", "0.99713"),
    ],
)
def test_the_evaluation_must_have_used_what_the_report_states(kind, field, forged, cast):
    archive = json.loads(pack(cast.participant, reviewing.draft_a(adopted(kind(cast)))))
    result = archive["report"]["facts"]["participants"][0]["results"][0]
    result.get("assigned", result["reported"])[field] = forged
    found = faults(json.loads(resealed(archive)))
    assert any("Lab A" in each and "did not use the result as reported" in each for each in found)


def _far_apart(drawn):
    """Artefacts of 1 kg and 2 kg, in µg."""
    level = 1e9 * (1 + (drawn.artefact == "R1"))
    return replace(drawn, value=level + drawn.value, time=2024 + drawn.time)


@pytest.mark.parametrize(
    ("method", "place", "uncertainty"),
    [
        ("circulation", ("results", 0, "reference_value"), "reference_uncertainty"),
        ("circulation", ("results", 3, "reference_value"), "reference_uncertainty"),
        ("circulation", ("results", 0, "doe"), "reference_uncertainty"),
        ("circulation", ("details", "artefacts", 0, "value"), "standard_uncertainty"),
        ("circulation", ("details", "artefacts", 1, "slope"), "slope_uncertainty"),
        ("circulation", ("details", "artefacts", 1, "time"), "slope_uncertainty"),
        ("circulation", ("details", "laboratories", 0, "doe"), "doe_expanded"),
        ("own-reference", ("results", 2, "doe_expanded"), "reference_uncertainty"),
        ("reference-function", ("results", 2, "reference_value"), "reference_uncertainty"),
        ("reference-function", ("details", "coefficients", 1, "value"), "standard_uncertainty"),
    ],
)
def test_last_bits_may_differ_but_not_a_hundredth_of_u(method, place, uncertainty):
    results, options = of_pattern(method), {}
    if method == "circulation":
        results, options = list(map(_far_apart, results)), {"drift": "linear"}
    stored = evaluate(results, method, **options).to_dict()

    def moved(share):
        part = forged = deepcopy(stored)
        for key in place[:-1]:
            part = part[key]
        part[place[-1]] += share * part[uncertainty]
        return recompute(forged).faults

    assert moved(2e-7) == ()
    (fault,) = moved(0.01)
    assert f"{place[-1]}: the archive has" in fault


@pytest.mark.parametrize(
    "method",
    ["correlated-mean", "power-moderated-mean", "cut-off-weighted-mean", "monte-carlo-median"],
)
def test_the_further_methods_for_one_value_are_published_and_verify(method, story, cast):
    story.reach(Stage.CHECKING).evaluate(method, {"correlations": "Lab A, Lab B, 0.3"})
    final = reviewing.published(story.reach(Stage.DRAFT_A))
    assert cells(final.document, "pb--correlations") == [["Lab A and Lab B", "0.3"]]
    archive = json.loads(pack(cast.participant, final))
    assert faults(archive) == []
    reference = archive["report"]["facts"]["measurands"][0]["adopted"]["reference"]
    reference["value"] += 0.2 * reference["standard_uncertainty"]
    assert any("reference › value" in each for each in faults(json.loads(resealed(archive))))


def test_the_report_says_where_the_coordinator_chose_the_sample(cast, visit):
    story = OwnReference(cast).reach(Stage.CHECKING)
    part, sample = story.part(cast.rival), story.sample("C1")
    assigned_values.name_sample(
        part, [story.measurand], sample, reason="Mail.", by=cast.coordinator
    )
    final = reviewing.published(adopted(story))
    text = reviewing.report_text(visit(None).get(final.get_absolute_url()))
    assert "stated after reporting closed which sample was measured" in text
    assert faults(json.loads(reviewing.downloaded(visit(None), final, "archive"))) == []
