from django import forms


class TableForm(forms.Form):
    title = forms.CharField(
        label="Name", max_length=120, required=False, help_text="It heads the plots and tables."
    )
    unit = forms.CharField(
        max_length=40, required=False, help_text="Not needed if the table states it."
    )
    impurity = forms.BooleanField(
        label="Some or all values have no uncertainty. A mean or median needs none.", required=False
    )
