"""Choosing attachments. Those that were chosen stay chosen when the form has an error."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.functional import cached_property

from comparisons.actions import held_files
from comparisons.actions.attachments import LARGEST_FILE, Upload
from comparisons.models import Attachment, User


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def __init__(self, *, help_text: str) -> None:
        help_text = f"Up to 25 MB each. {help_text}"
        super().__init__(label="Add attachments", required=False, help_text=help_text)

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        uploads, faults = self.read(data)
        if faults:
            raise forms.ValidationError(faults)
        return uploads

    @staticmethod
    def read(files: Iterable[UploadedFile] | None) -> tuple[list[Upload], list[str]]:
        """Those that can be attached, and what is wrong with the others."""
        uploads, faults = [], []
        for file in files or ():
            if not file.size:
                faults.append(f"{file.name} is empty.")
            elif file.size > LARGEST_FILE:
                faults.append(f"{file.name} is larger than 25 MB.")
            else:
                file.seek(0)
                uploads.append(Upload(file.name or "", file.read()))
        return uploads, faults


class AttachingForm(forms.Form):
    """A subclass declares the `FilesField` named `attachments`.

    Its view calls `chosen_by` before validating it, and afterwards `hold_files` or `release_files`.
    `views.base.act` does all that.
    """

    _holder: tuple[User, str] | None = None

    def offer_to_remove(self, attached: Iterable[Attachment]) -> None:
        if choices := [(each.pk, each.name) for each in attached]:
            self.fields["remove"] = forms.TypedMultipleChoiceField(
                label="Tick the attachments to remove",
                choices=choices,
                coerce=UUID,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def chosen_by(self, user: User, page: str) -> None:
        self._holder = user, page

    @cached_property
    def _ticked(self) -> set[UUID]:
        ticked = set()
        for text in forms.SelectMultiple().value_from_datadict(self.data, self.files, "held") or ():
            with suppress(ValueError):
                ticked.add(UUID(text))
        return ticked

    @cached_property
    def _held(self) -> dict[UUID, Upload]:
        return held_files.held(*self._holder, self._ticked) if self._holder and self._ticked else {}

    def _held_beside(self, new: list[Upload]) -> dict[UUID, Upload]:
        """A file that is chosen again takes the place of the one of its name."""
        names = {each.name for each in new}
        return {key: each for key, each in self._held.items() if each.name not in names}

    def clean_attachments(self) -> list[Upload]:
        if self._ticked - self._held.keys():
            raise forms.ValidationError(
                "A file that you chose earlier is no longer kept. Please choose it again."
            )
        new = self.cleaned_data["attachments"]
        return [*self._held_beside(new).values(), *new]

    def hold_files(self) -> None:
        """For showing the form again: what was chosen becomes a list of ticked boxes."""
        new, _ = FilesField.read(self["attachments"].data)
        if not (self._holder and (new or self._held)):
            return
        names = held_files.hold(*self._holder, keep=self._held_beside(new).keys(), add=new)
        field = forms.MultipleChoiceField(
            label="Files that you have chosen",
            choices=list(names.items()),
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text="You need not choose them again. Untick any that you do not want to attach.",
        )
        order = list(self.fields)
        order.insert(order.index("attachments"), "held")
        self.fields["held"] = field
        self.order_fields(order)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data.setlist("held", [str(key) for key in names])

    def release_files(self) -> None:
        if self._holder:
            held_files.release(*self._holder)
