"""A reporting form can have 600 fields, and two templates for each would be most of its time."""

from html import escape

from django import forms, template
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe

from comparisons.forms.paste_boxes import BoundBox
from comparisons.forms.visit_grid import GridRow

register = template.Library()


@register.filter
def field_group(field: forms.BoundField) -> SafeString:
    """The same as `field.as_field_group`, and quick for an optional text that has no error."""
    widget = field.field.widget
    if (
        field.name in field.form.errors
        or isinstance(field, BoundBox)
        or field.field.required
        or type(widget) not in (forms.TextInput, forms.Textarea)
    ):
        return field.as_field_group()
    own_id, value = escape(field.auto_id), escape(str(field.value() or ""))
    attributes = " ".join(f'{name}="{escape(str(text))}"' for name, text in widget.attrs.items())
    attributes += f' name="{escape(field.html_name)}" id="{own_id}"'
    help_text = ""
    if field.help_text:
        attributes += f' aria-describedby="{own_id}_helptext"'
        words = conditional_escape(field.help_text)
        help_text = f'<p class="help" id="{own_id}_helptext">{words}</p>'
    if isinstance(widget, forms.Textarea):
        kind, control = "textarea", f"<textarea {attributes}>\n{value}</textarea>"
    else:
        filled = f' value="{value}"' if value else ""
        kind, control = "text", f'<input type="text" {attributes}{filled}>'
    label = f'<label for="{own_id}">{conditional_escape(field.label)}</label>'
    return mark_safe(f'<div class="field {kind}">\n{label}\n{control}\n{help_text}</div>\n')


@register.filter
def grid_cells(row: GridRow) -> SafeString:
    cells = []
    for cell in row.cells:
        label = escape(f"{cell.label} for {row.name}, {row.visit.which}")
        fault = f' aria-invalid="true" aria-describedby="{row.prefix}-errors"' * cell.invalid
        attributes = f'name="{cell.name}" value="{escape(cell.text)}" aria-label="{label}"{fault}'
        cells.append(f'<td><input type="text" {attributes} autocomplete="off"></td>')
    return mark_safe("".join(cells))
