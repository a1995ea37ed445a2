"""Django's own widgets, written as its templates write them.

Those take three or four templates for each option, and a list of time zones or of institutes has
hundreds. They would be most of a form's time.
"""

from collections.abc import Callable, Iterator
from html import escape
from typing import Any

from django.utils.formats import localize
from django.utils.safestring import SafeData

Widget = dict[str, Any]  # as `get_context` gives it


def _escaped(value: object) -> str:
    text = str(value)
    return text if isinstance(text, SafeData) else escape(text)


def _shown(value: object) -> str:
    return _escaped(value if isinstance(value, str) else localize(value))


def _attributes(widget: Widget) -> str:
    return "".join(
        f" {escape(name)}" if value is True else f' {escape(name)}="{_escaped(value)}"'
        for name, value in widget["attrs"].items()
        if value is not False
    )


def _input(widget: Widget) -> str:
    value = "" if widget["value"] is None else f' value="{_escaped(widget["value"])}"'
    named = f'type="{widget["type"]}" name="{_shown(widget["name"])}"'
    return f"<input {named}{value}{_attributes(widget)}>"


def _textarea(widget: Widget) -> str:
    text = _shown(widget["value"] or "")
    return f'<textarea name="{_shown(widget["name"])}"{_attributes(widget)}>\n{text}</textarea>'


def _options(widget: Widget, option: Callable[[Widget], str], group: str) -> Iterator[str]:
    for heading, options, _ in widget["optgroups"]:
        written = "\n".join(map(option, options))
        yield group.format(_shown(heading), written) if heading else written


def _option(option: Widget) -> str:
    value = _escaped(option["value"])
    return f'<option value="{value}"{_attributes(option)}>{_shown(option["label"])}</option>'


def _select(widget: Widget) -> str:
    options = "\n".join(_options(widget, _option, '<optgroup label="{}">\n{}\n</optgroup>'))
    return f'<select name="{_shown(widget["name"])}"{_attributes(widget)}>\n{options}\n</select>'


def _choice(option: Widget) -> str:
    own_id = option["attrs"].get("id")
    of = f' for="{_shown(own_id)}"' if own_id else ""
    return f"<div><label{of}>{_input(option)} {_shown(option['label'])}</label></div>"


def _choices(widget: Widget) -> str:
    stated = {name: widget["attrs"].get(name) or False for name in ("id", "class")}
    options = "\n".join(_options(widget, _choice, "<div><label>{}</label>{}</div>"))
    return f"<div{_attributes({'attrs': stated})}>{options}</div>"


BY_TEMPLATE = {
    f"django/forms/widgets/{name}.html": write
    for name, write in {
        **dict.fromkeys(("text", "number", "hidden", "checkbox"), _input),
        **dict.fromkeys(("checkbox_select", "radio"), _choices),
        "textarea": _textarea,
        "select": _select,
    }.items()
}
