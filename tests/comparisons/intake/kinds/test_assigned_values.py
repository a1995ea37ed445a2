from decimal import Decimal

import pytest

from comparisons.intake import InputError, read_assigned_values

CO2 = {"CO2": "µmol/mol"}


def read(table, pattern="own-reference", units=CO2, **answers):
    return read_assigned_values(table, pattern, units, answers).rows


def test_the_digits_are_kept():
    (row,) = read("Cylinder;Reference value;u\n007;400,120;0,050")
    assert (row.sample, row.value, row.uncertainty, row.unit) == (
        "007",
        "400.120",
        "0.050",
        "µmol/mol",
    )


@pytest.mark.parametrize(
    "table",
    [
        "Sample;Measurand;Reference value;Uncertainty of the reference value\nD1;co2;400.12;0.05",
        "Sample;Value;U;k\nD1;400.12;0.10;2",
        "Sample;Reference value;Reference uncertainty;k\nD1;400.12;0.10;2",
        "Sample;x_ref;U(x_ref);k\nD1;400.12;0.15;3",
        "Sample;x_ref;u_ref;k\nD1;400.12;0.05;2",
        "Mixture;x_grav (mmol/mol);U(x_grav) (k=2)\nD1;0.40012;0.00010",
        "Cylinder;Gravimetric value;u;Unit\nD1;400120;50;nmol/mol",
        "Cylinder;x_prep;u_prep;Unit\nD1;400120;50;nmol/mol",
        "Cylinder;Amount fraction\nD1;400.12(5)",
        "Cylinder;Reference value;u\nD1;400.12;0.05\nD2;;",
        # Beside what the institute reported.
        "Lab;Cylinder;x_ref;u(x_ref);Value;u\nLab A;D1;400.12;0.05;400.5;0.3",
        "Lab;Cylinder;Value;U;k;Reference value;u_ref\nLab A;D1;400.5;0.6;2;400.12;0.05",
    ],
)
def test_the_ways_to_write_a_reference_value(table):
    (row,) = read(table)
    assert (row.sample, row.measurand) == ("D1", "CO2")
    assert (Decimal(row.value), Decimal(row.uncertainty)) == (Decimal("400.12"), Decimal("0.05"))


@pytest.mark.parametrize(
    ("table", "figures"),
    [
        ("Institute;Response;u\nLab A;0.99712;0.00020", ("0.99712", "0.00020", "")),
        ("Lab;y;u(y)\nLab A;0.99712;0.00020", ("0.99712", "0.00020", "")),
        ("Lab;x;u(x);y;u(y)\nLab A;400;1;0.99712;0.00020", ("0.99712", "0.00020", "")),
        ("Lab;Response (mV);U (k=2)\nLab A;812.4;0.6", ("812.4", "0.3", "mV")),
        ("Lab;Response (V);u(response) (mV)\nLab A;8.124;3", ("8.124", "0.003", "V")),
        ("Lab;Response (V);u (mV)\nLab A;8.124;3", ("8.124", "0.003", "V")),
        ("Lab;Peak area;u (%)\nLab A;2000;0.1", ("2000", "2", "")),
    ],
)
def test_the_ways_to_write_a_response(table, figures):
    (row,) = read(table, "reference-function")
    assert (row.institute, row.value, float(row.uncertainty), row.unit) == (
        "Lab A",
        figures[0],
        float(figures[1]),
        figures[2],
    )


def test_the_user_says_whose_an_uncertainty_is():
    table = "Cylinder;Value;Reference value;U\nD1;400.5;400.12;0.10"
    answers = {}
    for choice in (0, 1):  # that column, and then k = 2
        with pytest.raises(InputError) as caught:
            read(table, **answers)
        question = caught.value.faults[0]
        answers[question.key] = question.choices[choice][0]
    assert read(table, **answers)[0].uncertainty == "0.05"


def test_measurands_side_by_side():
    table = "Cylinder;CO2;u;CH4 (µmol/mol);u\nD1;400.12;0.05;1.9012;0.0011"
    rows = read(table, units=CO2 | {"CH4": "nmol/mol"})
    assert [(row.measurand, row.value, row.uncertainty) for row in rows] == [
        ("CO2", "400.12", "0.05"),
        ("CH4", "1901.2", "1.1"),
    ]


@pytest.mark.parametrize(
    ("table", "asks"),
    [
        ("Sample;Reference value;Uncertainty\nD1;400.12;0.10", True),
        ("Sample;Reference value;U(x_ref)\nD1;400.12;0.10", True),
        ("Sample;Measurand;Reference value;u\nD1;N2O;400.12;0.10", True),
        ("Lab;Cylinder;Value;u;Reference value\nLab A;D1;400.5;0.3;400.12", True),
        ("Sample;x_ref;u(x_ref);U(x_ref);k\nD1;400.12;0.05;0.10;2", True),
        ("Sample;Reference value\nD1;400.12", False),
        ("Sample;Reference value;u\nD1;<400;0.1", False),
        ("Sample;Reference value;u\n;400;0.1\nD2;400;0.1", False),
        ("Sample;Reference value;u_ref\nD1;400;-0.1", False),
        ("Sample;Reference value (g);u\nD1;400;0.1", False),
    ],
)
def test_nothing_doubtful_is_read(table, asks):
    with pytest.raises(InputError) as caught:
        read(table)
    assert not asks or caught.value.faults[0].choices


def test_the_measurand_of_a_gas_mixture_is_its_component():
    table = "Cylinder;Component;x_ref;u_ref\nD1;CO2;400.12;0.05\nD1;CH4;1900.1;0.9"
    rows = read(table, units=CO2 | {"CH4": "nmol/mol"})
    assert [(row.measurand, row.value) for row in rows] == [("CO2", "400.12"), ("CH4", "1900.1")]
