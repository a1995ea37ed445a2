from dataclasses import replace
from datetime import timedelta

import pytest

from comparisons.actions import bottles, correspondence, deadlines, withdrawal
from comparisons.intake import StudyMeasurement, to_result
from comparisons.intake.content import BudgetLine, MoistureWeighing, Question, Replicate
from comparisons.models import Stage
from estimators import evaluate
from reports.actions import approval
from reports.compose import facts as f
from reports.compose.cmc_support import support
from reports.compose.composition import Composition
from reports.document import plain
from reports.render.workbook import render_workbook
from tests.cast import result
from tests.estimators.tables import ONE_VALUE
from tests.reports import reviewing
from tests.reports.reviewing import cells

VALUES = ("0.9910", "0.9925", "0.9921", "0.9934", "0.9902", "0.9919")


def facts(method="mean", first=None, **options):
    """Six laboratories. `first` holds more about the first of them."""
    participants = [
        f.Participant(n, f"Lab {n}", results=(f.Result(result(value, "0.0010")),))
        for n, value in enumerate(VALUES, 1)
    ]
    participants[0] = replace(participants[0], **first or {})
    results = [to_result(each.results[0].reported, each.acronym) for each in participants]
    adopted = evaluate(results, method, seed=1, **options).to_dict()
    measurand = f.Measurand("Pb", "mg/kg", adopted=adopted, reason="As planned.")
    details = {"measurands": (measurand,), "participants": tuple(participants)}
    return f.Facts("EX-K1", "Lead", "Key comparison", f.Protocol(1), groups=("WG",), **details)


def document(given, **written):
    composition = Composition(given, written)
    assert composition.problems == []
    return composition.document("Draft A", "A1", "today")


@pytest.mark.parametrize("method", ONE_VALUE)
def test_every_method_makes_a_report(method):
    given = {"value": 0.992, "standard_uncertainty": 0.0001} if method == "given" else {}
    limit = f.Result(replace(result("0.995", ""), less_than=True))
    made = facts(method, {"results": (limit,)}, **given)
    report = document(made)
    assert len(cells(report, "pb--reported")) == len(VALUES)
    assert len(support(made, report)["institutes"]) == len(VALUES)
    assert render_workbook(report).startswith(b"PK")


def test_an_empty_section_is_left_out_until_it_has_prose():
    assert {"material", "methods"}.isdisjoint(document(facts()).numbers())
    numbers = document(facts(), stability="Stable.", summary="See {{see: stability}}.").numbers()
    assert (numbers["material"], numbers["stability"]) == ("2", "2.1")


def test_a_reference_to_a_table_follows_its_number():
    added = "Table: Steps\n\n|Step|\n|-|\n|Dry|"
    for written, number in (({}, 2), ({"introduction": added}, 3)):
        report = document(facts(), summary="{{see: pb--reported}}", **written)
        assert plain(report.sections[0].blocks[0].text) == f"Table\u00a0{number}"


