"""Warnings, effective degrees of freedom, and the changes between versions."""

import math
from dataclasses import replace

import pytest

from comparisons.intake import Change, changes_between, effective_dof, read_results, warnings_for
from comparisons.intake.content import (
    AskedMeasurand,
    BudgetLine,
    Content,
    Question,
    Replicate,
    ReportedResult,
)
from keycomp.published import FOLDER
from tests.comparisons.intake import samples

ASKED = replace(samples.ASKED, measurands=samples.ASKED.measurands[1:], questions=())
SOUND = ReportedResult(
    "Rh",
    "203.2",
    "mg/kg",
    standard_uncertainty="1.0",
    expanded_uncertainty="2.1",
    coverage_factor="2",
    replicates=(Replicate("203.0", "7"), Replicate("203.2", "12"), Replicate("203.5")),
    budget=(BudgetLine("Repeatability", "0.60", "2"), BudgetLine("Calibrant", "0.80")),
)


def test_rounding_alone_gives_no_warning():
    assert warnings_for(Content((SOUND,)), ASKED) == []


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"expanded_uncertainty": "20"}, "U is 20, but k·u is 2 × 1.0 = 2"),
        ({"expanded_uncertainty": "2.3"}, "U is 2.3"),
        ({"value": "202.3"}, "the mean of the replicates is 203.23"),
        ({"budget": SOUND.budget[:1]}, "the budget adds up to 0.6"),
        ({"standard_uncertainty": "10", "expanded_uncertainty": ""}, "but u is 10"),
        (
            {"value": "2032", "replicates": (), "replicate_count": "3"},
            "far outside the expected range, 100 to 500 mg/kg",
        ),
        ({"value": "20.32", "replicates": (), "replicate_count": "3"}, "far outside"),
        ({"replicates": (), "replicate_count": "2"}, "at least 3 replicates"),
        ({"replicates": ()}, "at least 3 replicates, and you state none"),
        ({"replicate_count": "4"}, "4 replicates are stated, but 3 are listed"),
        ({"sample_mass": "0.1"}, "at least 0.2 g"),
        ({"replicates": (Replicate("203.2", "8"),) * 3}, "bottle “8” was not sent"),
        ({"information": True}, "report no result"),
    ],
)
def test_each_slip_gives_one_warning(change, warning):
    (found,) = warnings_for(Content((replace(SOUND, **change),)), ASKED)
    assert found.startswith("Rh: ")
    assert warning in found


def test_a_question_that_is_not_answered_gives_a_warning():
    asked = replace(ASKED, questions=(Question("Cell"), Question("Digestion")))
    found = warnings_for(Content((SOUND,), answers={"Cell": "Vertical"}), asked)
    assert found == ["The protocol's question “Digestion” is not answered."]


def test_published_results_with_rounded_coverage_factors_give_no_warning():
    asked = replace(ASKED, measurands=(AskedMeasurand("", "mol/kg"),), minimum_replicates=None)
    rows = read_results((FOLDER / "k96/results.csv").read_bytes()).rows
    assert [warnings_for(Content((row.result,)), asked) for row in rows] == [[]] * len(rows)


def test_effective_degrees_of_freedom():
    assert effective_dof(SOUND.budget) == pytest.approx(2 / 0.6**4)
    assert effective_dof([BudgetLine("a", "1E-100", "4")] * 2) == pytest.approx(8)
    assert effective_dof(SOUND.budget[1:]) == math.inf
    assert effective_dof(()) is None


def test_changes_name_what_differs_and_nothing_else():
    old = Content((SOUND, ReportedResult("Pt", "1878", "mg/kg", "pilot")))
    replicates = (Replicate("203.1", "7"), *SOUND.replicates)
    new = Content(
        (replace(SOUND, value="203.20", standard_uncertainty="10", replicates=replicates),),
        answers={"Cell type": "vertical"},
    )
    assert changes_between(old, old) == []
    assert changes_between(old, new) == [
        Change("Rh", "Value", "203.2 mg/kg", "203.20 mg/kg"),
        Change("Rh", "Standard uncertainty u", "1.0", "10"),
        Change("Rh", "Replicate", "", "203.1, 7"),
        Change("Pt (pilot study)", "Value", "1878 mg/kg", ""),
        Change("Questions", "Cell type", "", "vertical"),
    ]
