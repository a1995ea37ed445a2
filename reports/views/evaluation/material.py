"""Is every bottle the same, and did it stay so?"""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import material
from comparisons.models import MaterialStudy, Stage
from comparisons.views.base import Request, act_in, coordinated, posted
from reports.evaluations.material_studies import mass_exhibit, moisture_exhibit, study_exhibit
from reports.forms.material import NoStudyForm


def show_material(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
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
    comparison = coordinated(request, comparison_id)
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
