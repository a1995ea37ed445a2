"""Forms about the samples' reference values, and the responses to standards."""

from typing import Any

from django import forms

from comparisons.forms.base import LongText, TickedRows
from comparisons.models import Bottle, Comparison
from comparisons.status.assigned import Line

_WHO_READS = "It is kept with the values. If given after disclosure, the participants read it too."


class ChangeForm(forms.Form):
    reason = LongText(
        required=False,
        rows=2,
        help_text=f"Needed to replace a value, and for any change after disclosure. {_WHO_READS}",
    )


class WithdrawalForm(forms.Form):
    values = forms.TypedMultipleChoiceField(
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Choose at least one value.",
            "invalid_choice": "One of the values has changed. Choose again.",
        },
    )
    reason = LongText(help_text=_WHO_READS)

    def __init__(self, *args: Any, lines: list[Line], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(line.present.pk, str(line)) for line in lines if line.present]
        self.fields["values"].choices = choices  # type: ignore[attr-defined]


class _SampleField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Bottle) -> str:  # type: ignore[override]
        return f"{obj}: {obj.get_state_display().lower()}, {obj.participant or 'no institute'}"


class SampleForm(forms.Form):
    reason = LongText(help_text=f"Say how you know. {_WHO_READS}")

    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        bottles = comparison.bottles.select_related("participant__institute")
        self.fields = {
            "bottle": _SampleField(bottles, label="Sample"),
            "measurands": TickedRows(comparison.measurands.all()),
            **self.fields,
        }
