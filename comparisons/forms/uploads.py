"""A file or pasted cells, with the user's answers about them."""

from base64 import b64decode, b64encode
from typing import Any

from django import forms

from comparisons.access.imports import groups_to_import_for
from comparisons.actions.drafts import Upload
from comparisons.forms.answers import Answering
from comparisons.forms.base import LongText, NumberField, TickedRows
from comparisons.forms.planning import DetailsForm
from comparisons.intake import InputError, clean_name, limits
from comparisons.models import Comparison, MaterialStudy, User, WorkingGroup

PASTED = "pasted.txt"


class SourceForm(forms.Form):
    """The page carries the file from look to look, so the site holds nothing unconfirmed."""

    file = forms.FileField(required=False, help_text="CSV, TSV, .xlsx, .xls or .ods, up to 25 MB.")
    text = forms.CharField(
        label="Or paste the cells, with their headings",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "class": "cells", "spellcheck": "false", "wrap": "off"}),
    )

    upload: Upload

    def clean(self) -> None:
        if self.errors:
            return
        file, text = self.cleaned_data["file"], self.cleaned_data["text"]
        try:
            if file:
                limits.check_size(file.size)
                self.upload = Upload(file.name, file.read(), original=True)
            elif text.strip():
                self.upload = Upload(PASTED, text.encode(), original=True)
            else:
                data = b64decode(self.data.get("carried", ""), validate=True)
                self.upload = Upload(clean_name(self.data.get("name", "")), data, original=True)
        except InputError as error:
            raise forms.ValidationError({"file": str(error)}) from None
        except ValueError:
            raise forms.ValidationError({"file": "Please choose the file again."}) from None
        if not self.upload.data:
            raise forms.ValidationError({"file": "Choose a file, or paste a table below."})
        if file:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["text"] = ""  # or it would win at the next look

    @property
    def is_pasted(self) -> bool:
        return bool(self.data.get("text", "").strip())

    @property
    def carried(self) -> str:
        return "" if self.is_pasted else b64encode(self.upload.data).decode()

    @property
    def answering(self) -> Answering:
        return Answering(self.data, self.upload.data)


class StudyForm(forms.Form):
    condition = forms.CharField(
        max_length=80, required=False, help_text="Such as 40 °C. Each has a study of its own."
    )
    factor = NumberField(
        label="Factor for the standard deviation between bottles",
        required=False,
        positive=True,
        help_text="For a study of few bottles: the product can be used in an evaluation.",
    )
    statement = LongText(
        required=False,
        rows=2,
        help_text="How the study was made. Participants read this, so do not give any value in it.",
    )

    def __init__(self, *args: Any, comparison: Comparison, kind: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["factor" if kind == MaterialStudy.Kind.STABILITY else "condition"]
        measurand = forms.ModelChoiceField(
            comparison.measurands.all(), empty_label="Each one that the table has", required=False
        )
        self.fields = {"measurand": measurand, **self.fields}


class ResultsForm(forms.Form):
    measurand = forms.CharField(
        max_length=120,
        required=False,
        help_text="Not needed if the table has a column “Measurand”.",
    )
    unit = forms.CharField(
        max_length=40, required=False, help_text="Not needed if the table states it."
    )


class ImportForm(ResultsForm, DetailsForm):
    time_zone = coordinating_institutes = None  # type: ignore[assignment]
    registration_ends = dispatch_planned = draft_a_planned = None  # type: ignore[assignment]

    source = LongText(rows=2, help_text="The report that the figures come from. It is credited.")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        allowed = [group.pk for group in groups_to_import_for(user)]
        self.fields["groups"] = TickedRows(
            WorkingGroup.objects.filter(pk__in=allowed),
            label="Working groups",
            initial=allowed if len(allowed) == 1 else [],
        )
        self.has_groups = bool(allowed)
