"""What is generated uses the field's terms, and says only what is so."""

import re
from dataclasses import replace
from datetime import date

import pytest

from comparisons.actions import correspondence, imports, planning, submissions, takeovers
from comparisons.intake import LaboratoryResult, StudyMeasurement
from comparisons.intake.content import Impurity, Replicate
from comparisons.models import Comparison, Stage, User
from estimators import Result, evaluate
from estimators.methods.decision_tree import _warnings
from reports.actions import approval, issuing
from reports.compose import facts as f
from reports.compose.composition import ARRANGEMENT, Composition
from reports.compose.sections.part import period
from reports.document import Equation, Reference, plain
from reports.document.difference import lines_of
from reports.drafts.gathering import gather
from reports.drafts.working_copy import WorkingReport
from reports.exhibits.quantities import in_a_sentence, on_an_axis
from reports.exhibits.terms import GENERAL, terms_for
from tests.cast import content, result
from tests.comparisons.actions.test_takeovers import authorised, begun
from tests.estimators.tables import ONE_VALUE
from tests.reports import reviewing
from tests.reports.compose.sections.test_sections import VALUES, document, facts
from tests.reports.reviewing import cells

GIVEN = {"value": 0.992, "standard_uncertainty": 0.0001}


def words_of(report, key=""):
    sections = [each for top in report.walk() if key in ("", top.key) for each in top.walk()]
    lines = [line for each in sections for line in (each.title, *lines_of(each.blocks))]
    return "\n".join(dict.fromkeys(lines)).replace("\u00a0", " ")


def all_of(report):
    """With captions, notes, cells and what is written in the plots."""
    tables = [
        plain(text)
        for table in report.tables()
        for text in (
            table.caption,
            *(note.text for note in table.notes),
            *(column.heading for column in table.columns),
            *(cell.text for row in table.rows for cell in row),
        )
    ]
    plots = [
        text
        for figure in report.figures()
        for text in (plain(figure.caption), *(a["label"] for a in figure.description["layers"]))
    ]
    return "\n".join([words_of(report), *tables, *plots])


def with_measurands(made, **methods):
    """The same results under each name, evaluated by its method."""
    participants = tuple(
        replace(
            each,
            results=tuple(
                f.Result(replace(each.results[0].reported, measurand=name)) for name in methods
            ),
        )
        for each in made.participants
    )
    measurands = tuple(replace(facts(m).measurands[0], name=name) for name, m in methods.items())
    return replace(made, participants=participants, measurands=measurands)


def test_each_kind_of_comparison_has_its_terms():
    assert GENERAL not in [terms_for(kind.label) for kind in Comparison.Kind]


@pytest.mark.parametrize(
    ("kind", "used", "not_used"),
    [
        ("Key comparison", ["key comparison reference value (KCRV)", "DoE", "NMI"], ["SCRV"]),
        ("Supplementary comparison", ["reference value (SCRV)", "DoE"], ["KCRV", "key compar"]),
        ("Follow-up comparison", ["The reference value for Pb", "DoE"], ["KCRV", "SCRV"]),
        ("Pilot study", ["compatible"], ["KCRV", "DoE", "CMC", "consistent with"]),
    ],
)
def test_the_report_uses_the_terms_of_its_kind(kind, used, not_used):
    made = replace(facts("folded-power"), kind=kind, supports_cmc=kind != "Pilot study")
    said = all_of(document(made))
    assert [term for term in used if term not in said] == []
    assert [term for term in not_used if term in said] == []


def test_the_pages_use_them_too(story, cast, visit):
    comparison = reviewing.evaluated(story).comparison
    client = visit(cast.coordinator)
    assert "Key comparison reference values (KCRVs)" in client.get(comparison.url("results")).text
    page = client.get(comparison.url("measurand_results", story.measurand.pk)).text
    assert "How the KCRV was found" in page
    assert "Degrees of equivalence (DoEs)" in page


@pytest.mark.parametrize(
    ("name", "unit", "sentence", "axis"),
    [
        ("Pt", "mg/kg", "Pt", "Mass fraction of Pt"),
        ("Lead", "µg L⁻¹", "lead", "Mass concentration of lead"),
        ("Pb", "mBq", "Pb", "Pb"),
        ("Amount content of H⁺", "mol/kg", "the amount content of H⁺", "Amount content of H⁺"),
        ("Rockwell hardness", "HRC", "Rockwell hardness", "Rockwell hardness"),
        ("pH", "", "pH", "pH"),
    ],
)
def test_a_name_fits_a_sentence_and_an_axis(name, unit, sentence, axis):
    assert (in_a_sentence(name), on_an_axis(name, unit)) == (sentence, axis)


