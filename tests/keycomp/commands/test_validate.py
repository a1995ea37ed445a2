import json
import re
from argparse import ArgumentParser

from keycomp.commands import validate


def run(*arguments):
    parser = ArgumentParser()
    validate.add_arguments(parser)
    return validate.run(parser.parse_args(arguments))


def use_case(monkeypatch, folder, expect):
    (folder / "pair.csv").write_text("laboratory,value,standard_uncertainty\nA,1,1\nB,2,1\n")
    case = {"source": "Arithmetic", "file": "pair.csv", "method": "mean", "expect": expect}
    (folder / "cases.json").write_text(json.dumps([case]))
    monkeypatch.setattr(validate, "_SECTIONS", {"Made up": folder / "cases.json"})


def test_every_published_figure_is_listed_and_passes(capsys):
    assert run("--full") == 0
    printed = capsys.readouterr().out
    passed, total = map(int, re.match(r"(\d+) of (\d+) figures", printed).groups())
    assert passed == total == printed.count("| pass |")
    assert "| k96/results | median | μ | 3.398719 | 3.39871900 | 0.00000060 | pass |" in printed


def test_a_figure_outside_its_tolerance_is_named_and_fails(monkeypatch, tmp_path, capsys):
    use_case(monkeypatch, tmp_path, {"results.A.doe": [-0.6, "10%"], "results.B.doe": [0.5, 0.01]})
    assert run() == 1
    printed = capsys.readouterr().out
    assert "1 of 2 figures" in printed
    assert "| results.A.doe | −0.6 | −0.500 | 0.060 | **FAIL** |" in printed


def test_a_bad_seed_gets_a_message(capsys):
    assert run("--seed", "-1") == 2
    assert "seed" in capsys.readouterr().err
