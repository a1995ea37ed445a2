"""The reports of the other patterns, from plain facts."""

import re
from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

from estimators.rounding import format_difference, format_value
from reports.compose import facts as f
from reports.compose.cmc_support import printed_does, support
from reports.compose.composition import Composition
from reports.compose.publishable import without_pilot_study
from reports.compose.sections.errata import changed_numbers
from reports.document import plain, stored
from reports.exhibits.measurand import CmcLimit
from reports.render import pdf
from reports.render.abstract import abstract
from reports.render.slides import contents_of
from reports.render.workbook import render_workbook
from tests.estimators.patterns import PATTERNS
from tests.reports.compose.sections import test_sections as bottles
from tests.reports.compose.sections.test_sections import document
from tests.reports.patterns import facts
from tests.reports.reviewing import cells

OF_BOTTLES = re.compile(r"bottle|homogene|moisture|dry mass|material", re.IGNORECASE)


def words(report, key=""):
    sections = (each for each in report.walk() if key in ("", each.key))
    texts = (
        getattr(b, "text", None) or getattr(b, "caption", ()) for s in sections for b in s.blocks
    )
    return " ".join(map(plain, texts)).replace("\u00a0", " ")


def row_of(report, key, name):
    headings = [plain(each.heading) for each in report.every_table()[key].columns]
    return dict(zip(headings, next(r for r in cells(report, key) if r[0] == name), strict=True))


def pilot_at(time, artefact="R0", **changes):
    """Changes one result of the pilot."""

    def change(drawn):
        chosen = (drawn.laboratory, drawn.artefact, drawn.time) == ("Pilot", artefact, time)
        return replace(drawn, **changes) if chosen else drawn

    return change


def standing(made, name):
    institute = next(each.institute for each in made.participants if each.acronym == name)
    return printed_does(support(made, document(made)), institute)


@pytest.mark.parametrize("kind", ["Key comparison", "Pilot study"])
@pytest.mark.parametrize("measurands", [1, 2, 5])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_each_pattern_has_a_report_in_its_own_words(pattern, measurands, kind):
    made = replace(facts(pattern, measurands), kind=kind, supports_cmc=kind != "Pilot study")
    report = document(made)
    printed = [each.title for each in Composition(made, {}).parts.values()] + [words(report)]
    printed += [repr(stored.dump(replace(table, key=""))) for table in report.tables()]
    assert OF_BOTTLES.findall(" ".join(printed)) == []
    assert "None" not in words(report)
    assert f.Facts.from_dict(made.to_dict()) == made == without_pilot_study(made)
    does = support(made, report)["institutes"]
    assert [len(own) for own in does.values()] == [measurands] * len(made.participants)
    assert all(each["doe"] and each["doe_expanded"] for own in does.values() for each in own)
    assert "institutes reported results" in abstract(report)
    assert len(load_workbook(BytesIO(render_workbook(report))).sheetnames) == 1 + measurands


@pytest.mark.parametrize("pattern", PATTERNS)
def test_results_that_are_not_yet_evaluated_are_listed(pattern):
    made = facts(pattern)
    bare = replace(made, measurands=(replace(made.measurands[0], adopted=None),))
    key = f"{made.measurands[0].name.lower()}--reported"
    assert cells(document(bare), key) == cells(document(made), key)


def test_the_facts_of_bottles_have_no_trace_of_the_other_patterns():
    new = "pattern|loops|nominal|pilot_laboratory|assigned|visit"
    stated = replace(bottles.facts(), measurands=()).to_dict()
    assert not re.search(new, repr(stated))


