from django.urls import URLPattern, URLResolver, include, path

from comparisons.views import artefacts, handovers, schedule
from comparisons.views.uploads.schedule import upload_schedule

loop = [
    path("rename/", artefacts.rename_loop, name="rename_loop"),
    path("remove/", artefacts.remove_loop, name="remove_loop"),
    path("artefacts/", artefacts.add_artefacts, name="add_artefacts"),
    path("lay-out/", schedule.lay_out, name="lay_out"),
    path("slots/insert/", schedule.insert_slot, name="insert_slot"),
    path("slots/remove/", schedule.remove_slots, name="remove_slots"),
]

artefact = [
    path("edit/", artefacts.edit_artefact, name="edit_artefact"),
    path("remove/", artefacts.remove_artefact, name="remove_artefact"),
    path("withdraw/", artefacts.withdraw_artefact, name="withdraw_artefact"),
]

slot = [
    path("edit/", schedule.edit_slot, name="edit_slot"),
    path("delay/", schedule.delay_slot, name="delay_slot"),
    path("receipt/", handovers.receive, name="receive_artefacts"),
    path("receipt/take-back/", handovers.take_back, name="take_back_receipt"),
    path("dispatch/", handovers.dispatch, name="dispatch_artefacts"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("", schedule.show_schedule, name="schedule"),
    path("upload/", upload_schedule, name="upload_schedule"),
    path("swap/", schedule.swap_slots, name="swap_slots"),
    path("loops/add/", artefacts.add_loop, name="add_loop"),
    path("loops/<int:loop_id>/", include(loop)),
    path("artefacts/<int:artefact_id>/", include(artefact)),
    path("slots/<int:slot_id>/", include(slot)),
]
