"""The routes of accounts and of the process."""

from tests.blinding.table import Route, readers, silent


def plant(world, stage):
    for name in ("loop_id", "artefact_id", "slot_id"):  # test_schedule.py has real ones
        world.ids.setdefault(name, 0)
    if stage == "draft_a":
        correction = world.send(world.cast.rival, "7.654321", reason="planted-comment")
        assert correction.version == 2


def rival_with_draft(role, stage):
    return role == "rival" and readers(role, stage)


def senders(role, stage):
    """The form starts from the last version, for those who may read it."""
    if role == "coordinator":  # later, the rival's own correction waits, and they cannot send
        return stage == "checking"
    return role == "rival" and readers(role, stage) and stage != "abandoned"


ROUTES = {
    "submission": Route(readers),
    "attachment": Route(readers),
    "report": Route(senders),
    "review_draft": Route(rival_with_draft),
    "decide": Route(arguments={"version": 2, "kind": "consent"}),
    "calendar": Route(arguments=lambda world: {"token": world.cast.participant.calendar_token}),
    "password_reset_confirm": Route(arguments={"uidb64": "MQ"}),
    "manual": Route(arguments={"page": "participant"}),
    "shipping_printed": Route(arguments={"kind": "letters"}),
    **silent("""
        home health setup login logout invitation password_reset profile change_password
        renew_calendar_link notifications site site_record invite_administrator
        remove_administrator switch_on switch_off institute add_institute edit_institute
        invite_colleague remove_colleague group add_group edit_group invite_member remove_member
        cancel_invitation second_factor two_factor switch_off_two_factor
        comparisons new_comparison comparison edit_comparison copy_comparison record add_measurand
        edit_measurand remove_measurand invite_coordinator remove_coordinator
        name_results_coordinator allow_early_view protocol protocol_version edit_protocol authorise
        return_protocol protocol_attachment protocol_preview protocol_pdf
        set_deadline open_call start_measurement close_reporting disclose abandon
        register board invite_institute reopen_registration close_registration write_to_all
        participant register_for decide_registration withdraw rule_on_withdrawal confirm_receipt
        report_trouble weigh_own_bottle ask_for_extension grant_extension decline_extension
        use_effective_dof discard_draft lock_results ask_to_check confirm_results add_deviation
        write accept_registrations agree_to_view search import_addresses delete_institute
        begin_trial import_results takeover_history offer_takeover rule_on_takeover delete_trial
        upload_measurands upload_own_weighings shipping dispatch_parcels
        bottles add_bottles set_aside_bottles remove_bottles allocate_bottles allocate_to_all
        dispatch_bottles weigh_bottle replace_bottle deviations annotate_deviation
        schedule upload_schedule swap_slots add_loop rename_loop remove_loop add_artefacts lay_out
        insert_slot remove_slots edit_artefact remove_artefact withdraw_artefact edit_slot
        delay_slot receive_artefacts take_back_receipt dispatch_artefacts
    """),
}
