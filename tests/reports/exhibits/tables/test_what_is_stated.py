"""Labels and notes say what was computed."""

from itertools import chain

import pytest

from estimators import Result, evaluate
from estimators.material import homogeneity
from reports.document import plain
from reports.exhibits.figures.candidates import Candidate
from reports.exhibits.figures.diagnostics import msd_figure
from reports.exhibits.figures.equivalence import bilateral_figure, doe_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.tables.claims import cmc_table
from reports.exhibits.tables.computation import computation_table
from reports.exhibits.tables.diagnostics import diagnostics_table, msd_table
from reports.exhibits.tables.equivalence import bilateral_table, doe_table
from reports.exhibits.tables.material import homogeneity_table
from reports.exhibits.tables.reference import candidates_table, reference_table
from reports.exhibits.tables.wording import method_in_words
from tests.estimators.tables import evaluated, table
from tests.releases.earlier import by_the_first_engine
from tests.reports.exhibits.figures.examples import MASS_FRACTION, published
from tests.reports.exhibits.tables.test_tables import cells, column

SPREAD = table([0, 0.5, -0.5, 0.2, 9, -3.5], [1, 1, 1, 1, 1, 0.5])


def said(build, evaluation, **how):
    return " ".join(plain(note.text) for note in build(evaluation, MASS_FRACTION, **how).notes)


def test_of_two_standard_uncertainties_the_one_to_quote_is_named():
    evaluation = published("k160/pt.csv", "adaptive-weighted-average")
    values = column(reference_table(evaluation, MASS_FRACTION), "Value")
    assert values["Standard uncertainty, u"] == "6.4"
    assert "Standard uncertainty by bootstrap, for comparison" in values
    assert "Quote u, which is from the DerSimonian-Laird" in said(reference_table, evaluation)
    assert "degrees of equivalence rest on the bootstrap" in said(reference_table, evaluation)


def test_the_weighted_median_has_one_standard_uncertainty():
    listed = cells(reference_table(evaluated(SPREAD, "weighted-median"), MASS_FRACTION))
    assert not any("bootstrap" in name for name in listed)


@pytest.mark.parametrize(
    ("method", "options", "interval", "does"),
    [
        ("mean", {}, "Student's t with ν = 5", "k = 2"),
        ("dersimonian-laird", {"knapp_hartung": True}, "Student's t with ν = 5", "k = 2"),
        ("dersimonian-laird", {}, "± 1.96 u", "k = 2"),
        ("linear-pool", {}, "of the mixture", "k = 2"),
        ("weighted-median", {}, "from the bootstrap", "95 % interval from the bootstrap"),
        ("hierarchical-gauss", {}, "of the posterior", "95 % interval from the posterior"),
    ],
)
def test_each_interval_states_its_coverage(method, options, interval, does):
    evaluation = evaluated(SPREAD, method, **options)
    assert interval in said(reference_table, evaluation)
    assert does in said(doe_table, evaluation)
    assert ("k = 2" in doe_figure(evaluation, MASS_FRACTION).caption) == (does == "k = 2")


def test_an_asymmetric_uncertainty_is_asymmetric_in_per_cent_too():
    values = column(
        reference_table(published("p149/purity.csv", "folded-power"), MASS_FRACTION), "Value"
    )
    assert values["Relative standard uncertainty"] == "−0.0028 / +0.0025"


def test_an_impurity_names_the_uncertainty_by_which_it_is_judged():
    evaluation = evaluated(table([9, 10, 11], 1), "median-or-mean")
    assert "takes 3.0 mg/kg as the reference value's" in said(doe_table, evaluation)


def test_the_spread_between_bottles_is_stated_wherever_it_counts():
    evaluation = evaluated(SPREAD, "dersimonian-laird", sample_sd=0.25)
    for build in (doe_table, bilateral_table, diagnostics_table):
        assert "between bottles of 0.25 mg/kg" in said(build, evaluation)
    assert "between bottles" in results_figure(evaluation, MASS_FRACTION).caption


def test_pairs_say_for_whom_the_dark_uncertainty_counts():
    evaluation = evaluated(SPREAD, "dersimonian-laird", doe="as-needed")
    assert "only for Lab 6, Lab 5." in said(bilateral_table, evaluation)
    assert "only for Lab 6, Lab 5." in bilateral_figure(evaluation, MASS_FRACTION).caption


def test_a_result_that_only_the_bootstraps_dark_uncertainty_saves_is_starred():
    evaluation = evaluated(
        table([0, 0.1, -0.1, 0.2, -0.2, 0.05, 2.15], 1), "adaptive-weighted-average"
    )
    assert evaluation["dark_uncertainty"]["value"] == 0
    last = doe_table(evaluation, MASS_FRACTION).rows[-1]
    assert (last[0].marks, plain(last[-1].text)) == (("*",), "yes")


def test_an_inconsistent_result_does_not_show_an_en_of_one():
    evaluation = evaluated(table([11.003], 0.4), "given", value=10, standard_uncertainty=0.3)
    row = cells(doe_table(evaluation, MASS_FRACTION))["Lab 1"]
    assert (row["En"], row["Consistent"]) == ("1.003", "no")


