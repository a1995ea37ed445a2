from dataclasses import replace

import pytest

from estimators import METHODS, Result, evaluate
from keycomp.published import read_rows
from reports.document import plain
from reports.exhibits.figures.candidates import Candidate
from reports.exhibits.measurand import Measurand, Reported
from reports.exhibits.tables import (
    claims,
    computation,
    diagnostics,
    equivalence,
    impurities,
    linking,
    material,
    reference,
)
from reports.exhibits.tables.wording import method_in_words
from tests.estimators.tables import ONE_VALUE
from tests.reports.exhibits.figures import examples
from tests.reports.exhibits.figures.examples import MASS_FRACTION, published


def cells(table):
    """Each row by its first cell, and each cell by its heading."""
    labels = [column.label for column in table.columns]
    return {
        plain(row[0].text): {label: plain(c.text) for label, c in zip(labels, row, strict=True)}
        for row in table.rows
    }


def column(table, label):
    return {name: row[label] for name, row in cells(table).items()}


def notes(table):
    return {note.mark: plain(note.text) for note in table.notes}


@pytest.fixture
def dichromate():
    reported = {
        row["laboratory"]: Reported(
            row["value"], row["standard_uncertainty"], row["expanded_uncertainty"]
        )
        for row in read_rows("k96/results.csv")
    }
    return Measurand("Dichromate", "mol/kg", reported)


def test_the_doe_table_has_the_figures_of_the_k96_report(dichromate):
    """CCQM-K96.2023 final report (2025), tables 12 and 13."""
    rows = cells(
        equivalence.doe_table(published("k96/results.csv", "median"), dichromate, with_cmc=True)
    )
    assert list(rows["CENAM"].values()) == [
        *("CENAM", "3.397167", "0.000147", "−0.00155", "0.00044", "−3.51", "no", "0.0019")
    ]
    assert rows["SMU"]["Least CMC U (mol/kg)"] == "0.000129"


def test_a_pilot_study_has_compatibility_and_no_cmc(dichromate):
    evaluation = published("k96/results.csv", "median")
    pilot = replace(dichromate, supports_cmc=False)
    tables = (
        equivalence.doe_table(evaluation, pilot, with_cmc=True),
        claims.cmc_table(evaluation, pilot),
    )
    assert column(tables[0], "Compatible")["CENAM"] == "no"
    assert not any("CMC" in each.label for table in tables for each in table.columns)


def test_an_excluded_result_carries_its_reason():
    measurand = Measurand("H⁺", "mol/kg", {"IPQ": Reported(exclusion_reason="A *stated* reason")})
    table = equivalence.doe_table(published("k73/results.csv", "dersimonian-laird"), measurand)
    assert [row[0].marks for row in table.rows[:3]] == [("a",), ("b",), ()]
    assert notes(table)["a"] == "Excluded from the reference value: A *stated* reason"


def test_starred_results_show_their_wider_uncertainty():
    table = equivalence.doe_table(published("k160/pd.csv", "decision-tree"), MASS_FRACTION)
    wider = {name: u for name, u in column(table, "√(u² + τ²) (mg/kg)").items() if u}
    assert wider == {"UNIIM": "190", "NMISA": "210"}
    assert "*" in notes(table)


def test_another_kind_of_doe_has_its_own_verdict_and_no_cmc():
    evaluation = published("k160/pd.csv", "decision-tree")
    table = equivalence.doe_table(evaluation, MASS_FRACTION, dark="ignoring", with_cmc=True)
    assert column(table, "Consistent")["UNIIM"] == "no"
    assert not any("CMC" in each.label for each in table.columns)


def test_an_asymmetric_uncertainty_shows_both_sides():
    table = reference.reference_table(published("p149/purity.csv", "folded-power"), MASS_FRACTION)
    assert column(table, "Value")["Standard uncertainty, u"] == "−0.000028 / +0.000025"


def test_candidates_are_grouped_by_their_set_of_results():
    table = reference.candidates_table(examples.k73_candidates()[::-1], MASS_FRACTION)
    assert list(column(table, "Results").values()) == ["Set 1"] * 4 + ["Set 2"] * 4
    assert [plain(row[0].text) for row in table.rows if row[0].marks] == ["4. DerSimonian-Laird"]
    assert "Set 2: without GUM, INTI, IPQ and UMTS." in [plain(note.text) for note in table.notes]


