"""Choosing a trial's method and results, and the reasons for keeping it."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from comparisons.access import CurrentResult
from comparisons.actions import Refused
from comparisons.common.digests import digest
from comparisons.forms.base import LongText
from comparisons.status.runs import included_in
from estimators.result import labels
from reports.evaluations.measurand_state import MeasurandState, Run
from reports.evaluations.trial_basis import TrialBasis
from reports.exhibits.measurand import in_order, typeset


class TrialForm(forms.Form):
    def __init__(self, data: QueryDict | None = None, *, basis: TrialBasis) -> None:
        included, self.labels = included_in(basis.results), labels(basis.results)
        super().__init__(data, initial={"method": basis.first_method, "included": included})
        self.basis = basis
        self.fields["method"] = forms.ChoiceField(choices=list(basis.methods.items()))
        # Not a field of choices, which would search them all for each of 2 000 names.
        self.fields["included"] = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    def ticks(self) -> Iterator[tuple[str, str, bool]]:
        """Each laboratory with its value, in the order of the plot."""
        ticked = set(self["included"].value())
        rows = [row | {"label": n} for row, n in zip(self.basis.results, self.labels, strict=True)]
        for row in in_order({"method": self.basis.first_method, "results": rows}):
            value = "< " * row["less_than"] + typeset(self.basis.described.typed(row).value)
            yield row["label"], value, row["label"] in ticked

    def clean_included(self) -> set[str]:
        ticked = set(self.cleaned_data["included"] or ())
        if ticked - set(self.labels):
            raise forms.ValidationError("A result is no longer there.")
        return ticked

    @property
    def without(self) -> set[str]:
        return set(self.labels) - self.cleaned_data["included"]

    def job_input(self) -> dict[str, Any]:
        """Or `Refused`, with the reason why there can be no such trial."""
        if not self.is_valid():
            raise Refused("The results or the methods have changed. Load the page again.")
        return self.basis.job_input(self.cleaned_data["method"], self.without)


def offered_trial(state: MeasurandState, like: Run | None = None) -> TrialForm | None:
    """For `trial_panel.html`."""
    basis = TrialBasis.of(state, like)
    return TrialForm(basis=basis) if basis else None


class KeepTrialForm(forms.Form):
    """Asks for a reason for each result that is to be excluded, or included again."""

    remark = LongText(rows=2, required=False, help_text="It goes on the record with the run.")

    def __init__(self, *args: Any, changed: list[CurrentResult]) -> None:
        super().__init__(*args)
        self._names = {}
        for each in changed:
            step = "including" if each.exclusion else "excluding"
            name = f"{step}_{each.participant.pk}"
            if each.reported.which:
                name += f"_{digest(each.reported.which)[:8]}"
            self._names[each.label] = name
            self.fields[name] = LongText(rows=2, label=f"Reason for {step} {each.label}")
        self.order_fields(self._names.values())

    @property
    def reasons(self) -> dict[str, str]:
        return {laboratory: self.cleaned_data[name] for laboratory, name in self._names.items()}
