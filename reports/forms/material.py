from typing import Any

from django import forms
from django.db.models import QuerySet

from comparisons.forms.base import LongText, TickedRows
from comparisons.models import MaterialStudy, Measurand


class NoStudyForm(forms.Form):
    kind = forms.ChoiceField(
        label="Study",
        choices=MaterialStudy.Kind.choices,
        initial=MaterialStudy.Kind.STABILITY,
        widget=forms.RadioSelect,
    )
    statement = LongText(
        label="Why none is needed",
        help_text="The participants read this at once, so it must hold no value.",
    )
    field_order = ["kind", "measurands", "statement"]

    def __init__(self, *args: Any, measurands: QuerySet[Measurand]) -> None:
        super().__init__(*args)
        self.fields["measurands"] = TickedRows(measurands, initial=measurands)
        self.order_fields(self.field_order)


class WithdrawalForm(forms.Form):
    reason = LongText(
        help_text="It goes on the record. The participants can read it, so it must hold no value."
    )
