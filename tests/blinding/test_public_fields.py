"""A field of a report's facts is public only once somebody has decided so."""

from dataclasses import fields, is_dataclass, replace
from typing import get_args, get_type_hints

import pytest

from reports.compose import facts
from reports.compose.facts import Facts
from reports.compose.publishable import PUBLIC_FIELDS, without_pilot_study
from tests.cast import result

# Every other field is in `PUBLIC_FIELDS`.
WITHHELD = {
    "Correction.in_pilot",
    "Deviation.in_pilot",
    "Participant.pilot_only",
    "ReportedResult.as_typed",
    "Result.in_pilot",
    "Withdrawal.pilot_only",
}


def fields_within(kind):
    for inner in get_args(kind):
        yield from fields_within(inner)
    if is_dataclass(kind):
        for each in fields(kind):
            yield f"{kind.__name__}.{each.name}"
            yield from fields_within(get_type_hints(kind)[each.name])


def public_part(participant):
    whole = Facts("EX-K1", "Lead", "Key", facts.Protocol(1), participants=(participant,))
    return without_pilot_study(whole).participants[0]


def test_every_field_is_either_public_or_withheld():
    public = {
        f"{kind.__name__}.{name}" for kind, names in PUBLIC_FIELDS.items() for name in names.split()
    }
    assert set(fields_within(Facts)) ^ public == WITHHELD


def test_a_field_that_is_not_named_stays_out(monkeypatch):
    lab = facts.Participant(1, "Lab A", deviations=(facts.Deviation("Thawed.", "By day."),))
    assert public_part(lab) == lab
    monkeypatch.setitem(PUBLIC_FIELDS, facts.Deviation, "description")
    assert public_part(lab).deviations == (facts.Deviation("Thawed."),)


@pytest.mark.parametrize("asked_about", ["Pb", ""])
def test_what_goes_with_a_result_in_the_comparison_stays_beside_a_pilot_result(asked_about):
    key, pilot = facts.Result(result()), facts.Result(result(study="pilot"))
    lab = facts.Participant(
        1,
        "Lab A",
        results=(key, pilot),
        answers={"Which cell?": "Glass."},
        deviations=(facts.Deviation("Pb: 2 replicates, where the protocol asks for 5."),),
        exchanges=(facts.Exchange("", facts.request_to_check(asked_about), "Confirmed"),),
    )
    assert public_part(lab) == replace(lab, results=(key,))
    alone = public_part(replace(lab, results=(pilot,)))
    assert (alone.answers, alone.exchanges) == ({}, ())