def test_a_circulation_prints_each_result_with_its_own_reference():
    made = facts("circulation", drift="linear", without=["Pilot (R1, 2)"])
    report, adopted = document(made), made.measurands[0].adopted
    reported = row_of(report, "resistance--reported", "Pilot (R1, 3)")
    assert (reported["Artefact"], reported["Date"], reported["Shared u"]) == (
        "R1",
        "2026-01-01",
        "0.5",
    )
    for row in adopted["results"]:
        printed, u = row_of(report, "resistance--doe", row["label"]), row["reference_uncertainty"]
        assert printed["xref"] == format_value(row["reference_value"], u)
        assert (printed["d"], printed["U(d)"]) == format_difference(
            row["doe"], row["doe_expanded"], u
        )
    marked = [plain(r[0].text) for r in report.every_table()["resistance--doe"].rows if r[0].marks]
    assert "Pilot (R1, 2)" in marked
    assert "Pilot (R1, 1)" not in marked
    slope = adopted["details"]["artefacts"][1]
    drift = format_value(slope["slope"], slope["slope_uncertainty"])
    assert row_of(report, "resistance--reference", "R1")["Drift, b"] == drift
    cited = document(made, discussion="{{Resistance: drift of R1}}")
    assert words(cited, "discussion") == f"{drift} µΩ/Ω per year"
    slides = [each.key.removeprefix("resistance--") for each in contents_of(report)]
    assert {"schedule-table", "artefact-r1-plot", "doe-artefact-r0-plot"} <= set(slides)
    assert slides[-2:] == ["doe-laboratories-plot", "doe-laboratories"]


def test_the_report_says_whether_the_loops_are_linked():
    assert "The loops are linked" in words(document(facts("circulation")), "loops")
    apart = facts("circulation", change=lambda drawn: replace(drawn, shared_uncertainty=None))
    assert "The loops are not linked" in words(document(apart), "loops")
    assert "To link them" not in words(document(apart))


def test_conclusions_count_institutes_and_name_single_results_apart():
    made = facts(
        "circulation", drift="linear", change=pilot_at(1, value=3), without=["Pilot (R0, 2)"]
    )
    said = words(document(made), "conclusions")
    assert "All 11 institutes are consistent with the KCRVs." in said
    assert "Among the single results of the others, Pilot (R0, 2) is not consistent." in said


def test_an_institute_claims_the_largest_least_cmc_of_its_included_results():
    wide = pilot_at(1, standard_uncertainty=0.9)
    made = facts("circulation", drift="linear", change=wide)
    (pilot,), report = standing(made, "Pilot"), document(made)
    mean = row_of(report, "resistance--doe-laboratories", "Pilot")
    assert (pilot.least, pilot.value, pilot.doe) == ("1.800", "", mean["d"])
    assert row_of(report, "resistance--cmc-laboratories", "Pilot")["Set by"] == "Pilot (R0, 2)"
    assert "the largest over its included results" in pilot.remark
    assert "the largest over its included results" in words(report)
    excluded = facts("circulation", drift="linear", change=wide, without=["Pilot (R0, 2)"])
    assert standing(excluded, "Pilot")[0].least == "1.078"
    (single,) = standing(made, "Lab 1")
    assert single.doe == row_of(report, "resistance--doe-laboratories", "Lab 1")["d"]
    assert single.value


def test_one_included_result_with_no_claim_leaves_its_institute_none():
    alone = facts("circulation")
    rows = alone.measurands[0].adopted["results"]
    rows[1] |= {"minimum_cmc_expanded": None}
    assert (rows[1]["laboratory"], standing(alone, "Pilot")[0].least) == ("Pilot", "no claim")
    made = facts("circulation")
    denied = replace(made.measurands[0], cmc_limits=(CmcLimit("Untraceable.", laboratory="Pilot"),))
    (pilot,) = standing(replace(made, measurands=(denied,)), "Pilot")
    assert (pilot.least, pilot.remark.endswith("Untraceable.")) == ("no claim", True)


def test_many_measurands_leave_their_detail_to_appendices():
    made = facts("circulation", 20, drift="linear")
    report = document(made)
    body = [s for top in report.sections if top.numbering != "appendix" for s in top.walk()]
    keys = {getattr(block, "key", "") for section in body for block in section.blocks}
    assert {"reference-values-table", "institutes-table", "nominal-plot"} <= keys
    assert [key for key in keys if "--" in key] == []
    assert len(cells(report, "reference-values-table")) == 20 * 2
    plots = next(each for each in report.sections if each.key == "by-institute").blocks
    assert len(plots) == len(made.participants)
    assert {"780-nm--doe", "780-nm--reported"} <= {each.key for each in report.tables()}
    means = [e for m in made.measurands for e in m.adopted["details"]["laboratories"]]
    agreeing = sum(each["consistent"] for each in means)
    assert f"Of the 220 DoEs, one for each institute and measurand, {agreeing} are" in words(
        report, "summary"
    )
    assert len(contents_of(report)) == 5


