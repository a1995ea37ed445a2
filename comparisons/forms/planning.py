"""A comparison's details and measurands."""

from typing import Any

from django import forms

from comparisons.actions.patterns import why_not_change_pattern
from comparisons.forms.base import (
    DayField,
    NumberField,
    SectionedForm,
    TickedRows,
    ZoneField,
)
from comparisons.intake.kinds.measurands import unit_of
from comparisons.models import Comparison, Institute, WorkingGroup


class DetailsForm(SectionedForm):
    SECTIONS = {
        "What is compared": ["code kind", "title", "pattern"],
        "Travelling standards": ["pilot_laboratory nominal_quantity"],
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


class NewComparisonForm(DetailsForm):
    pattern = forms.TypedChoiceField(
        choices=Comparison.Pattern,
        required=False,
        empty_value=Comparison.Pattern.ONE_VALUE,
        help_text="What the institutes measure. You can change it until the protocol is published.",
    )


class ChangeDetailsForm(NewComparisonForm):
    """It has only the fields that the comparison's pattern allows."""

    pilot_laboratory = forms.ModelChoiceField(
        Institute.objects.all(),
        required=False,
        empty_label="Not yet named",
        help_text="The artefacts return to it. It takes part like any other institute.",
    )
    nominal_quantity = forms.CharField(
        max_length=80,
        required=False,
        help_text="Such as Wavelength (nm), if the measurands are points on one scale. "
        "DoEs are then plotted against it.",
    )

    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if why_not_change_pattern(comparison):
            del self.fields["pattern"]
        if not comparison.is_circulation:
            del self.fields["pilot_laboratory"], self.fields["nominal_quantity"]
        if comparison.pattern != Comparison.Pattern.ONE_VALUE:
            del self.fields["pilot_code"]
        elif measurands := comparison.measurands.all():
            self.fields["pilot_limited_to"] = TickedRows(
                measurands,
                label="Limit the pilot study to",
                required=False,
                help_text="If you tick none, it has all the measurands.",
            )

    def clean(self) -> None:
        data, circulation = self.cleaned_data, Comparison.Pattern.CIRCULATION
        if data.get("pattern", circulation) != circulation:
            data |= {"pilot_laboratory": None, "nominal_quantity": ""}


class MeasurandForm(forms.Form):
    name = forms.CharField(max_length=120, help_text="Such as Pb, or Amount content of H⁺.")
    unit = forms.CharField(max_length=40, help_text="Such as mg/kg, or 1 for a plain number.")
    expected_low = NumberField(label="Expected from", required=False)
    expected_high = NumberField(
        label="Expected up to",
        required=False,
        help_text="Participants see this range, and are warned if their value is far outside it.",
    )

    def __init__(self, *args: Any, nominal_quantity: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if nominal_quantity:
            self.fields["nominal"] = NumberField(
                label=nominal_quantity,
                unit=unit_of(nominal_quantity),
                required=False,
                help_text="The nominal value, at which its DoEs are plotted.",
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