def test_the_conclusion_is_in_sentences():
    far = {"results": (f.Result(result("0.9800", "0.0010")),)}
    said = words_of(document(facts("median", far)), "conclusions")
    assert "Of the 6 results, 5 are consistent with the KCRV." in said
    assert said.endswith("The result of Lab 1 is not consistent.")


@pytest.mark.parametrize("method", ONE_VALUE)
def test_every_method_has_formulas_and_a_reference_and_leaves_no_residue(method):
    made = facts(method, sample_sd=3e-05, **GIVEN if method == "given" else {})
    report, composition = document(made), Composition(made, {})
    in_text = {
        b.key
        for s in report.walk()
        if s.key == "estimation"
        for b in s.blocks
        if isinstance(b, Equation)
    }
    cited = re.search(r"\[\d+\]", words_of(report, "estimation"))
    assert bool(in_text) == (method != "given")
    assert bool(cited and report.blocks(Reference)) == (
        method not in ("given", "cut-off-weighted-mean")
    )
    assert "= 0.00003 mg/kg" in words_of(report, "pb--reference-value")
    assert re.findall(r"[a-z]+_[a-z]{2}\w*|\de[−-]\d|\d\.\d{11}|None|nan\b", all_of(report)) == []
    # An author can reword each run of paragraphs, starting from what it says now.
    for key, element in composition.structure.elements.items():
        if not element.exhibit:
            reworded = document(made, **{key: composition.starting_text(key)})
            assert words_of(reworded) == words_of(report)


def test_the_exponent_of_the_folded_power_is_stated_even_if_it_is_the_usual_one():
    assert "The exponent is p = 0.35." in words_of(document(facts("folded-power")))


def test_a_method_is_stated_once_with_the_measurands_that_use_it():
    made = with_measurands(facts(), Pb="median", Cd="median", Hg="dersimonian-laird")
    report = document(made)
    said = [line for s in report.walk() if s.key == "estimation" for line in lines_of(s.blocks)]
    assert len(said) == len(set(said))
    assert sum(line.startswith("Pb and Cd. The KCRV is the median") for line in said) == 1
    assert [row[:2] for row in cells(report, "reference-values-table")] == [
        ["Pb", "Median"],
        ["Cd", "Median"],
        ["Hg", "DerSimonian-Laird"],
    ]
    assert "pb--reference" in report.every_table().keys() - report.numbers().keys()


def test_results_reference_values_and_does_cannot_be_hidden():
    made = with_measurands(facts(), Pb="mean", Cd="mean")
    structure = Composition(made, {}).structure
    hidden = {ARRANGEMENT: {"hidden": [*structure.generated, *structure.elements]}}
    report = Composition(made, hidden).document("", "", "")
    assert {each.key for each in report.tables()} == {
        *("pb--reported", "cd--reported", "reference-values-table", "pb--doe", "cd--doe")
    }
    assert {"pb--reference", "pb--cmc"} <= report.every_table().keys()


def test_absolute_and_relative_does_share_a_table():
    report = document(facts())
    both, relative = cells(report, "pb--doe"), cells(report, "pb--doe-relative")
    assert [row[5:7] for row in both] == [row[3:5] for row in relative]
    assert "pb--doe-relative-plot" in report.numbers()


def test_the_results_are_plotted_against_each_candidate_whose_formulas_are_given():
    made = facts("median")
    others = tuple(facts(method).measurands[0].adopted for method in ("mean", "weighted-mean"))
    made = replace(made, measurands=(replace(made.measurands[0], other_candidates=others),))
    report = document(made)
    plots = {each.key: each.description for each in report.figures()}
    (line,) = [a for a in plots["pb--candidate-mean-plot"]["layers"] if a["label"] == "Candidate"]
    assert line["y"][0] == pytest.approx(sum(map(float, VALUES)) / 6)
    assert "The candidate is the uncertainty-weighted mean" in words_of(report, "other-formulas")


def test_results_are_marked_by_technique():
    made = facts()
    participants = tuple(
        replace(each, results=(f.Result(replace(each.results[0].reported, technique=technique)),))
        for each, technique in zip(
            made.participants, ("IDMS", "idms", "INAA", "IDMS", "", "INAA"), strict=True
        )
    )
    report = document(replace(made, participants=participants))
    (plot,) = [each.description for each in report.figures() if each.key == "pb--techniques-plot"]
    marked = {a["label"]: len(a["x"]) for a in plot["layers"] if a["texts"]}
    assert marked == {"IDMS": 3, "INAA": 2, "Other, or not stated": 1}
    assert plot["y"]["title"] == "Mass fraction of Pb (mg/kg)"