def test_measurands_in_different_units_share_no_plot():
    made = facts("circulation", 2)
    mixed = replace(made, measurands=(made.measurands[0], replace(made.measurands[1], unit="mg")))
    assert "nominal-plot" in document(made).numbers()
    assert {"nominal-plot", "by-institute"}.isdisjoint(document(mixed).numbers())


def test_a_reference_function_gets_its_coefficients_and_its_verdict():
    good = document(facts("reference-function", degree=2))
    assert [row[0] for row in cells(good, "methane--coefficients")] == ["b0", "b1", "b2"]
    assert "methane--residuals-plot" in good.numbers()
    assert "The reference function fits" in words(good, "conclusions")
    bent = facts("reference-function", change=lambda r: replace(r, value=r.value + r.response**2))
    assert "The reference function does not fit" in words(document(bent), "conclusions")


def test_the_workbook_charts_each_result_against_its_own_reference():
    made = facts("own-reference")
    sheet = load_workbook(BytesIO(render_workbook(document(made))))["Methane"]
    charted = {row[0]: row[5] for row in list(sheet.values)[-10:]}
    rows = made.measurands[0].adopted["results"]
    assert charted == pytest.approx({row["label"]: row["reference_value"] for row in rows})


@pytest.mark.parametrize(
    ("method", "use"),
    [
        ("correlated-mean", "count in the KCRV and in every U(d)"),
        ("power-moderated-mean", "make no use of them"),
        ("cut-off-weighted-mean", "make no use of them"),
        ("monte-carlo-median", "make no use of them"),
    ],
)
def test_stated_correlations_are_listed_with_their_use(method, use):
    stated = {
        "correlations": "Lab 1, Lab 2, 0.4",
        "shared_sources": "Salt, Lab 3, 0.0005; Salt, Lab 4, 0.0006",
    }
    report = document(bottles.facts(method, **stated))
    assert [row[0] for row in cells(report, "pb--correlations")] == [
        "Lab 1 and Lab 2",
        "Lab 3",
        "Lab 4",
    ]
    assert use in words(report, "pb--reference-value")
    assert "dark uncertainty" not in words(report)
    assert "pb--correlations" not in document(bottles.facts(method)).every_table()


def test_an_erratum_names_the_result_and_the_artefact_that_changed():
    before = facts("circulation", drift="linear")
    after = facts("circulation", drift="linear", change=pilot_at(2, value=2.5))
    assert before.numbers_digest() != after.numbers_digest()
    said = "\n".join(changed_numbers(document(before), document(after))).replace("\u00a0", " ")
    assert "results as reported. Pilot (R0, 3): x 1.862 → 2.500." in said
    assert re.search(r"KCRV of each artefact\. R0: KCRV .*Drift, b", said)
    assert "degree of equivalence of each institute. Pilot: d" in said


def test_the_guests_of_a_pilot_study_leave_the_schedule_of_draft_b():
    made = facts("circulation")
    stays = (*made.loops[0].stays, f.Stay("Guest"), f.Stay("Gone"), f.Stay("Left"))
    whole = replace(
        made,
        participants=(*made.participants, f.Participant(99, "Guest", pilot_only=True)),
        withdrawals=(f.Withdrawal("Gone", "", pilot_only=True), f.Withdrawal("Left", "")),
        loops=(replace(made.loops[0], stays=stays), made.loops[1]),
    )
    public = repr(without_pilot_study(whole).to_dict())
    assert [name for name in ("Guest", "Gone", "Left") if name in public] == ["Left"]


def test_a_table_that_is_too_wide_for_the_page_is_set_smaller():
    def scale(level):
        report = document(
            facts(
                "own-reference",
                change=lambda r: replace(r, reference_value=r.reference_value + level),
                level=level,
            )
        )
        table = report.every_table()["methane--doe"]
        return pdf._scale(table)

    assert scale(1e11) < 0.95
    assert scale(0) > 0.95
