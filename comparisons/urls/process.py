from django.urls import URLPattern, URLResolver, include, path

from comparisons.views import (
    bottles,
    deadlines,
    deviations_and_letters,
    home,
    participants,
    people,
    planning,
    protocols,
    stages,
    submissions,
)

participant = [
    path("", participants.show_participant, name="participant"),
    path("registration/", participants.register_for, name="register_for"),
    path("registration/answer/", participants.decide_registration, name="decide_registration"),
    path("withdraw/", participants.withdraw, name="withdraw"),
    path("withdraw/ruling/", participants.rule_on_withdrawal, name="rule_on_withdrawal"),
    path("bottles/receipt/", bottles.confirm_receipt, name="confirm_receipt"),
    path("bottles/trouble/", bottles.report_trouble, name="report_trouble"),
    path("bottles/weigh/", bottles.weigh_own, name="weigh_own_bottle"),
    path("extension/ask/", deadlines.ask_for_extension, name="ask_for_extension"),
    path("extension/grant/", deadlines.grant_extension, name="grant_extension"),
    path("extension/decline/", deadlines.decline_extension, name="decline_extension"),
    path("report/", submissions.report, name="report"),
    path("report/send/", submissions.review_draft, name="review_draft"),
    path("report/dof/", submissions.use_effective_dof, name="use_effective_dof"),
    path("report/discard/", submissions.discard_draft, name="discard_draft"),
    path("lock/", submissions.lock_results, name="lock_results"),
    path("submissions/<int:version>/", submissions.show_submission, name="submission"),
    path("submissions/<int:version>/decide/<slug:kind>/", submissions.decide, name="decide"),
    path("attachments/<uuid:attachment_id>/", submissions.attachment, name="attachment"),
    path("check/", deviations_and_letters.ask_to_check, name="ask_to_check"),
    path("check/confirm/", deviations_and_letters.confirm_results, name="confirm_results"),
    path("deviation/", deviations_and_letters.add_deviation, name="add_deviation"),
    path("write/", deviations_and_letters.write, name="write"),
]

stock = [
    path("", bottles.show_bottles, name="bottles"),
    path("add/", bottles.create, name="add_bottles"),
    path("set-aside/", bottles.set_aside, name="set_aside_bottles"),
    path("remove/", bottles.remove, name="remove_bottles"),
    path("allocate/", bottles.allocate, name="allocate_bottles"),
    path("allocate-all/", bottles.allocate_to_all, name="allocate_to_all"),
    path("dispatch/", bottles.dispatch, name="dispatch_bottles"),
    path("weigh/", bottles.weigh, name="weigh_bottle"),
    path("<int:bottle_id>/replace/", bottles.replace, name="replace_bottle"),
]

registration = participants.set_registration_open
comparison: list[URLPattern | URLResolver] = [
    path("", planning.overview, name="comparison"),
    path("edit/", planning.edit_details, name="edit_comparison"),
    path("copy/", planning.create, name="copy_comparison"),
    path("record/", planning.record, name="record"),
    path("newcomers/<int:view_id>/", people.agree_to_view, name="agree_to_view"),
    path("measurands/add/", planning.edit_measurand, name="add_measurand"),
    path("measurands/<int:measurand_id>/edit/", planning.edit_measurand, name="edit_measurand"),
    path(
        "measurands/<int:measurand_id>/remove/", planning.remove_measurand, name="remove_measurand"
    ),
    path("coordinators/invite/", people.invite, name="invite_coordinator"),
    path("coordinators/<int:user_id>/remove/", people.remove, name="remove_coordinator"),
    path("early-view/", planning.name_results_coordinator, name="name_results_coordinator"),
    path("early-view/consent/", planning.allow_early_view, name="allow_early_view"),
    path("protocol/", protocols.protocol, name="protocol"),
    path("protocol/<int:version>/", protocols.protocol, name="protocol_version"),
    path("protocol/edit/", protocols.edit_protocol, name="edit_protocol"),
    path("protocol/authorise/", protocols.authorise, name="authorise"),
    path("deadline/", deadlines.set_deadline, name="set_deadline"),
    path("call/", stages.open_call, name="open_call"),
    path("start/", stages.start_measurement, name="start_measurement"),
    path("close/", stages.close_reporting, name="close_reporting"),
    path("disclose/", stages.disclose, name="disclose"),
    path("abandon/", stages.abandon, name="abandon"),
    path("register/", participants.register, name="register"),
    path("participants/", participants.show_board, name="board"),
    path("participants/invite/", participants.invite_institute, name="invite_institute"),
    path("participants/accept/", participants.accept_registrations, name="accept_registrations"),
    path("participants/reopen/", registration, {"is_open": True}, "reopen_registration"),
    path("participants/close/", registration, {"is_open": False}, "close_registration"),
    path("participants/write/", deviations_and_letters.write_to_all, name="write_to_all"),
    path("participants/<int:participant_id>/", include(participant)),
    path("bottles/", include(stock)),
    path("deviations/", deviations_and_letters.show_deviations, name="deviations"),
    path(
        "deviations/<int:deviation_id>/",
        deviations_and_letters.annotate_deviation,
        name="annotate_deviation",
    ),
]

urlpatterns = [
    path("comparisons/", home.comparison_list, name="comparisons"),
    path("comparisons/new/", planning.create, name="new_comparison"),
    path("comparisons/<int:comparison_id>/", include(comparison)),
]
