"""The published histories, replayed through the actions. keycomp/published credits the reports."""

from dataclasses import replace

import pytest

from comparisons import access
from comparisons.actions import stages
from comparisons.models import Participant, User
from comparisons.status import board
from comparisons.status.deadlines import deadline_of
from keycomp import demo
from keycomp.demo.accounts import create_accounts
from keycomp.demo.gas import Gas
from keycomp.demo.k73 import K73
from keycomp.demo.k96 import K96
from keycomp.demo.k160 import K160
from keycomp.demo.replay import on
from reports.document import Paragraph, plain
from reports.drafts.working_copy import WorkingReport
from tests.database import refused


def measured(history):
    replay = history(create_accounts())
    replay.prepare()
    replay.measure()
    return replay


def deviations(replay):
    noticed = access.deviations(replay.coordinator, replay.comparison)
    assert all(each.automatic for each in noticed)
    return [(str(each.participant), each.kind, each.description) for each in noticed]


def adopted(replay):
    adoptions = access.adoptions(replay.coordinator, replay.comparison).values()
    return {str(each.evaluation.measurand): each.evaluation.outcome for each in adoptions}


def test_k96(db):
    replay = measured(K96)
    by, comparison = replay.coordinator, replay.comparison
    deadlines = {name: str(deadline_of(replay.part(name)).at.date()) for name in replay.people}
    assert deadlines == {
        "CENAM": "2024-01-22",
        "CMI": "2024-01-28",
        "INMETRO": "2024-03-08",
        "KRISS": "2023-12-31",
        "NIM": "2024-01-13",
        "NMIJ": "2024-02-17",
        "SMU": "2024-01-04",
    }
    for day, lapsed in (("2024-01-28", []), ("2024-01-29", ["CMI"])):
        with on(day):
            assert [
                str(row.participant) for row in board.rows(by, comparison) if row.overdue
            ] == lapsed
    with on("2024-03-08"), refused("Still open: INMETRO."):
        stages.close_reporting(comparison, by=by)

    replay.conclude()
    assert [(name, kind) for name, kind, _ in deviations(replay)] == [
        ("CENAM", "small_sample"),  # 0.18 g, where the protocol asks for 0.3 g
        ("CMI", "not_reported"),
        ("KRISS", "late"),
        ("NMIJ", "late"),
        ("SMU", "few_replicates"),
    ]
    checks = [
        (str(each.participant), each.outcome) for each in access.anomaly_checks(by, comparison)
    ]
    assert checks == [("CENAM", "confirmed"), ("INMETRO", "confirmed")]
    (outcome,) = adopted(replay).values()
    assert outcome["reference"]["value"] == pytest.approx(3.398719, abs=6e-7)
    assert outcome["results"][0]["doe_expanded"] == pytest.approx(0.00044, abs=6e-6)


def test_k160(db):
    replay = measured(K160)
    comparison, lgc = replay.comparison, replay.people["LGC"]
    assert access.roles(lgc, comparison).coordinator
    assert len(access.receipts(lgc, comparison)) == 11
    assert {str(each.participant) for each in access.results(lgc, comparison)} == {"LGC"}
    assert len(access.submissions(replay.coordinator, comparison)) == 11

    replay.conclude()
    assert [(name, description) for name, _, description in deviations(replay)] == [
        ("INTI", "Reported Rh without registering."),
        ("JSI", "Registered for Rh, but reported no result."),
        ("NIS", "Reported on 7 May 2022, after its deadline."),
        ("NIS", "Registered for Pt (pilot study) and Pd (pilot study), but reported no result."),
    ]
    published = {"Pt": (1893.05, 0.34), "Pd": (2863.4, 2.84), "Rh": (203.97, 0.05)}
    for name, outcome in adopted(replay).items():
        value, tolerance = published.pop(name)
        assert outcome["method"] == "hierarchical-gauss"
        assert outcome["reference"]["value"] == pytest.approx(value, abs=tolerance)
    assert published == {}
    report = WorkingReport(replay.comparison, replay.coordinator).document()
    body = replace(report, sections=tuple(s for s in report.sections if s.numbering != "appendix"))
    # The published report has 17 and 13. Claims, which this one lacks, take two more tables.
    assert (len(body.tables()), len(body.figures())) == (16, 10)
    assert (len(report.tables()), len(report.figures())) == (25, 16)
    paragraphs = [plain(each.text) for each in report.blocks(Paragraph)]
    assert {text for text in paragraphs if paragraphs.count(text) > 1} == {
        replay.comparison.protocol.material,  # which the protocol's appendix has too
        replay.comparison.protocol.dry_mass_procedure,
    }


def test_k73(db):
    replay = measured(K73)
    replay.conclude()
    withdrawn = replay.comparison.participants.filter(state=Participant.State.WITHDRAWN)
    assert [str(each) for each in withdrawn] == ["DFM", "VNIIFTRI"]
    assert len([each for each in replay.comparison.bottles.all() if each.mass_changes]) == 30
    assert [(name, text) for name, kind, text in deviations(replay) if kind == "bottle"] == [
        ("IPQ", "The mass of bottle 8 in its bag changed by +0.047 %, where the limit is 0.02 %.")
    ]
    assert replay.coordinator.notifications.filter(subject__contains="Alarm").count() == 1
    (outcome,) = adopted(replay).values()
    assert outcome["reference"]["value"] == pytest.approx(0.1009296, abs=1e-7)


def test_the_gas_comparison(db):
    replay = measured(Gas)
    replay.conclude()
    assert deviations(replay) == []
    rows = adopted(replay)["CO2"]["results"]
    apart = [
        (row["laboratory"], row["doe"]) for row in rows if abs(row["doe"]) > row["doe_expanded"]
    ]
    assert apart == [("Lab E", pytest.approx(420.29 - 420.731))]


def test_the_demo_leaves_a_real_site_alone(cast):
    with refused(None, demo.NotADemo):
        demo.load("guessable")
    assert not User.objects.get(email="admin@example.org").check_password("guessable")
