"""Tables of bottles, weighings, studies of the material."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from comparisons import intake
from comparisons.actions import Refused, bottle_tables, material
from comparisons.actions.base import why_not_in
from comparisons.actions.drafts import Upload
from comparisons.forms.uploads import StudyForm
from comparisons.intake import Answers
from comparisons.models import BEFORE_CLOSING, Comparison, MaterialStudy, Occasion, Stage
from comparisons.views.base import Request, coordinated, posted, represented, with_bottles
from comparisons.views.uploads.preview import MOST_ROWS_SHOWN, Look, preview

_STUDIES = {
    MaterialStudy.Kind.HOMOGENEITY.value: (
        "A row for each measurement, or a row for each bottle with its replicates side by side.",
        "Bottle;Value 1;Value 2\n3;10.02;10.04\n17;10.01;10.03",
    ),
    MaterialStudy.Kind.STABILITY.value: (
        "A row for each measurement, with its date or its time in days, weeks or months.",
        "Date;Value\n2023-01-09;10.02\n2023-04-03;10.01",
    ),
}


def upload_bottles(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    back = comparison.url("bottles")

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        table = intake.read_bottles(upload.data, answers=answers)

        def store() -> HttpResponse:
            bottle_tables.enter_bottles(comparison, table.rows, by=request.user)
            return redirect(back)

        return Look(table, store)

    return preview(
        request,
        read,
        template="comparisons/uploads/bottles.html",
        title="Upload a list of bottles",
        intro="List them in filling order. Only the number is needed. "
        "When more is known, you can upload the same list again.",
        example="Bottle;Batch;Institute;Dispatched;Tracking;Received\n007;a;Lab A;2023-09-16;;",
        consequences=["Each institute is told of the bottles that were dispatched to it."],
        button="Store the bottles",
        done="The bottles have been stored.",
        back=back,
        blocked=why_not_in(comparison, *BEFORE_CLOSING),
        comparison=comparison,
    )


def upload_weighings(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    enter = partial(bottle_tables.enter_weighings, comparison)
    return _weighings(request, comparison, enter, comparison.url("bottles"))


def upload_own_weighings(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    with_bottles(participant.comparison)
    enter = partial(bottle_tables.enter_own_weighings, participant)
    return _weighings(request, participant.comparison, enter, participant.get_absolute_url())


def _weighings(
    request: Request, comparison: Comparison, enter: Callable[..., None], back: str
) -> HttpResponse:
    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        table = intake.read_weighings(upload.data, answers=answers)

        def store() -> HttpResponse:
            enter(table.rows, by=request.user)
            return redirect(back)

        labelled = [(row, Occasion(row.occasion).label) for row in table.rows[:MOST_ROWS_SHOWN]]
        return Look(table, store, {"labelled": labelled})

    return preview(
        request,
        read,
        template="comparisons/uploads/weighings.html",
        title="Upload weighings",
        intro="With the air’s pressure and temperature, a reading is corrected for buoyancy. "
        "If the table does not name the occasion, you are asked for it.",
        example="Bottle;Reading (g);Pressure (hPa);Temperature (°C);Humidity (%)\n"
        "007;314.553;998.5;21.5;45",
        button="Store the weighings",
        done="The weighings have been stored.",
        back=back,
        blocked=why_not_in(comparison, *BEFORE_CLOSING, Stage.CHECKING),
        comparison=comparison,
    )


def upload_study(request: Request, comparison_id: int, study: str) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    if study not in _STUDIES:
        raise Http404
    intro, example = _STUDIES[study]
    back = reverse("material", args=[comparison_id])

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        about = {name: text for name, text in typed.items() if name != "measurand"}
        known = {each.name: each for each in comparison.measurands.all()}
        units = {name: each.unit for name, each in known.items()}
        only = typed["measurand"].name if typed["measurand"] else ""
        table = intake.read_studies(upload.data, study, units, only, answers)
        studies = defaultdict(list)
        for name, measurement in table.rows:
            studies[known[name]].append(measurement)

        def store() -> HttpResponse:
            for measurand, measurements in studies.items():
                try:
                    material.enter_study(measurand, study, measurements, **about, by=request.user)
                except Refused as refusal:
                    raise Refused(f"{measurand}: {refusal}", refusal.field) from None
            return redirect(back)

        shown = [(known[name], row) for name, row in table.rows[:MOST_ROWS_SHOWN]]
        return Look(table, store, {"measurements": shown})

    return preview(
        request,
        read,
        StudyForm(*posted(request), comparison=comparison, kind=study),
        template="comparisons/uploads/study.html",
        title=f"Upload a {study} study",
        intro=f"{intro} For several measurands, use their names as column headings, "
        "or add a column “Measurand”.",
        example=example,
        consequences=[
            "It takes the place of any earlier study of the same kind, measurand and condition. "
            "A study can be withdrawn later, on the record.",
            "Whoever may not yet see all results sees only rough bounds of it.",
        ],
        button="Store and analyse the study",
        done="The study has been stored.",
        back=back,
        blocked="" if comparison.measurands.exists() else "Add a measurand first.",
        comparison=comparison,
        study=study,
    )
