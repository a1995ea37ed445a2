"""Is every bottle the same, and did it stay so?"""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import material
from comparisons.models import MaterialStudy, Stage
from comparisons.views.base import Request, act_in, coordinated, posted, with_bottles
from reports.evaluations.material_studies import mass_exhibit, moisture_exhibit, study_exhibit
from reports.forms.material import NoStudyForm, WithdrawalForm


def show_material(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(access.get_comparison(request.user, comparison_id))
    studies = access.studies(request.user, comparison)
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    context = {
        "comparison": comparison,
        "sections": [
            (title, [(study, study_exhibit(study)) for study in studies if study.kind == kind])
            for kind, title in MaterialStudy.Kind.choices
        ],
        "relative": any(study.relative and study.measurements for study in studies),
        "moisture": moisture_exhibit(request.user, comparison),
        "masses": mass_exhibit(request.user, comparison),
        "may_enter": coordinates and comparison.stage != Stage.ABANDONED,
    }
    return render(request, "reports/evaluation/material.html", context)


def state_no_study(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    return act_in(
        comparison,
        request,
        NoStudyForm(*posted(request), measurands=comparison.measurands.all()),
        lambda sent: [
            material.enter_study(each, sent["kind"], statement=sent["statement"], by=request.user)
            for each in sent["measurands"]
        ],
        title="State why there is no study",
        intro="The statement stands in place of a study, here and in the report. It replaces a "
        "study of the same kind that was entered without a storage condition.",
        button="Save the statement",
        back=reverse("material", args=[comparison_id]),
        done="The statement is saved.",
    )


def withdraw_study(request: Request, comparison_id: int, study_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    study = next((s for s in access.studies(request.user, comparison) if s.pk == study_id), None)
    if study is None:
        raise Http404
    return act_in(
        comparison,
        request,
        WithdrawalForm(*posted(request)),
        lambda sent: material.withdraw_study(study.measurand, study.pk, **sent, by=request.user),
        title=f"Withdraw the study: {study.title}",
        intro="To correct a study, upload it again instead. The new one then takes its place.",
        consequences=[
            "The study leaves this tab and the next version of the report. Versions that have "
            "been issued stay as they are.",
            "An evaluation that took a standard deviation between bottles from it does not "
            "change. Run that again if it should.",
        ],
        button="Withdraw the study",
        back=reverse("material", args=[comparison_id]),
        done="The study has been withdrawn.",
    )
