"""`evaluate` on a data frame, a mapping of columns or a path, and an `Evaluation` on show."""

import json
import math
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from estimators import METHODS, EvaluationError, Result, evaluate
from keycomp.cli import main
from keycomp.published import FOLDER

RESULTS = [
    Result("A", 1.234, 0.1, dof=4),
    Result("B", 0.1 + 0.2, 1 / 3),
    Result("C", 1.5, 0.25),
    Result("D", 3.0, 0.5, included=False),
    Result("E", 5.0, None, less_than=True),
]
FRAME = pd.DataFrame(map(asdict, RESULTS))
THREE = {"lab": ["A", "B", "C"], "value": [1.234, 1.5, 1.3]}
U = [0.1, 0.2, 0.15]


class InMilligrams(list):
    unit = "mg"


def read(table, method="weighted-mean", **more):
    return [Result.from_dict(row) for row in evaluate(table, method, **more).rows]


def figures(table, **more):
    return [(each.value, each.standard_uncertainty) for each in read(table, **more)]


@pytest.mark.parametrize(
    "table",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.set_index("laboratory"),
        FRAME.set_index("laboratory").rename_axis(None),
        FRAME.set_axis([7, 3, 9, 1, 0]),
        FRAME.to_dict(),
        FRAME.to_dict("list"),
        FRAME.to_dict("series"),
        FRAME.to_records(index=False),
        FRAME.assign(country="Peru"),
        FRAME.rename(columns={"laboratory": "NMI", "value": "x", "standard_uncertainty": "u"}),
        FRAME.astype(str).replace({"nan": "", "None": " "}),
        FRAME.assign(included=[None, None, None, "no", None], less_than=[*[math.nan] * 4, 1]),
    ],
)
def test_a_table_gives_the_results_that_it_holds(table):
    assert read(table) == read(RESULTS)


def test_a_frame_that_was_saved_gives_them_too(tmp_path):
    FRAME.to_csv(tmp_path / "results.csv", index=False)
    FRAME.to_excel(tmp_path / "results.xlsx", index=False)
    assert read(tmp_path / "results.csv") == read(RESULTS)
    assert [each.less_than for each in read(tmp_path / "results.xlsx")] == [False] * 4 + [True]
    limits = FRAME.assign(less_than=True, country="Peru")
    assert all(each.less_than for each in read(limits, "given", value=1, standard_uncertainty=1))


@pytest.mark.parametrize("blank", [None, math.nan, pd.NA, "", " ", np.ma.masked])
@pytest.mark.parametrize("names", [("laboratory", "standard_uncertainty"), ("lab", "u")])
def test_a_blank_is_missing(blank, names):
    table = {names[0]: list("ABCD"), "value": [1, 2, blank, 4], names[1]: [1, blank, 1, 1]}
    evaluation = evaluate(table, "mean")
    assert [row["standard_uncertainty"] for row in evaluation.rows] == [1, None, 1]
    assert "no value and was left out" in evaluation.notes[0]
    with pytest.raises(EvaluationError, match="uncertainty"):
        evaluate(table, "weighted-mean")


