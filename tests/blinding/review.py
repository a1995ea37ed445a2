"""The routes of reports and their review."""

import uuid

from comparisons.models import Job, Stage
from reports.actions import arranging, comments, earlier_values, pictures, writing
from tests.blinding.table import Route, report_readers, silent, unblinded
from tests.reports import reviewing
from tests.reports.reviewing import png


def reach(world, stage):
    if stage == Stage.DRAFT_B:
        version = reviewing.draft_b(world)
    else:
        version = reviewing.approve(world, world.comparison.versions.last())
    world.ids["label"] = version.label


def plant(world, stage):
    by = world.cast.coordinator
    if stage == "planning":
        world.ids |= {"label": "A1", "key": "summary", "claim_id": 0, "thread_id": 0}
        world.ids |= {"picture_id": 0, "value_id": 0, "issuing_id": uuid.uuid4()}
    if stage == "checking":
        writing.write(world.comparison, "summary", "Lab B has 7.654321.", revision=0, by=by)
        world.ids["claim_id"] = writing.add_claim(world.comparison, "Lead", "Powder", by=by).pk
        world.ids["picture_id"] = pictures.add_picture(world.comparison, "cell", png(), by=by).pk
        earlier = earlier_values.add_earlier_value(world.measurand, "EX-K0", "7.5", "0.1", by=by)
        world.ids["value_id"] = earlier.pk
        arranging.add_section(world.comparison, "Why 7.654321", by=by)
    if stage == "draft_a":
        version = reviewing.draft_a(world)
        thread = comments.open_thread(version, "summary", "Is 7.654321 right?", by=by)
        world.ids["thread_id"] = thread.pk
        why = "Summary: “7.654321^” cannot be set as an equation."
        failed = Job.objects.create(kind="issuing", input={}, owner=by, state="failed", error=why)
        world.comparison.issuings.create(
            pk=world.ids["issuing_id"], step="issue_draft_a", job=failed
        )


def writer(role, stage):
    return role == "coordinator" and unblinded(role, stage)


def draft_a_reader(role, stage):
    return stage != "checking" and unblinded(role, stage)


def draft_b_reader(role, stage):
    return stage in ("draft_b", "final") and (unblinded(role, stage) or role == "member")


def latest_reader(role, stage):
    return draft_a_reader(role, stage) or report_readers(role, stage)


def public(role, stage):
    return stage == "final"


def of_latest_draft(world):
    return {"label": "B1" if world.ids["label"] != "A1" else "A1"}


ROUTES = {
    "review": Route(draft_a_reader),  # in the comment on Draft A
    "answer_comment": Route(draft_a_reader),
    "working_copy": Route(writer),
    "issuing": Route(lambda *when: writer(*when) and draft_a_reader(*when)),
    **dict.fromkeys(
        ["edit_section", "arrangement", "add_section", "change_section"], Route(writer)
    ),
    "move_element": Route(writer, arguments={"key": "participants-table"}),
    "draft": Route(
        lambda *when: draft_a_reader(*when) or draft_b_reader(*when),
        report=True,
        arguments=of_latest_draft,
    ),
    "chair_review": Route(lambda role, stage: (role, stage) == ("chair", "draft_b")),
    "final_report": Route(public, report=True, arguments={"label": "F1"}),
    "report_download": Route(latest_reader, report=True, arguments={"kind": "archive"}),
    "institute_report": Route(latest_reader, report=True),
    "institute_history": Route(public, report=True),
    "working_download": Route(arguments={"kind": "pdf"}),
    **dict.fromkeys(
        ["comment", "give_verdict", "decide_to_go_on", "rule_on_draft_b"],
        Route(arguments=of_latest_draft),
    ),
    **silent("""
        refresh_report claims remove_claim working_files issue_draft_a issue_draft_b
        propose_erratum finished capabilities public_report compare_versions report_files
        pictures remove_picture earlier_values remove_earlier_value remove_section
        restore_arrangement remind_reviewers
    """),
}
