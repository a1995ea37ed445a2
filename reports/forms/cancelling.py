"""Choosing which jobs to stop."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms
from django.utils.text import capfirst

from comparisons.models import Job


class JobsField(forms.TypedMultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        """A job may end while the page is open. The action knows which may be cancelled."""
        with suppress(ValueError):
            return bool(UUID(value))
        return False


class CancelForm(forms.Form):
    def __init__(
        self, *args: Any, unfinished: Sequence[tuple[str, Job]], ticked: Sequence[str]
    ) -> None:
        """With nothing `ticked`, all are."""
        super().__init__(*args)
        states = {Job.State.QUEUED.value: "waiting to start", Job.State.RUNNING.value: "running"}
        choices = [(job.pk, f"{capfirst(name)}: {states[job.state]}") for name, job in unfinished]
        choices.sort(key=lambda choice: str(choice[0]) not in ticked)  # a long list scrolls
        self.fields["jobs"] = JobsField(
            label="What to cancel",
            choices=choices,
            coerce=UUID,
            initial=ticked or [pk for pk, _ in choices],
            widget=forms.CheckboxSelectMultiple({"class": "one-a-line"}),
            error_messages={"required": "Tick at least one."},
        )
