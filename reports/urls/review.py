from django.urls import URLPattern, path, register_converter
from django.urls.converters import StringConverter

from reports.views.review import (
    additions,
    approval,
    arranging,
    comments,
    downloads,
    editor,
    issuing,
    public,
    versions,
    writing,
)

for _name, _pattern in {
    "version_label": "[ABF][1-9][0-9]{0,5}",
    "draft_label": "[AB][1-9][0-9]{0,5}",
    "final_label": "F[1-9][0-9]{0,5}",
}.items():
    register_converter(type("Label", (StringConverter,), {"regex": _pattern}), _name)

_REVIEW = "comparisons/<int:comparison_id>/report/"
_COPY = f"{_REVIEW}working-copy/"
_ARRANGE, _EARLIER = f"{_COPY}arrangement/", f"{_COPY}earlier-values/"
_DRAFT = f"{_REVIEW}<draft_label:label>/"
_PUBLIC = "reports/<int:comparison_id>/"
_VERSION = f"{_PUBLIC}<version_label:label>/"

urlpatterns: list[URLPattern] = [
    path(_REVIEW, approval.review, name="review"),
    path(_COPY, writing.working_copy, name="working_copy"),
    path(f"{_COPY}refresh/", writing.refresh, name="refresh_report"),
    path(f"{_COPY}sections/<str:key>/", editor.edit_section, name="edit_section"),
    path(f"{_COPY}claims/", additions.claims, name="claims"),
    path(f"{_COPY}claims/<int:claim_id>/remove/", additions.remove_claim, name="remove_claim"),
    path(f"{_COPY}pictures/", additions.picture_list, name="pictures"),
    path(
        f"{_COPY}pictures/<int:picture_id>/remove/", additions.remove_picture, name="remove_picture"
    ),
    path(_EARLIER, additions.earlier_value_list, name="earlier_values"),
    path(
        f"{_EARLIER}<int:value_id>/remove/",
        additions.remove_earlier_value,
        name="remove_earlier_value",
    ),
    path(_ARRANGE, arranging.arrangement, name="arrangement"),
    path(f"{_ARRANGE}add/", arranging.add_section, name="add_section"),
    path(f"{_ARRANGE}restore/", arranging.restore_arrangement, name="restore_arrangement"),
    path(f"{_ARRANGE}<str:key>/change/", arranging.change_section, name="change_section"),
    path(f"{_ARRANGE}<str:key>/remove/", arranging.remove_section, name="remove_section"),
    path(f"{_ARRANGE}<str:key>/move/", arranging.move_element, name="move_element"),
    path(f"{_COPY}files/", downloads.working_files, name="working_files"),
    path(f"{_COPY}files/<slug:kind>/", downloads.working_download, name="working_download"),
    path(f"{_REVIEW}issue-draft-a/", writing.issue_draft_a, name="issue_draft_a"),
    path(f"{_REVIEW}issue-draft-b/", writing.issue_draft_b, name="issue_draft_b"),
    path(f"{_REVIEW}issuing/<uuid:issuing_id>/", issuing.progress, name="issuing"),
    path(f"{_REVIEW}remind/", approval.remind, name="remind_reviewers"),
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
