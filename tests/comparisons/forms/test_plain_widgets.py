import pytest
from django import forms
from django.forms.renderers import TemplatesSetting
from django.test.html import parse_html
from django.utils.safestring import mark_safe

from comparisons.forms.base import Renderer
from comparisons.forms.plain_widgets import BY_TEMPLATE

ODD = "\"><script>&amp;'{0}"
ATTRIBUTES = {"id": "one", "class": "a b", "title": ODD, "required": True, "off": False, "rows": 2}
CHOICES = [("", "–"), (ODD, ODD), (3, 1234.5), (ODD, [("in", mark_safe("<i>u</i>")), ("b", "B")])]
WIDGETS = [
    *(each() for each in (forms.TextInput, forms.NumberInput, forms.HiddenInput, forms.Textarea)),
    forms.CheckboxInput(),
    *(
        each(choices=CHOICES)
        for each in (forms.Select, forms.RadioSelect, forms.CheckboxSelectMultiple)
    ),
]


@pytest.mark.parametrize("widget", WIDGETS, ids=lambda widget: type(widget).__name__)
def test_each_is_written_as_django_writes_it(widget):
    for value in (None, "", 0, 3, True, ODD, "in", "\n two\nlines"):
        for attributes in (ATTRIBUTES, None):
            ours, usual = (
                widget.render("name", value, attributes, renderer)
                for renderer in (Renderer(), TemplatesSetting())
            )
            assert parse_html(ours) == parse_html(usual)
            assert ours == usual or hasattr(widget, "choices")  # which differ in their indents


def test_none_is_left_untried():
    assert {widget.template_name for widget in WIDGETS} == set(BY_TEMPLATE)