def test_a_zoomed_plot_marks_and_names_what_it_cuts_off():
    report = document(facts("median", {"results": (f.Result(result("0.9000", "0.0010")),)}))
    (figure,) = [each for each in report.figures() if each.key == "pb--results-zoomed-plot"]
    (mark,) = [a for a in figure.description["layers"] if a["mark"] == "beyond-bottom"]
    low, high = figure.description["y"]["limits"]
    assert (mark["x"], low < mark["y"][0] < high) == ([0], True)
    assert "off the scale: Lab 1 (0.9000 mg/kg)." in plain(figure.caption)


def test_results_have_their_dates_their_standard_deviation_and_their_impurities():
    replicates = (Replicate("0.990", date="2024-01-30"), Replicate("0.992", date="2024-02-02"))
    impurities = (Impurity("Fe", "1.2e-3", "0.4e-3"), Impurity("Cu", "5", basis="limit"))
    reported = result(VALUES[0], "0.0010", replicates=replicates, impurities=impurities)
    report = document(facts(first={"results": (f.Result(reported),)}))
    row = [cell.replace("\u00a0", " ") for cell in cells(report, "pb--reported")[1]]
    assert row[-3:] == ["2", "0.0014", "30 Jan – 2 Feb 2024"]
    assert cells(report, "pb--reported-impurities") == [
        ["Cu", "Lab 1", "< 5", "–", "limit"],
        ["Fe", "Lab 1", "1.2 × 10⁻³", "0.4 × 10⁻³", "measured"],
    ]


@pytest.mark.parametrize(
    ("first", "last", "said"),
    [
        ("2023-12-27", "2023-12-29", "27–29 Dec 2023"),
        ("2023-12-27", "2024-12-29", "27 Dec 2023 – 29 Dec 2024"),
        ("", "2023-12-29", "29 Dec 2023"),
    ],
)
def test_a_period_names_its_month_and_year_once(first, last, said):
    assert period(first, last).replace("\u00a0", " ") == said


def test_nothing_is_claimed_that_the_facts_do_not_show():
    measured = [StudyMeasurement(str(n), name) for n, name in enumerate(["carboy", "64", "1"] * 2)]
    made = facts("given", **GIVEN)
    studied = replace(
        made.measurands[0], studies=(f.Study("homogeneity", "", "", tuple(measured)),)
    )
    said = all_of(document(replace(made, measurands=(studied,))))
    assert [text for text in ("filling", "one material", "has a share") if text in said] == []
    assert "the mean of the two central values" in words_of(document(facts("median")))


def test_the_protocol_is_an_appendix_unless_there_is_none():
    assert "protocol" not in document(facts()).numbers()
    asked = f.Protocol(2, "A soil.", "Shake it.", 5, bottles_are_weighed=True)
    report = document(replace(facts(), protocol=asked))
    assert report.numbers()["protocol"] == "Appendix A"
    assert "A soil.\nInstructions\nShake it." in words_of(report, "protocol")
    assert [row[0] for row in cells(report, "protocol-table")] == [
        "Least number of replicates",
        "Weighing of the bottles",
    ]


def test_the_day_of_an_import_is_no_reporting_date(cast):
    details = planning.Details("EX-K9", "Earlier", groups=[cast.group], source="A report.")
    rows = [LaboratoryResult(f"Lab {n}", result(value)) for n, value in enumerate(VALUES)]
    comparison = imports.import_comparison(details, rows, by=cast.chair)
    assert {each.reported_on for each in gather(cast.chair, comparison).participants} == {""}


def test_a_comparison_that_began_elsewhere_has_only_the_dates_that_were_stated(cast):
    comparison, by = begun(cast, Stage.DRAFT_A), cast.coordinator
    reported = {comparison.participants.first().pk: date(2023, 4, 2)}
    history = takeovers.History(Stage.DRAFT_A, {"closed_on": date(2023, 5, 1)}, reported)
    takeovers.state_history(comparison, history, by=by)
    gathered = gather(by, authorised(comparison, cast))
    assert gathered.timeline == (f.Milestone("2023-05-01", "Reporting closed"),)
    assert [each.reported_on for each in gathered.participants] == ["2023-04-02", ""]


