"""Tables that are wide, run sideways, or have only spaces between their cells."""

import pytest

from comparisons import intake
from comparisons.intake import read_results
from tests.comparisons.intake.samples import ASKED, answered, read, refusal

BOTH = {"Lab A": (10.1, 0.1), "Lab 2": (10.3, 0.2)}


@pytest.mark.parametrize(
    "text",
    [
        "Laboratory Value u\nLab A 10.1 0.1\nLab 2 10.3 0.2",
        "Lab Value u Method\nLab A 10.1 0.1 ID ICP-MS\nLab 2 10.3 0.2",
        "Table 3. Lead in 2023\nNMI Country Mass fraction (mg/kg) Standard uncertainty "
        "Expanded uncertainty k\nLab A United Kingdom 10.1 0.1 0.2 2\nLab 2 Peru 10,3 0,2 0,4 2\n"
        "Mean 10.2 0.1\n* as of May 2023, two days late",
        "Lab Value U (k=2)\nLab A 10.100 000 0.200 00\nLab 2 10.300 0 0.400 000",
        "Lab Value u\ng mg\nLab A 10.1 100\nLab 2 10.3 200\nLab C n.r. n.r.",
        "Lab Value ± U (k=2)\nLab A 10.1 ± 0.2\nLab 2 1.03 × 10^1 ± 0.04 × 10^1",
        "Lab Date Value /mol kg ⁻¹ n u\nLab A Dec 27 – 29, 2023 10.1 6 0.1\n"
        "Lab 2 1 Dec 2023 10.3 5 0.2",
        "     lab value   u\n1  Lab A  10.1 0.1\n2  Lab 2  10.3 0.2",
        "Lab      Value    u      U      k\nLab A    10.1     0.1    0.2    2\n"
        "Lab 2    10.3            0.4    2",
        "Laboratory Lab A Lab 2\nValue 10.1 10.3\nu 0.1 0.2",
        "Laboratory,Lab A,Lab 2\nValue,10.1,10.3\nu,0.1,0.2",
        "Lead\n,Unit,Lab A,Lab 2,Mean\nValue,g,10.1,10.3,10.2\nu,mg,100,200,",
    ],
)  # fmt: skip
def test_the_same_two_results(text):
    assert read(text) == read(text, whole_comparison=True) == BOTH


def test_a_row_that_spaces_leave_open_is_asked_about():
    gap = refusal(read_results, "Lab Value u U k\nA 10.1 0.1 0.2 2\nB 10.3 0.4 2").faults[0]
    assert "Lab “B”, Value “10.3”, U “0.4”, k “2”" in dict(gap.choices).values()
    thousands = refusal(read_results, "Lab Value u\nNIS 1 798.1 56.5").faults[0]
    assert "Lab “NIS”, Value “1 798.1”, u “56.5”" in dict(thousands.choices).values()
    assert list(answered("Lab Value u\nA 10.1 0.1\nB 10.3 0.2 0.4", "cells-3", "skip")) == ["A"]


def test_a_fault_in_a_sideways_table_has_its_own_place():
    (fault,) = refusal(read_results, "Lab,A,B\nValue,10.1,10.3\nu,0.1,O.2").faults
    assert fault.place == "Row 3, column C"


def test_laboratories_with_single_letters_do_not_turn_a_table():
    assert len(read("Lab,Value,u\nK,1,0.1\nN,1.1,0.1\nU,1.2,0.1\nV,1.1,0.1\nX,1.3,0.1")) == 5


