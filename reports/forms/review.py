"""The forms for writing and reviewing a report."""

from typing import Any

from django import forms

from comparisons.forms.base import DayField, LongText, YesNoField
from comparisons.intake import clean_name
from comparisons.models import Comparison
from reports.compose.pattern_words import words_for
from reports.document.prose_limits import TYPED_CHARACTERS


class PassageForm(forms.Form):
    text = LongText(rows=16, max_length=TYPED_CHARACTERS, required=False)
    revision = forms.IntegerField(min_value=0, max_value=10**6, widget=forms.HiddenInput)


class ClaimForm(forms.Form):
    analyte_group = forms.CharField(
        max_length=120,
        widget=forms.TextInput({"list": "analyte-groups"}),
        help_text="Such as “Transition elements”. Take a name that the matrix has, if one fits.",
    )
    matrix_type = forms.CharField(
        max_length=120,
        widget=forms.TextInput({"list": "matrix-types"}),
        help_text="Such as “Water” or “High-purity salts”.",
    )
    scope = LongText(
        label="Range and conditions",
        required=False,
        max_length=2000,
        help_text="Such as “mass fractions from 1 mg/kg to 100 mg/kg”.",
    )
    other_comparison = forms.CharField(
        label="Supported by another comparison",
        max_length=60,
        required=False,
        help_text="To fill the matrix with a comparison from outside this site, give its code.",
    )

    def __init__(self, *args: Any, pattern: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        words = words_for(pattern)
        group, matrix, scope = (self.fields[n] for n in ("analyte_group", "matrix_type", "scope"))
        group.label, matrix.label = words.group, words.matrix
        if pattern == Comparison.Pattern.CIRCULATION:
            group.help_text = (
                "Such as “DC resistance”. Take a name that the matrix has, if one fits."
            )
            matrix.help_text = "Such as “Standard resistors” or “Gauge blocks”."
            scope.help_text = "Such as “from 1 Ω to 10 kΩ, at 23 °C”."

    def clean(self) -> dict[str, Any]:
        names = {"analyte_group", "matrix_type", "other_comparison"} & self.cleaned_data.keys()
        return self.cleaned_data | {name: clean_name(self.cleaned_data[name]) for name in names}


class IssueForm(forms.Form):
    note = LongText(
        label="Note to the readers", required=False, help_text="Such as what has changed."
    )
    comments_due = DayField(
        label="Comments are due by",
        required=False,
        help_text="Those who have not answered are reminded 14 and 3 days before, and once after.",
    )


class ErratumForm(forms.Form):
    note = LongText(
        label="What was wrong, and what has changed",
        rows=5,
        help_text="The report will open with this. KeyComp lists the changed figures for you.",
    )


class CommentForm(forms.Form):
    text = LongText(label="Comment", rows=5, required=False)


class VerdictForm(forms.Form):
    approves = YesNoField("We approve this draft", "We object", label="Your institute’s answer")
    reason = LongText(
        required=False, help_text="Give a reason if you object. It goes on the record."
    )


class ChairForm(forms.Form):
    approves = YesNoField("Approve it", "Return it to the coordinators", label="Your decision")
    reason = LongText(
        required=False, help_text="Give a reason if you return it. It goes on the record."
    )
