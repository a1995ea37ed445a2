"""The answers of the published reports and of other software. Each case names its source."""

from pathlib import Path

import pytest

from keycomp.published import read_results
from keycomp.published.cases import PEERS, REPORTS, read_cases
from tests.estimators.tables import evaluated

CONSTRUCTED = Path(__file__).parent / "constructed" / "peers.json"
CASES = [case for path in (REPORTS, PEERS, CONSTRUCTED) for case in read_cases(path)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.file} {case.method}")
def test_the_figures_are_within_their_tolerance(case):
    assert [check for check in case.run(seed=2024) if not check.passed] == []


@pytest.mark.parametrize(
    ("file", "starred"),
    [("pd", {"UNIIM": 194, "NMISA": 211}), ("rh", {"NIM": 2.1}), ("pt", {"PTB": 38})],
)
def test_k160_stars_the_results_that_its_report_stars(file, starred):
    rows = evaluated(read_results(f"k160/{file}.csv"), "hierarchical-gauss")["results"]
    found = {row["laboratory"]: row["uncertainty_with_dark"] for row in rows if row["starred"]}
    assert found == pytest.approx(starred, rel=0.03)


@pytest.mark.parametrize(("file", "printed"), [("pt", 24.41), ("pd", 177.91), ("rh", 13.14)])
def test_k160_prints_chi_squared_about_the_median(file, printed):
    diagnostics = evaluated(read_results(f"k160/{file}.csv"), "median")["diagnostics"]
    assert diagnostics["chi_squared_about_median"] == pytest.approx(printed, rel=0.01)


def test_p149_finds_three_purities_incompatible():
    rows = evaluated(read_results("p149/purity.csv"), "folded-power")["results"]
    assert {row["laboratory"] for row in rows if not row["consistent"]} == {"NIST", "LNE", "LGC"}


@pytest.mark.parametrize(("element", "relative_sd"), [("gallium", 0.93), ("nitrogen", 1.36)])
def test_p149_prints_the_spread_of_two_impurities(element, relative_sd):
    details = evaluated(read_results(f"p149/{element}.csv"), "median-or-mean")["details"]
    assert details["relative_sd"] == pytest.approx(relative_sd, abs=0.01)
