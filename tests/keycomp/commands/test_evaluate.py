import json
from argparse import ArgumentParser

import pytest

from keycomp.commands import evaluate
from keycomp.published import FOLDER

K96 = (FOLDER / "k96/results.csv").read_text()
TWO = "Lab;Value (mg/kg);U\nLab A;10,0;2\nLab B;12,0;2\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *arguments):
        if text is not None:
            (tmp_path / "results.csv").write_text(text)
        parser = ArgumentParser()
        evaluate.add_arguments(parser)
        status = evaluate.run(parser.parse_args([str(tmp_path / "results.csv"), *arguments]))
        return status, *capsys.readouterr()

    return run


def test_json_holds_the_published_median_and_notes_go_elsewhere(run):
    status, out, err = run(K96, "--method", "median", "--json")
    assert status == 0
    assert json.loads(out)["reference"]["value"] == pytest.approx(3.398719, abs=5e-7)
    assert "“replicates”" in err


def test_the_table_keeps_the_reported_digits(run):
    status, out, _ = run(TWO, "--method", "weighted-mean", "--answer", "k=2")
    assert status == 0
    assert "Reference value       11.00 mg/kg" in out
    assert ["Lab", "B", "12.0", "1.0", "1.00", "1.41", "0.71"] in map(str.split, out.splitlines())


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("k160/pt", ["adaptive-weighted-average"], "Quote u, which is from the DerSimonian-Laird"),
        ("k160/pt", ["reml"], "coverage factor k = 2. Every U(d) includes τ."),
        ("k160/pt", ["mean", "--option", "sample_sd=2.5"], "between bottles of 2.5"),
        ("k160/pd", ["largest-consistent-subset"], "outside the subset"),
        ("p149/purity", ["folded-power"], "Standard uncertainty −0.000028 / +0.000025"),
        ("p149/gallium", ["median-or-mean", "--option", "decline=yes"], "Reference value none"),
    ],
)
def test_the_output_says_what_its_figures_are(run, name, arguments, words):
    out = run((FOLDER / f"{name}.csv").read_text(), "--method", *arguments)[1]
    assert words in " ".join(out.split())


def test_options_and_the_seed_reach_the_default_method(run):
    figures = json.loads(run(K96, "--seed", "7", "--option", "doe=ignoring", "--json")[1])
    assert (figures["requested_method"], figures["seed"]) == ("decision-tree", 7)
    assert figures["options"]["doe"] == "ignoring"


def test_an_impurity_needs_no_uncertainty(run):
    assert run((FOLDER / "p149/nitrogen.csv").read_text(), "--method", "median-or-mean")[0] == 0


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        (None, [], "cannot be read"),
        (TWO, [], "--answer 'k=2'"),
        (TWO, ["--answer", "k=2"], "at least"),
        ("Lab;First;Second;u\nA;1.5;2.5;0.1", [], "--answer 'value-column=C'"),
        (K96, ["--method", "guess"], "guess"),
        (K96, ["--option", "colour=red"], "colour"),
        (K96, ["--option", "seed=1"], "not an option"),
        (K96, ["--option", "doe"], "KEY=VALUE"),
        ("Lab,x,u\n" + "".join(f"L{n},1,1\n" for n in range(2001)), [], "at most 2000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_exits_with_2_and_prints_only_the_cause(run, text, arguments, cause):
    status, out, err = run(text, *arguments)
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(("suffix", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG")])
def test_the_plots_go_to_files_and_the_output_stays_the_same(run, tmp_path, suffix, start):
    folder, usual = tmp_path / "new" / "plots", run(K96, "--method", "median", "--json")[1]
    plotting = ("--plots", str(folder), "--plot-format", suffix)
    status, out, err = run(K96, "--method", "median", "--json", *plotting)
    assert (status, out) == (0, usual)
    assert {"results-and-the-reference-value", "degrees-of-equivalence"} <= {
        path.stem for path in folder.iterdir()
    }
    assert err.count("Wrote ") == len(list(folder.iterdir()))
    assert all(path.read_bytes().startswith(start) for path in folder.iterdir())


def test_plots_that_cannot_be_written_are_a_fault(run, tmp_path):
    status, out, err = run(K96, "--method", "median", "--plots", str(tmp_path / "results.csv"))
    assert (status, out) == (2, "")
    assert "The plots cannot be written" in err


def test_the_rows_of_an_artefact_that_is_set_aside_are_not_in_the_table(run):
    table = "Lab,Artefact,Value,u,Include\nP,Z,9.1,0.1,no\nP,W,1.0,0.1,yes\nA,W,1.2,0.1,yes\n"
    status, out, _ = run(table, "--method", "circulation", "--option", "undetermined=set-aside")
    assert status == 0
    assert ["A", "1.2"] in (line.split()[:2] for line in out.splitlines())
    assert "9.1" not in out
    assert "The artefact Z is set aside" in out
