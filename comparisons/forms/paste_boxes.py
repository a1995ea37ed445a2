"""A box for pasted cells, which shows what was read and lets the user say which column is which."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol, cast

from django import forms
from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString

from comparisons.forms.answers import Answering
from comparisons.forms.base import LongText
from comparisons.intake import Answers, InputError, Reading

LOOK = "look"  # the posted name of the box whose reading is asked for
_MOST_ROWS_SHOWN, _MOST_LETTERS = 50, 500_000


class ReadsBoxes(Protocol):
    def read_box(self, name: str, text: str, answers: Answers) -> Reading[Any]: ...

    def box_cells(self, rows: Sequence[Any]) -> list[list[str]]:
        """The headings, and then the rows."""


class PasteBox(LongText):
    """Its form is a `ReadsBoxes`."""

    def __init__(self, *, rows: int = 4, **options: Any) -> None:
        super().__init__(rows=rows, max_length=_MOST_LETTERS, **options)
        self.strip = False  # a row may begin with an empty cell
        self.widget.attrs |= {"class": "cells", "wrap": "off", "spellcheck": "false"}

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> "BoundBox":
        return BoundBox(form, self, field_name)


class BoundBox(forms.BoundField):
    @cached_property
    def text(self) -> str:
        text = str(self.data or "").replace("\r\n", "\n") if self.form.is_bound else ""
        return text if len(text) <= _MOST_LETTERS else ""

    @cached_property
    def answering(self) -> Answering:
        return Answering(self.form.data, self.text.encode(errors="replace"), f"{self.html_name}-")

    def look(self) -> str:
        """What was read, or what is wrong, as HTML."""
        if not self.text.strip():
            return ""
        form = cast(ReadsBoxes, self.form)
        try:
            reading = form.read_box(self.name, self.text, self.answering.answers)
        except InputError as error:
            context = self.answering.context(error)
        else:
            headings, *rows = form.box_cells(reading.rows[:_MOST_ROWS_SHOWN]) or [[]]
            context = self.answering.context(reading) | {
                "headings": headings,
                "rows": rows,
                "count": len(reading.rows),
                "notes": reading.notes,
                "shown": bool(self.answering.answers),
            }
        return render_to_string("comparisons/uploads/pasted.html", context | {"box": self.auto_id})

    def as_field_group(self) -> SafeString:
        """The page asks its own view for a new look whenever the box or an answer changes."""
        touched = self.errors or self.answering.answers or self.text != (self.initial or "")
        look = self.look() if touched else ""
        return format_html(
            '<div class="field textarea{}" hx-post="" hx-vals=\'{{"{}": "{}"}}\' '
            'hx-trigger="input delay:500ms from:find textarea, change from:find .look" '
            'hx-target="find .look" hx-sync="this:replace">'
            '<label for="{}">{}</label>{}<p class="help" id="{}_helptext">{}</p>'
            '<div class="look" aria-live="polite">{}</div></div>',
            " invalid" if self.errors else "",
            LOOK,
            self.html_name,
            self.auto_id,
            self.label,
            self,
            self.auto_id,
            self.help_text,
            look or self.errors or "",
        )


def answers_of(form: forms.BaseForm, name: str) -> Answers:
    return cast(BoundBox, form[name]).answering.answers


def look_at(name: str, *parts: forms.BaseForm) -> HttpResponse:
    for box in (field for form in parts for field in form if isinstance(field, BoundBox)):
        if box.html_name == name:
            return HttpResponse(box.look())
    raise Http404
