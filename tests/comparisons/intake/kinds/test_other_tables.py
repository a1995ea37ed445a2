"""Replicates, budgets, moisture, impurities, bottles, weighings and studies."""

import pytest

from comparisons import intake
from comparisons.intake import BottleWeighing, ListedBottle, StudyMeasurement, as_text
from comparisons.intake.content import BudgetLine, Impurity, MoistureWeighing, Replicate
from keycomp.published import FOLDER
from tests.comparisons.intake.samples import refusal


@pytest.mark.parametrize(
    "text",
    [
        "0,5139\n0,5140\n0,5141",
        "Value\n0,5139\n0,5140\n0,5141",
        "0.5139\t0.5140\t0.5141",
        "0.5139, 0.5140, 0.5141",
        "0,5139 0,5140 0,5141",
        "No.;Result (mS/m)\n1;513,9\n2;514,0\n3;514,1\nMean;514,0\nSD;0,1\nRSD (%);0,02",
    ],
)
def test_replicates_as_they_are_pasted(text):
    rows = intake.read_replicates(text, unit="S/m").rows
    assert [row.value for row in rows] == ["0.5139", "0.5140", "0.5141"]


def test_the_other_dates_of_a_table_settle_day_and_month():
    text = "Bottle,Date,Value,Sample mass (mg)\n007,03/04/2023,1.5,250\n007,13/04/2023,1.6,n.r."
    assert intake.read_replicates(text).rows == (
        Replicate("1.5", "007", "2023-04-03", "0.250"),
        Replicate("1.6", "007", "2023-04-13"),
    )
    (fault,) = refusal(intake.read_replicates, text.replace("13/", "12/")).faults
    assert (fault.row, fault.column, fault.key) == (2, "B “Date”", "dates")


def test_a_budget_skips_its_totals():
    text = (
        "Source of uncertainty;Type;Unit;u(xi);ci;Contribution (µg/kg);ν\n"
        "Standard deviation;A;g/kg;2;3;-600;5\nBlank;type B;1;2;3;800;∞\n"
        "Combined standard uncertainty;;;;;1000;"
    )
    assert intake.read_budget(text, unit="mg/kg").rows == (
        BudgetLine("Standard deviation", "0.600", "5", "A"),
        BudgetLine("Blank", "0.800", "", "B"),
    )


def test_contributions_may_be_relative_or_come_from_sensitivities():
    relative = intake.read_budget("Source,u (%)\nBlank,0.5", unit="mg/kg", value="200")
    product = intake.read_budget("Source,u,Sensitivity coefficient\nMass,0.02,-50", unit="mg/kg")
    assert [float(table.rows[0].contribution) for table in (relative, product)] == [1, 1]


def test_a_container_cannot_outweigh_its_filling():
    text = "Tare,Before drying,After drying\n20.1,1.0002,0.9954"
    assert "include the container" in str(refusal(intake.read_moisture, text))


def test_impurities():
    text = "Element;Value (µg/kg);U (k=2);Basis;Subcontracted\nNA;<10;;;\nfe;3100;3200;estimated;x"
    assert intake.read_impurities(text).rows == (
        Impurity("Na", "0.010", basis="limit"),
        Impurity("Fe", "3.100", "1.6", "estimated", subcontracted=True),
    )
    error = refusal(intake.read_impurities, "Element,Value\nFe,1\nFe,2\nXx,3")
    assert [fault.row for fault in error.faults] == [3, 4]


@pytest.mark.parametrize(
    ("read", "rows"),
    [
        (
            intake.read_replicates,
            (Replicate("1.878", "007", "2023-04-03", "0.250"), Replicate("2")),
        ),
        (intake.read_budget, (BudgetLine('Blank; "dry", 1,5', "1.2E+3", "4.5", "A"),)),
        (intake.read_moisture, (MoistureWeighing("21.100", "21.095", "20.100", "7"),)),
        (intake.read_impurities, (Impurity("U", "0.10", "0.05", "limit", "GD-MS", True),)),
        (intake.read_budget, ()),
    ],
)
def test_a_table_reads_back_from_its_paste_box(read, rows):
    assert read(as_text(rows)).rows == rows


def test_a_bottle_list():
    text = "Bottle no.,Lot,NMI,Tracking,Shipped\n007,a,Lab A,0012 3456,31.12.2023\n7,,,,\n"
    assert intake.read_bottles(text).rows == (
        ListedBottle("007", "a", "Lab A", "0012 3456", "2023-12-31", row=2),
        ListedBottle("7", row=3),
    )
    assert "in row 3 already" in str(refusal(intake.read_bottles, text + "7,,,,"))


def test_a_bottle_list_without_dates_loses_no_row():
    text = "Institute,Bottle\nNational Laboratory of Example A,12\n\nLab B,B 13"
    assert [row.number for row in intake.read_bottles(text).rows] == ["12", "B 13"]


def test_weighings_with_the_state_of_the_air():
    text = "Bottle;Reading (g);p (kPa);t (°C);RH (%)\n007;314,553;99,85;21,5;45"
    assert refusal(intake.read_weighings, text).faults[0].key == "occasion"
    assert intake.read_weighings(text, answers={"occasion": "arrival"}).rows == (
        BottleWeighing("007", "arrival", "314.553", "998.5", "21.5", "45", row=2),
    )
    error = refusal(intake.read_weighings, text.replace(" (kPa)", ""), answers={"occasion": "use"})
    assert "Check the unit" in str(error)


def test_weighings_with_a_column_for_each_occasion():
    rows = intake.read_weighings((FOLDER / "k73/bottle-masses.csv").read_bytes()).rows
    assert {row.occasion: row.reading for row in rows if row.bottle == "4"} == {
        "dispatch_bagged": "314.553",
        "arrival": "314.552",
        "dispatch_unbagged": "300.944",
        "use": "300.926",
    }


def test_homogeneity_one_below_the_other_or_side_by_side():
    tall = intake.read_homogeneity("Bottle,Value\n007,1.0\n007,1.1\n12,1.2")
    wide = intake.read_homogeneity("Bottle,Rep 1,Rep 2,Mean\n007,1.0,1.1,1.05\n12,1.2,,1.2")
    assert [(row.bottle, row.value) for row in tall.rows] == [
        ("007", "1.0"),
        ("007", "1.1"),
        ("12", "1.2"),
    ]
    assert wide.rows == tall.rows


def test_a_study_takes_only_its_own_measurand():
    text = "Element,Bottle,Value\nPt,1,1878\nRh,1,203"
    assert intake.read_homogeneity(text, measurand="Rh").rows == (StudyMeasurement("203", "1"),)
    assert "for Pd" in str(refusal(intake.read_homogeneity, text, measurand="Pd"))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Value\n2023-12-31,1.0\n14 Jan 2024,1.1",
        "Time (d),Value\n0,1.0\n14,1.1",
        "Weeks,Value\n0,1.0\n2,1.1",
    ],
)
def test_stability_is_counted_in_days(text):
    assert [float(row.days) for row in intake.read_stability(text).rows] == [0, 14]


def test_a_time_without_a_unit_is_asked_about():
    assert refusal(intake.read_stability, "Time,Value\n3,1.0").faults[0].key == "time-unit"
