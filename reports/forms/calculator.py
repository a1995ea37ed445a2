from django import forms

from estimators import Pattern


class TableForm(forms.Form):
    title = forms.CharField(
        label="Name", max_length=120, required=False, help_text="It heads the plots and tables."
    )
    unit = forms.CharField(
        max_length=40, required=False, help_text="Not needed if the table states it."
    )
    pattern = forms.ChoiceField(
        label="What the laboratories measured",
        required=False,
        choices=[
            ("", "Tell from the columns"),
            (Pattern.ONE_VALUE, "The same thing, such as one material"),
            (Pattern.CIRCULATION, "Travelling standards (columns: artefact, date, shared u)"),
            (Pattern.OWN_REFERENCE, "A sample each (columns: reference value, and its u)"),
            (Pattern.REFERENCE_FUNCTION, "Standards of their own (columns: response, and its u)"),
        ],
    )
    impurity = forms.BooleanField(
        label="Some or all values have no uncertainty. A mean or median needs none.", required=False
    )
