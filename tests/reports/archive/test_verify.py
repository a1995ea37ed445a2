import json
import random
import re
import subprocess
import sys
from argparse import Namespace

import pytest

from comparisons.actions import correspondence
from comparisons.common.digests import digest
from estimators import Result, evaluate
from estimators.rounding import format_value
from keycomp.commands import verify
from reports.actions import approval
from reports.archive.packing import pack
from reports.archive.printed_figures import mismatches
from reports.archive.recomputation import recompute
from reports.archive.seals import broken, seal
from tests.reports import reviewing
from tests.reports.compose.sections import test_sections as sections


@pytest.fixture
def archive(story, cast):
    version = reviewing.draft_a(reviewing.evaluated(story, "hierarchical-gauss"))
    return pack(cast.participant, version).decode()


@pytest.fixture
def check(tmp_path, capsys):
    def run(text):
        (tmp_path / "archive.json").write_text(text, encoding="utf-8")
        status = verify.run(Namespace(archive=tmp_path / "archive.json"))
        return status, "".join(capsys.readouterr())

    return run


def resealed(archive):
    """As somebody would do who knows the format."""
    content = {name: part for name, part in archive.items() if name != "seals"}
    content["report_digest"] = digest(content["report"])
    return json.dumps(content | {"seals": seal(content)})


def test_an_archive_verifies_with_no_site(archive, tmp_path):
    (tmp_path / "archive.json").write_text(archive, encoding="utf-8")
    script = (
        "import sys; from keycomp.cli import main; status = main(['verify', sys.argv[1]]);"
        "assert 'django.db' not in sys.modules; sys.exit(status)"
    )
    command = [sys.executable, "-c", script, tmp_path / "archive.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Evaluations: ok, 1 computed again\n" in done.stdout
    assert "Receipts: ok, 3 submissions" in done.stdout


def test_one_altered_digit_is_named_by_its_place(archive, check):
    status, said = check(archive.replace('"value":"7.654321"', '"value":"7.654322"', 1))
    assert status == 1
    assert "report › facts › participants › Lab B: altered" in said
    assert "Lab B, Pb: not what was submitted" in said
    assert "Pb, Lab B: the evaluation did not use the result as reported" in said


def test_any_altered_digit_breaks_a_seal(archive):
    body = archive.index('"packed_with"'), archive.index('"seals"')
    digits = [m.start() for m in re.compile(r"(?<![\d.])\d*\.?[1-8]").finditer(archive, *body)]
    for start in random.Random(1).sample(digits, 40):
        at = re.compile("[1-8]").search(archive, start).start()
        altered = json.loads(f"{archive[:at]}{int(archive[at]) + 1}{archive[at + 1 :]}")
        seals = altered.pop("seals")
        assert [place for place in broken(altered, seals) if place]


def test_new_seals_do_not_hide_a_forgery(archive, check):
    forged = json.loads(archive)
    forged["report"]["facts"]["measurands"][0]["adopted"]["results"][1]["doe_expanded"] *= 1.001
    status, said = check(resealed(forged))
    assert status == 1
    assert "Digests: ok" in said
    assert "Pb, hierarchical-gauss › results › Lab B › doe_expanded: the archive has" in said
    assert "no entry records the issue of a report with this digest" in said

    forged = json.loads(archive.replace(',"7.654321",', ',"7.654329",'))
    assert (
        "results as reported › Lab B › x (mg/kg): the report has 7.654329"
        in check(resealed(forged))[1]
    )

    adopted = json.loads(archive)["report"]["facts"]["measurands"][0]["adopted"]
    value, u = (adopted["reference"][name] for name in ("value", "standard_uncertainty"))
    cited = f'"{format_value(value, u)}\u00a0mg/kg"'
    said = check(resealed(json.loads(archive.replace(cited, '"7.7\u00a0mg/kg"'))))[1]
    assert "Summary: the report has 7.7, and computing gives" in said
    said = check(resealed(json.loads(archive.replace(f'",{value!r}]', '",7.7]'))))[1]
    assert "KCRV › Value: the report has 7.7, and computing gives" in said

    forged = json.loads(archive)
    forged["submissions"][0]["receipt"]["sent_at"] = "2001-01-01T00:00:00+00:00"
    forged["record"]["entries"][0]["facts"]["text"] = "Something else."
    said = check(resealed(forged))[1]
    assert "it does not match its receipt" in said
    assert "entry 1: it does not follow" in said


def test_other_random_numbers_are_judged_by_the_monte_carlo_error():
    results = [Result(f"Lab {n}", x, 0.1) for n, x in enumerate([9.9, 10, 10.1, 10.3, 9.8, 10])]
    stored = evaluate(results, "hierarchical-gauss", seed=1).to_dict() | {"seed": 2}
    again = recompute(stored)
    assert (again.faults, again.other_draws) == ((), True)
    stored["reference"]["value"] += 0.3 * stored["reference"]["standard_uncertainty"]
    assert "reference › value" in recompute(stored).faults[0]


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("{", 2, "not valid JSON: see line 1"),
        ("[]", 2, "not a KeyComp archive"),
        ('{"format": "keycomp-archive", "format_version": 2}', 2, "A later release may read it"),
        ('{"format": "keycomp-archive", "format_version": 1}', 1, "is damaged"),
    ],
)
def test_a_file_that_cannot_be_checked_gets_a_message(check, text, status, message):
    said = check(text)
    assert said[0] == status
    assert message in said[1]


def test_an_archive_holds_only_what_its_reader_may_see(cast, check, visit):
    story = reviewing.with_pilot_study(cast)
    correspondence.write(story.part(cast.rival), "A private word.", by=cast.rival)
    first = reviewing.draft_a(story)
    approval.give_verdict(first, story.part(cast.outsider), approves=True, by=cast.outsider)
    final = reviewing.approve(story, reviewing.draft_b(story))

    def archive_of(user):
        return reviewing.downloaded(visit(user), final, "archive").decode()

    inside, public = archive_of(cast.participant), archive_of(None)
    assert "7.123987" in inside
    assert '"hidden"' in inside
    assert "A private word." not in inside
    assert archive_of(cast.member) == public
    assert [text for text in ("7.123987", "7.456987", "Lab Z", "@", "salt") if text in public] == []
    assert (check(inside)[0], check(public)[0]) == (0, 0)


def test_words_that_authors_kept_are_not_held_against_those_once_generated_elsewhere():
    made, kept = sections.facts(), {"discussion": "That would give 12."}
    issued = sections.document(made, **kept, stability="That would give 34.")
    assert list(mismatches(issued, sections.document(made, **kept), made)) == []