@pytest.mark.parametrize(
    ("columns", "more"),
    [
        ({"u": np.array(U)}, {}),
        ({"U": [0.2, 0.4, 0.3], "k": 2}, {}),
        ({"U": [0.2, 0.6, 0.3], "k": (2, 3, 2)}, {}),
        ({"U (k=2)": [0.2, 0.4, 0.3]}, {}),
        ({"U": [0.2, 0.4, 0.3]}, {"answers": {"k": 2}}),
        ({"u": InMilligrams([100, 200, 150])}, {"unit": "g"}),
        ({"u": ["0,1", "0,2", "0,15"]}, {}),
        ({"value": [1.234, 1500, 1.3], "u": [0.1, 200, 0.15], "unit": ["g", "mg", "g"]}, {}),
        ({"value": [1234, 1500, 1300], "u": [100, 200, 150], "unit": "mg"}, {"unit": "g"}),
    ],
)
def test_a_column_that_changes_a_number_is_applied(columns, more):
    assert figures(THREE | columns, **more) == list(zip(THREE["value"], U, strict=True))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (THREE | {"U": U}, r"no coverage factor(.|\n)*answers=\{'k': '2'\}"),
        (FRAME.assign(expanded_uncertainty=1.0, standard_uncertainty=None), "no coverage factor"),
        (FRAME.assign(included=["yes", "yes", "yes", None, "yes"]), "included or excluded"),
        (FRAME.assign(included=2), "neither yes nor no"),
        (THREE | {"u": U, "keep": [True, False, True]}, "may say which rows count"),
        (THREE | {"u": U, "exponent": -3}, "may multiply the values"),
        (THREE | {"u": U, "measurand": ["Pb", "Pb", "Cd"]}, "several measurands"),
        (THREE | {"u": U[:2]}, "“value” has 3, “u” has 2"),
        (THREE | {"u": set(U)}, "no order"),
        (THREE | {"u": [[0.1], [0.2], [0.1]]}, "several things"),
        ({"lab": pd.Series(["A", "B"]), "x": pd.Series([1, 2], [1, 0])}, "label their rows"),
        (pd.concat([FRAME, FRAME["value"]], axis=1), "more than one column “value”"),
        (FRAME.assign(laboratory=None), "no laboratory name"),
        (FRAME[:0], "no results"),
        ({}, "empty"),
        ("no such file.csv", "cannot be read"),
    ],
)
def test_what_could_be_misread_is_refused(table, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(table, "weighted-mean")


def test_a_column_that_is_passed_over_is_named():
    evaluation = evaluate(THREE | {"u": U, "country": "Peru"}, "mean")
    assert "Note: Columns that were ignored: D “country”." in str(evaluation)


@pytest.mark.parametrize("name", ["k160/pd", "k160/pt", "k96/results", "p149/gallium"])
def test_a_path_gives_what_the_command_gives(name, capsys):
    path = FOLDER / f"{name}.csv"
    assert main(["evaluate", str(path), "--method", "median", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    for table in (path, str(path), pd.read_csv(path)):
        assert evaluate(table, "median").to_dict() == printed


def test_columns_named_like_a_result_need_no_other_package():
    table = {"laboratory": ["A", "B"], "value": [1, 2], "standard_uncertainty": [1, None]}
    code = (
        f"import estimators, sys; str(estimators.evaluate({table}, 'mean'));"
        "print({'comparisons', 'pandas'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True) == "set()\n"


def test_rows_and_warnings_are_copies_of_those_in_the_dict():
    evaluation = evaluate(FOLDER / "k160/pd.csv", "weighted-mean")
    evaluation.rows[0].clear()
    evaluation.warnings.clear()
    whole = evaluation.to_dict()
    assert (evaluation.rows, evaluation.warnings) == (whole["results"], whole["warnings"])
    assert whole["warnings"]
    assert f"Warning: {whole['warnings'][0]}" in " ".join(str(evaluation).split())


def test_it_prints_as_a_table():
    lines = [" ".join(line.split()) for line in str(evaluate(FRAME, "mean", unit="g")).splitlines()]
    assert "Reference value 1.01 g" in lines
    assert "Laboratory x/(g) u/(g) d/(g) U(d)/(g) En" in lines
    assert any(line.startswith("A 1.234 0.10 ") for line in lines)
    assert any(line.startswith("B 0.30 0.33 −0.71 ") for line in lines)
    assert any(line.startswith("D 3.00 0.50 1.99 ") and "not included" in line for line in lines)
    assert any(line.startswith("E < 5 – ") for line in lines)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"given"}))
def test_every_method_can_be_shown(method):
    evaluation = evaluate(FOLDER / "p149/purity.csv", method, seed=1)
    assert evaluation.to_dict()["title"] in str(evaluation)
    assert evaluation._repr_html_().count("<tr>") > len(evaluation.rows)


def test_names_stay_text():
    names = ["<script>alert(1)</script>", "\x1b[2J\nB"]
    evaluation = evaluate(
        [Result(name, n, 0.01) for n, name in enumerate(names)], "mean", unit="<i>"
    )
    assert "&lt;script&gt;" in evaluation._repr_html_()
    assert not any(tag in evaluation._repr_html_() for tag in ("<script>", "<i>"))
    assert "\x1b" not in str(evaluation)
