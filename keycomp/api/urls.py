from typing import Any

from django.urls import URLPattern, URLResolver, include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import reports.urls  # noqa: F401  (registers the converter for a version's label)
from keycomp.api.views import (
    assigned_values,
    comparisons,
    evaluations,
    participants,
    schedule,
    site,
    submissions,
)
from keycomp.api.views import reports as versions


def route(address: str, view: Any, name: str) -> URLPattern:
    return path(address, view.as_view(), name=f"api_{name}")


participant = [
    route("", participants.OneParticipant, "participant"),
    route("lock/", participants.Lock, "lock"),
    route("sample/", assigned_values.Sample, "name_sample"),
    route("submissions/", submissions.Send, "send"),
    route("submissions/upload/", submissions.Upload, "upload"),
    route("submissions/<int:version>/", submissions.OneSubmission, "submission"),
    route("attachments/<uuid:attachment_id>/", submissions.OneAttachment, "attachment"),
]

bottle = [
    route("", participants.OneBottle, "bottle"),
    route("allocation/", participants.Allocation, "allocation"),
    route("dispatch/", participants.Dispatch, "dispatch"),
    route("receipt/", participants.Receipt, "receipt"),
]

slot = [
    route("", schedule.OneSlot, "slot"),
    route("receipt/", schedule.SlotReceipt, "slot_receipt"),
    route("dispatch/", schedule.SlotDispatch, "slot_dispatch"),
    route("delay/", schedule.SlotDelay, "slot_delay"),
]

comparison: list[URLPattern | URLResolver] = [
    route("", comparisons.OneComparison, "comparison"),
    route("steps/", comparisons.Steps, "steps"),
    route("deadline/", comparisons.Deadline, "deadline"),
    route("protocol/", comparisons.TheProtocol, "protocol"),
    route("measurands/", comparisons.Measurands, "measurands"),
    route("measurands/<int:measurand_id>/", comparisons.OneMeasurand, "measurand"),
    route("participants/", participants.Participants, "participants"),
    path("participants/<int:participant_id>/", include(participant)),
    route("bottles/", participants.Bottles, "bottles"),
    path("bottles/<int:bottle_id>/", include(bottle)),
    route("assigned-values/", assigned_values.Values, "assigned_values"),
    route("assigned-values/withdrawal/", assigned_values.Withdrawal, "withdraw_assigned_values"),
    route("loops/", schedule.Loops, "loops"),
    route("loops/<int:loop_id>/layout/", schedule.Layout, "layout"),
    route("artefacts/", schedule.Artefacts, "artefacts"),
    route("artefacts/<int:artefact_id>/withdrawal/", schedule.ArtefactWithdrawal, "withdrawal"),
    route("slots/", schedule.Slots, "slots"),
    path("slots/<int:slot_id>/", include(slot)),
    route("submissions/", submissions.Submissions, "submissions"),
    route("cmc-limits/", evaluations.CmcLimits, "cmc_limits"),
    route("exclusions/", evaluations.Exclusions, "exclusions"),
    route("evaluations/", evaluations.Evaluations, "evaluations"),
    route("evaluations/<int:evaluation_id>/", evaluations.OneEvaluation, "evaluation"),
    route("evaluations/<int:evaluation_id>/adoption/", evaluations.Adoption, "adoption"),
    route(
        "evaluations/<int:evaluation_id>/cancellation/", evaluations.Cancellation, "cancellation"
    ),
    route("reports/", versions.Reports, "reports"),
    route("reports/<version_label:label>/", versions.OneReport, "report"),
    route("reports/<version_label:label>/<slug:kind>/", versions.ReportFile, "report_file"),
]

v1: list[URLPattern | URLResolver] = [
    route("", site.Index, "index"),
    route("schema/", SpectacularAPIView, "schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api_schema", template_name="api/docs.html"),
        name="api_docs",
    ),
    route("comparisons/", comparisons.Comparisons, "comparisons"),
    path("comparisons/<int:comparison_id>/", include(comparison)),
    re_path(r"^(?P<rest>[\s\S]+)$", site.unknown, name="api_unknown"),
]

urlpatterns = [
    path("api/v1/", include(v1)),
    path("accounts/tokens/", site.tokens, name="tokens"),
    path("accounts/tokens/<int:token_id>/revoke/", site.revoke, name="revoke_token"),
]