def test_rounding_never_takes_a_least_claim_below_the_reported_uncertainty():
    results = [Result("Lab A", 1.245, 0.62, expanded_uncertainty=1.24), Result("Lab B", 0, 0.62)]
    evaluation = evaluated(results, "given", value=0, standard_uncertainty=0.001)
    least = column(cmc_table(evaluation, MASS_FRACTION), "Least CMC U (mg/kg)")
    assert least == {"Lab A": "1.3", "Lab B": "1.3"}


def test_a_least_claim_is_always_rounded_up():
    table = cmc_table(published("k96/results.csv", "median"), MASS_FRACTION)
    assert list(cells(table)["CENAM"].values())[-3:] == ["0.00092", "0.0019", "0.055"]


def test_a_claim_that_rests_on_dark_uncertainty_or_on_its_own_weight_is_explained():
    dark = evaluated(SPREAD, "dersimonian-laird")
    assert "no less than 2√(u² + τ²)" in said(cmc_table, dark)
    assert "Agrees only with the dark" in said(cmc_table, by_the_first_engine(dark))
    heavy = evaluated(table([4, 0, 0], [0.1, 1.4, 1.4]), "weighted-mean", covariance=False)
    assert [row[0].marks for row in cmc_table(heavy, MASS_FRACTION).rows] == [(), (), ("a",)]
    assert "Its own weight draws" in said(cmc_table, heavy)


@pytest.mark.parametrize("build", [doe_table, cmc_table])
def test_a_result_that_agrees_only_because_the_reference_is_so_uncertain_is_marked(build):
    evaluation = evaluated(table([0, 1, 1.1, 2], [0.05, 1, 1, 1]), "linear-pool")
    assert [row[0].marks for row in build(evaluation, MASS_FRACTION).rows] == [("a",), (), (), ()]
    assert "only because that value is so uncertain" in said(build, evaluation)


def test_a_difference_reaches_the_last_place_of_the_reference_value():
    evaluation = evaluated(table([1886, 1798.1], 60), "given", value=1893, standard_uncertainty=6.7)
    printed = doe_table(evaluation, MASS_FRACTION)
    assert column(printed, "d (mg/kg)") == {"Lab 1": "−7.0", "Lab 2": "−94.9"}
    assert column(printed, "U(d) (mg/kg)")["Lab 1"] == "120.7"


def test_a_trend_in_filling_order_is_a_difference_between_bottles():
    study = homogeneity(
        {n: [10 + 0.01 * n - 0.1, 10 + 0.01 * n + 0.1 + n % 2 / 50] for n in range(8)}
    )
    assert study.trend.p < 0.05 < study.p
    words = said(homogeneity_table, study)
    assert "a trend from bottle to bottle" in words
    assert "no evidence" not in words


def test_the_two_tests_of_single_results_do_not_contradict_each_other():
    evaluation = published("k160/rh.csv", "dersimonian-laird")
    assert min(filter(None, chain(*evaluation["bilateral"]["consistency_p"]))) > 0.05
    assert "disagrees" not in msd_figure(evaluation, MASS_FRACTION).caption
    note = plain(msd_table(evaluation, MASS_FRACTION).notes[-1].text)
    assert "The consistency map is the stricter test" in note


def test_nothing_is_divided_by_a_reference_value_that_is_zero_but_for_rounding():
    evaluation = evaluated(table([-0.3, 0.1, 0.2], 0.3), "mean")
    assert evaluation["reference"]["value"] != 0
    assert doe_table(evaluation, MASS_FRACTION, relative=True).key == "doe"


def test_a_negative_reference_value_is_said_to_reverse_relative_differences():
    assert "sign of d is reversed" in said(
        doe_table, evaluated(table([-9, -11], 1), "mean"), relative=True
    )


def test_q_between_the_two_levels_does_not_contradict_the_tree():
    evaluation = evaluated(table([-1.6, 0, 1.6], 1), "mean")
    assert 0.05 < evaluation["diagnostics"]["chi_squared_p"] < 0.1
    assert "At the 10 % level" in said(diagnostics_table, evaluation)


def test_settings_that_change_the_figures_are_named():
    inflated = evaluate(SPREAD, "weighted-mean", dispersion_corrected=True).to_dict()
    assert "Correct for excess dispersion: yes." in method_in_words(inflated)[0]
    runs = [evaluated(SPREAD, "reml", doe=doe) for doe in ("recognising", "ignoring")]
    listed = candidates_table([Candidate(run, n) for n, run in enumerate(runs)], MASS_FRACTION)
    usual, other = column(listed, "Settings").values()
    assert not usual
    assert other.endswith("Counts for no result")
    assert (
        "Counts for no result"
        in column(computation_table(runs[1], MASS_FRACTION), "Value").values()
    )


def test_ignoring_dark_uncertainty_is_said_to_leave_it_in_the_reference_value():
    evaluation = evaluated(SPREAD, "dersimonian-laird")
    assert "ignored, except in the uncertainty" in said(doe_table, evaluation, dark="ignoring")
