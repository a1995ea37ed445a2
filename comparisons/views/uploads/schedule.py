"""A circulation's schedule, from a table."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from comparisons.actions import slots
from comparisons.actions.attachments import Upload
from comparisons.actions.base import why_not_in
from comparisons.common.wording import listed
from comparisons.intake import Answers, Fault, name_key
from comparisons.intake.faults import quoted
from comparisons.intake.kinds.schedule import ListedSlot, read_schedule
from comparisons.intake.tables.findings import Findings
from comparisons.models import BEFORE_CLOSING, Comparison
from comparisons.views.base import Request
from comparisons.views.schedule import coordinated
from comparisons.views.uploads.preview import Look, preview


def _planned(comparison: Comparison, rows: list[ListedSlot]) -> list[slots.Planned]:
    participants = {
        name_key(str(each)): each for each in comparison.participants.select_related("institute")
    }
    loops = {name_key(each.name): each for each in comparison.loops.all()}
    only = next(iter(loops.values())) if len(loops) == 1 else None
    findings, planned = Findings(), []
    for row in rows:
        participant = participants.get(name_key(row.institute))
        named = loops.get(name_key(row.loop)) or loops.get(name_key(f"Loop {row.loop}"))
        loop = named if row.loop else only
        if participant is None:
            fault = f"{quoted(row.institute)} is not on the list of participants. Invite it first."
            findings.add(Fault(fault, row.row))
        elif loop is None:
            findings.add(Fault(f"Give the loop, among {listed(loops.values())}.", row.row))
        else:
            planned.append(slots.Planned(loop, participant, row.starts_on, row.ends_on))
    findings.check()
    return planned


def upload_schedule(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    first_loop, back = comparison.loops.first(), comparison.url("schedule")

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        table = read_schedule(upload.data, answers=answers)
        planned = _planned(comparison, list(table.rows))

        def store() -> HttpResponse:
            slots.set_schedule(comparison, planned, by=request.user)
            return redirect(back)

        return Look(table, store, {"planned": planned[: slots.MOST_SLOTS]})

    return preview(
        request,
        read,
        template="comparisons/uploads/schedule.html",
        title="Enter the schedule from a table",
        intro="A row for each slot, including the pilot's. With one loop, you can leave its "
        "column out.",
        example=f"Loop;Institute;From;To\n{first_loop};Lab P;2027-03-01;2027-03-28\n"
        f"{first_loop};Lab A;2027-04-05;2027-05-02\n{first_loop};Lab P;2027-05-10;2027-06-06",
        consequences=[
            "In each loop that the table names, it replaces the slots that have not begun."
        ],
        button="Save the schedule",
        done="The schedule has been saved.",
        back=back,
        blocked=why_not_in(comparison, *BEFORE_CLOSING)
        or ("" if first_loop else "Add a loop of artefacts first."),
        comparison=comparison,
    )