def test_methods_material_and_procedures_are_filled_from_the_data():
    budget = (BudgetLine("Blank", "0.3"), BudgetLine("Calibrant", "-0.4"))
    reported = result(VALUES[0], technique="IDMS", budget=budget, replicates=(Replicate("0.9900"),))
    first = {
        "results": (f.Result(reported), f.Result(result("3.0", measurand="Cd", information=True))),
        "moisture": (MoistureWeighing("3.0", "2.98", "1.0"),),
        "answers": {"Current": "100"},
        "bottles": (
            f.Bottle("007", "2024-01-05", mass_changes=(f.MassChange("in bag", 100, 100.05),)),
        ),
    }
    made = facts(first=first)
    measured = [StudyMeasurement(str(1 + n % 3), str(n // 2), days=str(n)) for n in range(6)]
    studies = tuple(
        f.Study(kind, measurements=tuple(measured)) for kind in ("homogeneity", "stability")
    )
    made = replace(
        made,
        protocol=f.Protocol(1, questions=(Question("Current", "number", unit="mA"),)),
        measurands=(replace(made.measurands[0], studies=studies),),
    )
    report = document(made)
    assert f.Facts.from_dict(made.to_dict()) == made
    assert cells(report, "uncertainty-sources-table") == [
        ["Lab 1", "Calibrant (64\u00a0%); Blank (36\u00a0%)"]
    ]
    assert cells(report, "techniques-table") == [["IDMS", "1", "Lab 1"]]
    assert cells(report, "moisture")[0][:2] == ["Lab 1", "1.00"]
    assert cells(report, "mass-changes") == [["007 (Lab 1)", "0.0500", "yes"]]
    assert cells(report, "answers-1-current")[:2] == [["Lab 1", "100"], ["Lab 2", "not answered"]]
    assert cells(report, "procedure-1-1-replicates") == [["1", "0.9900"]]
    assert cells(report, "other-values-table")[0][:3] == ["Lab 1", "Cd", "3.0"]
    assert {"pb--homogeneity-x", "pb--stability-x-plot"} <= report.numbers().keys()


def test_measurands_with_like_names_get_keys_of_their_own():
    made = facts()
    twins = tuple(replace(made.measurands[0], name=name) for name in ("Pb", "Pb²⁺", "Pb⁺", "†"))
    report = document(replace(made, measurands=twins))
    keys = [part.key for part in (*report.walk(), *report.tables(), *report.figures())]
    assert len(keys) == len(set(keys))


def test_a_pilot_study_on_its_own_supports_no_claim():
    titles = {section.title for section in document(replace(facts(), supports_cmc=False)).walk()}
    assert "Compatibility" in titles
    assert {"How far the light shines", "Least supported CMC"}.isdisjoint(titles)


def test_a_parallel_pilot_study_is_in_draft_a_only(cast):
    story = reviewing.with_pilot_study(cast)
    reviewing.write(story, "pilot-study", "Lab Z found 7.123987.")
    first = reviewing.draft_a(story)
    assert [row[2] for row in cells(first.document, "pilot-table")] == ["7.456987", "7.123987"]
    assert [row[0] for row in cells(first.document, "pb--doe")] == ["Lab A", "Lab C", "Lab B"]
    approval.decide_to_go_on(first, reason="No answer.", by=cast.chair)
    content = str(reviewing.draft_b(story).content)
    assert [text for text in ("7.456987", "7.123987", "Lab Z") if text in content] == []


def test_a_report_holds_no_address_message_or_withdrawn_result(story, cast):
    story.reach(Stage.MEASUREMENT)
    story.comparison.participants.update(address="1 Hidden Lane", contact="Hidden Contact")
    correspondence.write(story.part(cast.participant), "Hidden message.", by=cast.participant)
    story.send(cast.rival, "7.654321")
    withdrawal.withdraw(story.part(cast.rival), reason="7.654321 is wrong.", by=cast.rival)
    version = reviewing.draft_a(reviewing.evaluated(story))
    assert cells(version.document, "withdrawals-table")[0][0] == "Lab B"
    assert [text for text in ("Hidden", "7.654321", "@") if text in str(version.content)] == []


def test_the_timeline_keeps_the_order_of_the_process_within_a_day(story, cast):
    by, later = cast.coordinator, story.comparison.deadline + timedelta(days=5)
    deadlines.set_deadline(
        story.reach(Stage.MEASUREMENT).comparison, later, reason="Customs.", by=by
    )
    stock = bottles.create_bottles(story.comparison, ["1"], by=by)
    bottles.allocate(stock, story.part(cast.rival), by=by)
    bottles.dispatch(stock, on=story.comparison.today, by=by)
    timeline = cells(reviewing.draft_a(reviewing.evaluated(story)).document, "timeline-table")
    assert [" ".join(row[1].split()[:2]) for row in timeline] == [
        *("Comparison authorised", "Call for", "First bottles", "Deadline moved"),
        *("Reporting closed", "Results disclosed", "Reporting deadline"),
    ]


def test_a_dark_uncertainty_of_zero_stars_no_result():
    far = {"results": (f.Result(result("0.999", "0.0010"), "Far off."),)}
    made = facts(first=far)
    rows = [to_result(r.reported, p.acronym, not r.exclusion) for p, r in made.results("nominated")]
    wide = [replace(row, standard_uncertainty=0.002) for row in rows]
    adopted = evaluate(wide, "dersimonian-laird", doe="as-needed").to_dict()
    assert (adopted["dark_uncertainty"]["value"], adopted["results"][0]["consistent"]) == (0, False)
    report = document(replace(made, measurands=(replace(made.measurands[0], adopted=adopted),)))
    (table,) = [each for each in report.tables() if each.key == "pb--doe"]
    assert "*" not in [note.mark for note in table.notes]
    assert not any("√" in column.label for column in table.columns)


def test_the_summary_names_results_that_agree_only_with_dark_uncertainty():
    far = {"results": (f.Result(result("0.9880", "0.0010")),)}
    summary = document(facts("dersimonian-laird", far)).sections[0].blocks[0]
    assert "only if the dark uncertainty is counted" in plain(summary.text)
