"""The routes of the API."""

from tests.blinding.review import latest_reader
from tests.blinding.table import Route, readers, silent, unblinded


def plant(world, stage):
    world.ids |= {"token_id": 0, "rest": "nowhere"}


ROUTES = {
    "api_submissions": Route(readers),
    "api_submission": Route(readers),
    "api_attachment": Route(readers),
    "api_evaluation": Route(unblinded),
    "api_evaluations": Route(unblinded),  # in the error of a failed one
    "api_report_file": Route(
        lambda role, stage: role != "anonymous" and latest_reader(role, stage),
        report=True,
        arguments={"kind": "archive"},
    ),
    **silent("""
        tokens revoke_token api_index api_schema api_docs api_unknown api_comparisons
        api_comparison api_steps api_deadline api_protocol api_measurands api_measurand
        api_participants api_participant api_lock api_send api_upload api_bottles api_bottle
        api_allocation api_dispatch api_receipt api_exclusions api_cmc_limits api_adoption
        api_cancellation api_reports api_report
        api_loops api_layout api_artefacts api_withdrawal api_slots api_slot api_slot_receipt
        api_slot_dispatch api_slot_delay
    """),
}
