"""A comparison's details and measurands."""

from typing import Any

from django import forms

from comparisons.forms.base import (
    DayField,
    NumberField,
    SectionedForm,
    TickedRows,
    ZoneField,
)
from comparisons.models import Comparison, Institute, WorkingGroup


class DetailsForm(SectionedForm):
    SECTIONS = {
        "What is compared": ["code kind", "title"],
        "Who organises it": ["groups", "coordinating_institutes"],
        "Pilot study": ["pilot_code pilot_limited_to"],
        "Dates": ["registration_ends dispatch_planned draft_a_planned", "time_zone"],
    }

    code = forms.CharField(max_length=40, help_text="Such as CCQM-K160.")
    title = forms.CharField(max_length=200)
    kind = forms.ChoiceField(choices=Comparison.Kind)
    groups = TickedRows(
        WorkingGroup.objects.all(),
        label="Working groups",
        help_text="Their chairs authorise the comparison. "
        "An administrator adds groups to this list.",
        error_messages={"required": "Choose at least one working group."},
    )
    coordinating_institutes = TickedRows(Institute.objects.all(), required=False)
    pilot_code = forms.CharField(
        label="Code of a parallel pilot study",
        max_length=40,
        required=False,
        help_text="Its results never enter the reference value.",
    )
    time_zone = ZoneField(help_text="A deadline is the end of its day in this zone.")
    registration_ends = DayField(label="Register by", required=False)
    dispatch_planned = DayField(label="Dispatch planned for", required=False)
    draft_a_planned = DayField(label="Draft A planned for", required=False)


class ChangeDetailsForm(DetailsForm):
    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if measurands := comparison.measurands.all():
            self.fields["pilot_limited_to"] = TickedRows(
                measurands,
                label="Limit the pilot study to",
                required=False,
                help_text="If you tick none, it has all the measurands.",
            )


class MeasurandForm(forms.Form):
    name = forms.CharField(max_length=120, help_text="Such as Pb, or Amount content of H⁺.")
    unit = forms.CharField(max_length=40, help_text="Such as mg/kg, or 1 for a plain number.")
    expected_low = NumberField(label="Expected from", required=False)
    expected_high = NumberField(
        label="Expected up to",
        required=False,
        help_text="Participants see this range, and are warned if their value is far outside it.",
    )


class CoordinatorForm(forms.Form):
    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["user"] = forms.ModelChoiceField(
            comparison.coordinators.all(),
            label="Results coordinator",
            required=False,
            empty_label="Nobody",
            initial=comparison.results_coordinator,
        )