@pytest.mark.parametrize(
    "table",
    [
        "Lab;Cd;u;Se;u\nA;1.1;0.1;20;0.5",
        "Lab;Cd;Se;u(Cd);u(Se)\nA;1.1;20;0.1;0.5",
        "Lab;Cd_value;Cd_u;Se_value;Se_u\nA;1.1;0.1;20;0.5",
        "Lab;Cd;u_Cd;Se;u_Se\nA;1.1;0.1;20;0.5",
        "Lab;Value (Cd);U;Value (Se);U;k\nA;1.1;0.2;20;1;2",
        ";Cd;;Se;\nLab;Value;u;Value;u\nA;1.1;0.1;20;0.5",
        "Lab;Cd;;Se;\n;Value;u;Value;u\nA;1.1;0.1;20;0.5",
        "Lab;Cd;u;Se;u\n;mg/kg;µg/kg;µg/kg;%\nA;1.1;100;20;2.5\nB;;;;",
    ],
)
def test_a_block_of_columns_for_each_measurand(table):
    rows = read_results(table, whole_comparison=True).rows
    found = {row.result.measurand: row.to_result() for row in rows}
    assert {name: (each.value, each.standard_uncertainty) for name, each in found.items()} == {
        "Cd": (1.1, 0.1),
        "Se": (20, 0.5),
    }
    assert answered(table, "measurand", "Se") == {"A": (20, 0.5)}


def test_one_block_can_be_chosen_by_its_columns():
    chosen = {"column-D": "value", "column-E": "standard_uncertainty"}
    assert read("Lab;Cd;u;Pb;u\nA;1.1;0.1;20;0.5", answers=chosen) == {"A": (20, 0.5)}


def test_a_measurand_does_not_borrow_the_uncertainty_of_another():
    error = refusal(read_results, "Lab;Cd;Pb;u\nA;1.1;20;0.5", whole_comparison=True)
    assert "Give the standard uncertainty" in str(error)


def test_an_institutes_own_wide_table():
    content = intake.read_submission("Platinum;u;Rh (g/kg);u\n1878;7;0.2032;0.001", ASKED).content
    assert [(each.measurand, each.value) for each in content.results] == [
        ("Pt", "1878"),
        ("Rh", "203.2"),
    ]


UNITS = {"Cadmium": "mg/kg", "Pb": "µg/kg"}


def studied(table, only="", kind="homogeneity", **answers):
    rows = intake.read_studies(table, kind, UNITS, only, answers).rows
    return [(name, each.value) for name, each in rows]


@pytest.mark.parametrize(
    "header",
    [
        "Bottle;Cd 1;Cd 2;Pb 1;Pb 2",
        "Bottle;Cd;Cd;Pb;Pb",
        ";Cd;;Pb;\nBottle;Rep 1;Rep 2;Rep 1;Rep 2",
    ],
)
def test_a_wide_study(header):
    table, lead = f"{header}\n7;1.1;1.2;20;21", [("Pb", "20"), ("Pb", "21")]
    assert studied(table) == [("Cadmium", "1.1"), ("Cadmium", "1.2"), *lead]
    assert studied(table, "Pb") == lead


def test_two_measurands_are_never_replicates_of_one():
    chosen = {"column-B": "value", "column-C": "value"}
    assert studied("Bottle;Cd;Pb\n7;1.1;20", "Cadmium", **chosen) == [("Cadmium", "1.1")]
    assert studied("Bottle;Value (Cd);Value (Pb)\n7;1.1;20", "Pb") == [("Pb", "20")]
    assert refusal(intake.read_homogeneity, "Bottle;Cd;Pb\n7;1.1;20").faults[0].key == "measurand"
    assert "“Zn”" in str(refusal(studied, "Bottle;Zn (mg/kg)\n7;1.1", "Pb"))


@pytest.mark.parametrize(
    "header", ["Bottle;A;B;C", "Bottle;1;2;3", "Bottle;Value (a);Value (b);Value (c)"]
)
def test_replicates_are_not_taken_for_measurands(header):
    assert [name for name, _ in studied(f"{header}\n7;1.1;1.2;1.3", "Pb")] == ["Pb"] * 3


def test_a_stability_study_does_not_pool_its_conditions():
    table = "Days;Temperature;Value\n0;20;1.1\n9;20;1.1\n0;60;1.1\n9;60;1.0"
    assert refusal(studied, table, "Pb", "stability").faults[0].key == "rows-B"
    assert len(studied(table, "Pb", "stability", **{"rows-B": "2"})) == 2
