"""The demo's purity and follow-ups. keycomp/published credits the reports."""

import pytest

from comparisons import access
from comparisons.access.evaluated import standing_impurities
from keycomp.demo import imported
from keycomp.demo.accounts import create_accounts


@pytest.fixture
def accounts(db):
    accounts = create_accounts()
    accounts.group.memberships.create(user=accounts.coordinator, is_chair=True)  # to import
    return accounts


def adopted(accounts, comparison):
    adoptions = access.adoptions(accounts.coordinator, comparison).values()
    return [each.evaluation.outcome for each in adoptions]


def rows(outcome):
    return {row["laboratory"]: row for row in outcome["results"]}


def test_p149(accounts):
    comparison = imported.purity(accounts)
    (outcome,) = adopted(accounts, comparison)
    figures = [outcome["reference"][k] for k in ("value", "lower_uncertainty", "upper_uncertainty")]
    assert figures == pytest.approx([0.999873, 0.000028, 0.000025], abs=6e-7)
    assert {n for n, row in rows(outcome).items() if not row["consistent"]} == {
        "NIST",
        "LNE",
        "LGC",
    }
    (run,) = standing_impurities(accounts.coordinator, comparison).values()
    spreads = {name: found["details"]["relative_sd"] for name, found in run.job.output.items()}
    assert spreads == pytest.approx({"N": 1.36, "Ga": 0.93}, abs=0.006)
    assert all(found["reference"]["value"] is None for found in run.job.output.values())


def test_k36_1(accounts):
    a, b = map(rows, adopted(accounts, imported.conductivity(accounts)))
    assert a["VNIIFTRI"]["doe"] == pytest.approx(-0.00046, rel=0.03)
    assert a["VNIIFTRI"]["doe_expanded"] == pytest.approx(0.00032, rel=0.04)
    assert b["INMETRO"]["doe"] == pytest.approx(-0.394, abs=0.0004)


def test_the_invented_link_agrees_with_explicit_covariance_matrices(accounts):
    runs = imported.linked_pair(accounts).measurands.get().evaluations.all()
    expected = {
        "joint": (0.2545298, 0.0031310, 10.2568403, 0.0029958, 0.0120042),
        "fixed": (0.2545558, 0.0031317, 10.2568220, 0.0029962, 0.0119793),
    }
    for run, (method, figures) in zip(runs, expected.items(), strict=True):
        parts = run.outcome["link"]["offset"], run.outcome["reference"]
        found = [part[name] for part in parts for name in ("value", "standard_uncertainty")]
        assert run.method == method
        assert [*found, rows(run.outcome)["Lab A"]["doe_expanded"]] == pytest.approx(
            figures, abs=6e-8
        )
