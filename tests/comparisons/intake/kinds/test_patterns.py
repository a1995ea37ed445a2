import pytest

from comparisons.intake import InputError, read_results
from comparisons.intake.kinds.patterns import pattern_of
from keycomp.published import FOLDER


def read(text, pattern, **more):
    return [row.of_a_pattern for row in read_results(text, pattern=pattern, **more).rows]


def asked(text, pattern):
    with pytest.raises(InputError) as error:
        read_results(text, pattern=pattern)
    return error.value.faults[0]


@pytest.mark.parametrize(
    ("heading", "cell", "time"),
    [
        ("Date", "2024-03-05", "2024-03-05"),
        ("Date", "1 – 11 March 2024", "2024-03-06"),
        ("Date", "Jan 2024", "2024-01-15"),
        ("Start date;End date", "2024-03-01;2024-03-11", "2024-03-06"),
        ("time", "0.25", "0.25"),
        ("Year", "2024.5", "2024.5"),
        ("Time (days)", "730.5", "2.0"),
        ("Months", "6", "0.5"),
    ],
)
def test_a_time_is_a_date_or_years(heading, cell, time):
    (found,) = read(f"Lab;Artefact;{heading};Value;u\nA;R1;{cell};5.1;0.2", "circulation")
    assert found["time"] == time or float(found["time"]) == float(time)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Time", "365"), ("Time", "45123"), ("Time (s)", "3")]
)
def test_a_time_that_is_hardly_in_years_is_asked_about(heading, cell):
    assert asked(f"Lab;{heading};Value;u\nA;{cell};5.1;0.2", "circulation").key == "time-unit"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("shared_uncertainty", "0.1"),
        ("u(shared)", "0.1"),
        ("Correlated u (µg)", "100"),
        ("Shared U (k=2)", "0.2"),
        ("u_corr (%)", "2"),
    ],
)
def test_the_shared_part_is_a_standard_uncertainty_in_the_unit_of_the_value(heading, cell):
    (found,) = read(f"Lab;Value (mg);u;{heading}\nA;5;0.2;{cell}", "circulation")
    assert float(found["shared_uncertainty"]) == pytest.approx(0.1)


@pytest.mark.parametrize("heading", ["u (type B)", "u_sys", "Shared U"])
def test_what_may_be_the_shared_part_is_asked_about(heading):
    assert asked(f"Lab;Value;u;{heading}\nA;5;0.2;0.1", "circulation").key


@pytest.mark.parametrize(
    ("text", "pattern", "key"),
    [
        ("Lab;Date;Value;u\nA;2024.01;5;0.2\nB;2024.04;5;0.2", "circulation", "months"),
        ("Lab;Value;U (k=2);Shared uncertainty\nA;5;0.2;0.1", "circulation", "shared-k"),
        (
            "Lab;Value;U (k=2);Reference value;Reference uncertainty\nA;5;0.2;5;0.1",
            "own-reference",
            "reference_u-k",
        ),
    ],
)
def test_what_has_two_readings_is_asked_about(text, pattern, key):
    assert asked(text, pattern).key == key


def test_a_bare_year_among_dates_is_refused():
    text = "Lab;Date;Value;u\nA;2024;5;0.2\nB;2024-06-01;5.1;0.2"
    assert "Give all in one way" in asked(text, "circulation").message


def test_a_laboratory_and_an_artefact_are_spelt_as_in_their_first_rows():
    text = "Lab,Artefact,Value,u\nPilot,R1,5.1,0.2\nA,r1,5.2,0.2\nPILOT,R1,5.3,0.2"
    rows = read_results(text, pattern="circulation").rows
    assert [(each.laboratory, each.of_a_pattern["artefact"]) for each in rows] == [
        ("Pilot", "R1"),
        ("A", "R1"),
        ("Pilot", "R1"),
    ]


def test_a_reference_value_follows_its_result_into_another_unit():
    text = "Lab;x (mmol/mol);u(x);x_grav;U(x_grav) (k=2)\nA;1.002;0.003;1.001;0.002"
    (found,) = read(text, "own-reference", unit="µmol/mol")
    assert {name: float(number) for name, number in found.items()} == {
        "reference_value": 1001,
        "reference_uncertainty": 1,
    }


def test_a_response_keeps_its_own_unit():
    text = "Lab;x (µmol/mol);u(x);y (V);u(y) (mV)\nA;100;0.3;2.5;4\nB;50;0.2;1.2;3"
    found = read(text, "reference-function", unit="mmol/mol")[0]
    assert (float(found["response"]), float(found["response_uncertainty"])) == (2.5, 0.004)


def test_a_missing_response_is_named():
    fault = asked("Lab;x;u;Response;u(y)\nA;100;0.3;2.5;0.1\nB;50;0.2;;0.1", "reference-function")
    assert (fault.row, fault.message) == (3, "Give the response.")


@pytest.mark.parametrize(
    ("table", "pattern"),
    [
        (FOLDER / "fields/drift.csv", "circulation"),
        (FOLDER / "fields/two-loops.csv", "circulation"),
        (FOLDER / "fields/line.csv", "reference-function"),
        (FOLDER / "fields/sr-85.csv", "one-value"),
        ("Lab,x,u,x_ref,u(x_ref)\nA,1.1,0.1,1.2,0.1\nB,2.1,0.1,2.0,0.1", "own-reference"),
        ("Lab,x,u,KCRV,u(KCRV)\nA,1.1,0.1,1.2,0.1\nB,1.3,0.1,1.2,0.1", "one-value"),
        (
            "Lab,Date,x,u\nP,2024-01-05,1,0.1\nA,2024-02-05,1,0.1\nP,2024-03-05,1.2,0.1",
            "circulation",
        ),
        ("Lab,Artefact,x,u\nA,R1,1.1,0.1\nB,R1,1.3,0.1", "one-value"),
        ("Lab,Standard,x,u\nA,SRM 1,1.1,0.1\nB,SRM 2,1.3,0.1", "one-value"),
    ],
)
def test_the_pattern_is_told_from_the_columns(table, pattern):
    assert pattern_of(table if isinstance(table, str) else table.read_bytes(), {}) == pattern
