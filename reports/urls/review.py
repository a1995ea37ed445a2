from django.urls import URLPattern, path, register_converter
from django.urls.converters import StringConverter

from reports.views.review import approval, comments, downloads, public, versions, writing

for _name, _pattern in {
    "version_label": "[ABF][1-9][0-9]{0,5}",
    "draft_label": "[AB][1-9][0-9]{0,5}",
    "final_label": "F[1-9][0-9]{0,5}",
}.items():
    register_converter(type("Label", (StringConverter,), {"regex": _pattern}), _name)

_REVIEW = "comparisons/<int:comparison_id>/report/"
_COPY = f"{_REVIEW}working-copy/"
_DRAFT = f"{_REVIEW}<draft_label:label>/"
_PUBLIC = "reports/<int:comparison_id>/"
_VERSION = f"{_PUBLIC}<version_label:label>/"

urlpatterns: list[URLPattern] = [
    path(_REVIEW, approval.review, name="review"),
    path(_COPY, writing.working_copy, name="working_copy"),
    path(f"{_COPY}refresh/", writing.refresh, name="refresh_report"),
    path(f"{_COPY}sections/<str:key>/", writing.edit_section, name="edit_section"),
    path(f"{_COPY}claims/", writing.claims, name="claims"),
    path(f"{_COPY}claims/<int:claim_id>/remove/", writing.remove_claim, name="remove_claim"),
    path(f"{_COPY}files/", downloads.working_files, name="working_files"),
    path(f"{_COPY}files/<slug:kind>/", downloads.working_download, name="working_download"),
    path(f"{_REVIEW}issue-draft-a/", writing.issue_draft_a, name="issue_draft_a"),
    path(f"{_REVIEW}issue-draft-b/", writing.issue_draft_b, name="issue_draft_b"),
    path(f"{_REVIEW}erratum/", writing.propose_erratum, name="propose_erratum"),
    path(f"{_REVIEW}comments/<int:thread_id>/", comments.answer, name="answer_comment"),
    path(_DRAFT, versions.version, name="draft"),
    path(f"{_DRAFT}comment/<str:key>/", comments.comment, name="comment"),
    path(f"{_DRAFT}approve/", approval.give_verdict, name="give_verdict"),
    path(f"{_DRAFT}go-on/", approval.decide_to_go_on, name="decide_to_go_on"),
    path(f"{_DRAFT}decide/", approval.rule_on_draft_b, name="rule_on_draft_b"),
    path("reports/", public.index, name="finished"),
    path("reports/review/", approval.chair_review, name="chair_review"),
    path("reports/groups/<int:group_id>/", public.capabilities, name="capabilities"),
    path("reports/institutes/<int:institute_id>/", public.history, name="institute_history"),
    path(_PUBLIC, public.latest, name="public_report"),
    path(f"{_PUBLIC}<final_label:label>/", versions.version, name="final_report"),
    path(f"{_VERSION}compare/", versions.compare, name="compare_versions"),
    path(f"{_VERSION}institutes/<int:institute_id>/", public.institute, name="institute_report"),
    path(f"{_VERSION}files/", downloads.files, name="report_files"),
    path(f"{_VERSION}files/<slug:kind>/", downloads.file, name="report_download"),
]