def test_an_institute_whose_results_a_coordinator_entered_has_an_author(story, cast):
    User.objects.filter(pk=cast.rival.pk).update(name="Rival")
    part = story.reach(Stage.MEASUREMENT).part(cast.rival)
    story.send(cast.coordinator, lock=True)
    correspondence.write(part, "Our result comes by e-mail.", by=cast.rival)
    submissions.send(part, content("7.65"), reason="It came by e-mail.", by=cast.coordinator)
    authors = gather(cast.coordinator, story.reach(Stage.CHECKING).comparison).authors
    assert ("Rival", "Lab B") in [(each.name, each.institute) for each in authors]


@pytest.mark.parametrize("objects", [True, False])
def test_going_on_without_every_approval_leaves_a_trace_without_names(story, cast, objects):
    first = reviewing.draft_a(reviewing.evaluated(story))
    if objects:
        part = story.part(cast.rival)
        approval.give_verdict(first, part, approves=False, reason="Secret doubt.", by=cast.rival)

    def in_the_editor():
        return "review" in WorkingReport.cached(story.comparison, cast.coordinator).outline.entries

    assert not in_the_editor()
    approval.decide_to_go_on(first, reason="Secret ruling.", by=cast.chair)
    assert in_the_editor()
    draft_b = reviewing.unrendered(issuing.issue_draft_b(story.comparison, by=cast.coordinator))
    said = words_of(draft_b.document, "review")
    assert "Draft A, version A1, was not approved by every participant" in said
    assert ("objection" in said, "Lab" in said) == (objects, False)
    assert "Secret" not in str(draft_b.content)
    assert (draft_b.numbers_digest, draft_b.round) == (first.numbers_digest, first.round)


def test_an_objection_from_the_pilot_study_alone_leaves_no_trace(cast):
    story = reviewing.with_pilot_study(cast)
    first, guest = reviewing.draft_a(story), story.part(cast.outsider)
    approval.give_verdict(first, guest, approves=False, reason="No.", by=cast.outsider)
    approval.decide_to_go_on(first, reason="A guest.", by=cast.chair)
    assert "went_on" not in reviewing.draft_b(story).facts


def test_a_zoomed_plot_says_when_what_it_cuts_off_is_only_for_information():
    own = f.Result(result(VALUES[0], "0.0010"))
    extra = f.Result(result("0.9000", "0.0010", information=True))
    said = all_of(document(facts("median", {"results": (own, extra)})))
    assert "Lab 1 (0.9000 mg/kg, for information)" in said


def test_only_the_columns_and_bars_that_are_there_are_explained():
    made = facts()
    bare = (
        replace(each, results=(f.Result(replace(each.results[0].reported, **_ONLY_U)),))
        for each in made.participants
    )
    report = document(replace(made, participants=tuple(bare)))
    assert "list the value x and the standard uncertainty u." in words_of(report, "results")
    (plot,) = [each for each in report.figures() if each.key == "pb--results-plot"]
    assert "Thick" not in plain(plot.caption)


_ONLY_U = {"expanded_uncertainty": "", "coverage_factor": "", "dof": ""}


def test_the_value_on_the_trees_other_branch_has_its_unit():
    made = facts()
    step = {"near_threshold": True, "test": "Q test", "p": 0.09, "test_answer": False}
    other = {"title": "Median", "value": 0.9912, "standard_uncertainty": 0.0011}
    warnings = list(_warnings([step | {"threshold": 0.1, "alternative": other}]))
    (measurand,) = made.measurands
    measurand = replace(measurand, adopted=measurand.adopted | {"warnings": warnings})
    said = words_of(document(replace(made, measurands=(measurand,))))
    assert "“Median”, which gives 0.9912 mg/kg with a standard uncertainty of 0.0011 mg/kg." in said


def test_impurities_cannot_be_hidden_and_a_value_that_was_declined_is_said_to_be():
    reported = result(VALUES[0], "0.0010", impurities=(Impurity("Fe", "1.2", "0.4"),))
    made = facts(first={"results": (f.Result(reported),)})
    values = [Result(f"Lab {n}", n, 0.4) for n in range(1, 6)]
    iron = evaluate(values, "median-or-mean", decline=True).to_dict()
    made = replace(made, measurands=(replace(made.measurands[0], impurities={"Fe": iron}),))
    tables = ["pb--reported-impurities", "pb--elements"]
    report = document(made, **{ARRANGEMENT: {"hidden": [*tables, "pb--impurities"]}})
    assert set(tables) <= report.numbers().keys()
    assert "For Fe, the coordinator decided to assign no reference value." in words_of(report)


def test_the_protocols_weighings_are_those_that_it_asks_for():
    asked = f.Protocol(1, bottles_are_weighed=True)
    assert "On arrival and before use" in all_of(document(replace(facts(), protocol=asked)))
