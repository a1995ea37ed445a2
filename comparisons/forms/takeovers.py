"""Forms for a comparison that began elsewhere."""

from typing import Any

from django import forms

from comparisons.actions.takeovers import DATES, History
from comparisons.forms.base import DayField, LongText, YesNoField
from comparisons.forms.planning import DetailsForm
from comparisons.models import Stage, Takeover


def _stage() -> forms.ChoiceField:
    return forms.ChoiceField(
        label="How far has it come?",
        widget=forms.RadioSelect,
        choices=[
            (Stage.REGISTRATION, "The call has gone out, and institutes are registering"),
            (Stage.MEASUREMENT, "The institutes are measuring. Some may have reported."),
            (
                Stage.CHECKING,
                "Reporting has closed, but the participants have not seen the results",
            ),
            (Stage.DRAFT_A, "The participants have seen the results, or it is finished"),
        ],
    )


class TrialForm(DetailsForm):
    SECTIONS = {"Where it stands": ["stage", "source"], **DetailsForm.SECTIONS}

    stage = _stage()
    source = LongText(
        rows=2, required=False, help_text="If it is published, the report that is to be credited."
    )


class HistoryForm(forms.Form):
    stage = _stage()

    def __init__(self, *args: Any, takeover: Takeover, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["stage"].initial = takeover.stage
        for name, (label, _) in DATES.items():
            known = getattr(takeover, name)
            self.fields[name] = DayField(label=f"{label} on", required=False, initial=known)
        self.reporters = list(takeover.comparison.participants.exclude(submissions=None))
        for each in self.reporters:
            known = takeover.reported_on.get(str(each.pk))
            field = DayField(label=f"{each} reported on", required=False, initial=known)
            self.fields[f"reported-{each.pk}"] = field

    @property
    def history(self) -> History:
        data = self.cleaned_data
        reported = {each.pk: data[f"reported-{each.pk}"] for each in self.reporters}
        return History(data["stage"], {name: data[name] for name in DATES}, reported)


class TakeoverRulingForm(forms.Form):
    authorises = YesNoField("Authorise it", "Return it to the coordinators", label="Your decision")
    reason = LongText(required=False, help_text="Required if you return it. It goes on the record.")