def test_candidates_of_one_method_differ_by_their_settings():
    runs = [published("k96/results.csv", "median", uncertainty=kind) for kind in ("made", "muller")]
    table = reference.candidates_table([Candidate(e, n) for n, e in enumerate(runs)], MASS_FRACTION)
    first, second = column(table, "Settings").values()
    assert not first
    assert "Müller" in second


def test_an_overruled_branch_is_stated_with_its_reason():
    evaluation = published(
        "k160/pd.csv", "decision-tree", homogeneous="yes", overrule_reason="Test"
    )
    assert notes(diagnostics.tree_table(evaluation, MASS_FRACTION))["a"].endswith("Overruled: Test")
    assert "overruled, for this reason: “Test”" in method_in_words(evaluation)[0]


def test_the_computation_states_priors_and_seed():
    table = computation.computation_table(published("k160/pd.csv", "decision-tree"), MASS_FRACTION)
    values = column(table, "Value")
    assert values["Seed"] == "1"
    assert values["Prior of τ"] == "half-Cauchy with median 100.1 mg/kg"


@pytest.mark.parametrize("method", ONE_VALUE)
def test_every_method_fills_every_table_even_with_equal_values(method):
    results = [Result(name, 0.5, 0.01) for name in examples.letters(5)]
    results += [
        Result("Lab X", 0.7, None, less_than=True),
        Result("Lab Y", 0.6, 0.1, included=False),
    ]
    options = {"value": 0.5, "standard_uncertainty": 0.01} if method == "given" else {}
    evaluation = evaluate(results, method, seed=1, **options).to_dict()
    tables = [
        build(evaluation, MASS_FRACTION)
        for build in (
            reference.reference_table,
            equivalence.doe_table,
            claims.cmc_table,
            equivalence.both_does_table,
            equivalence.bilateral_table,
            diagnostics.diagnostics_table,
            diagnostics.msd_table,
            diagnostics.inconsistent_pairs_table,
            computation.computation_table,
        )
    ]
    shown = {text for table in tables for row in cells(table).values() for text in row.values()}
    unsuited = ["msd"] * METHODS[method].uses_covariances
    assert [table.key for table in tables if not table.rows] == unsuited
    assert not any("None" in text or "nan" in text.split() for text in shown)


def test_leaving_out_an_extreme_result_moves_the_median_to_its_neighbour():
    table = equivalence.leave_one_out_table(published("k96/results.csv", "median"), MASS_FRACTION)
    assert column(table, "Reference value (mg/kg)")["CENAM"] == "3.39882"


def test_elements_state_their_estimator_and_verdicts():
    elements = examples.impurities()
    rows = cells(impurities.elements_table(elements, MASS_FRACTION))
    assert (rows["Ga"]["Estimator"], rows["Ga"]["Relative SD (%)"]) == ("none assigned", "93")
    assert rows["N"]["Not compatible"] == "LNE, NIST"
    by_institute = impurities.compatibility_table(elements, MASS_FRACTION)
    assert column(by_institute, "Not compatible")["LNE"] == "N"
    assert column(by_institute, "Compatible")["VNIIM"] == "–"  # only gallium, which was declined


def test_a_link_shows_its_offset_and_normalised_deviations():
    _, follow_up = examples.linked()
    values = column(linking.link_table(follow_up, MASS_FRACTION), "Value (mg/kg)")
    assert values["Offset between the materials"] == "0.2514"
    assert " agree " in notes(linking.linking_laboratories_table(follow_up, MASS_FRACTION))[""]
    row = cells(equivalence.doe_table(follow_up, MASS_FRACTION))["Lab G"]
    assert float(row["d/u(d)"]) == pytest.approx(2 * float(row["En"]), abs=0.02)


def test_the_bounds_for_the_blind_hold_nothing_in_the_materials_unit():
    coarse = {"dof": 4, "relative_slope_bound": 3e-5, "significant": True}
    table = material.bounds_table("stability", coarse, MASS_FRACTION)
    assert list(column(table, "Unit").values()) == ["", "% per day"]
    assert "there is evidence of a change with time" in notes(table)[""]


def test_only_a_change_beyond_the_limit_is_marked():
    table = material.mass_change_table(examples.mass_changes(), 2e-4)
    assert column(table, "Beyond 0.02 %") == {"Lab A, 7": "", "Lab A, 8": "yes", "Lab A, 9": ""}
