"""Holding a JSON request to its schema. By itself, the framework drops a misspelt field unread."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from keycomp.api.parsing import Digits


class NumberText(serializers.CharField):
    """A reported number. It may come as a JSON number, and is kept and given back as text."""


class _NumberTextSchema(OpenApiSerializerFieldExtension):
    target_class = NumberText

    def map_serializer_field(self, auto_schema: Any, direction: str) -> dict[str, Any]:
        if direction == "response":
            return {"type": "string"}
        text = {"type": "string", "maxLength": self.target.max_length}
        return {"oneOf": [text, {"type": "number"}]}


def close_requests(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """For the schema: say that a request has no fields but those listed."""
    for name, component in result["components"]["schemas"].items():
        if name.endswith("Request"):
            component["additionalProperties"] = False
    return result


# The first that fits a field counts.
_TYPES: list[tuple[Any, tuple[type, ...], str]] = [
    (NumberText, (str, Digits, int), "a number, or a number as text"),
    (serializers.CharField | serializers.SlugRelatedField, (str,), "text"),
    (serializers.BooleanField, (bool,), "true or false"),
    (serializers.IntegerField, (int,), "a whole number"),
    (serializers.ListField | serializers.ListSerializer, (list,), "a list"),
    (serializers.ManyRelatedField, (list,), "a list"),
]


def misfits(field: Any, sent: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """Each unknown field and each value of a wrong type, with its place."""
    if sent is None or field.read_only:  # what was read can be sent back
        return
    for kind, types, words in _TYPES:
        if isinstance(field, kind):
            if type(sent) not in types:
                yield path, f"Give {words}."
                return
            break
    if not isinstance(sent, dict | list):
        return
    child = getattr(field, "child", None) or getattr(field, "child_relation", None)
    for key, part in sent.items() if isinstance(sent, dict) else enumerate(sent):
        place = f"{path}.{key}".removeprefix(".")
        if child is not None:
            yield from misfits(child, part, place)
        elif isinstance(field, serializers.Serializer) and isinstance(key, str):
            if key in field.fields:
                yield from misfits(field.fields[key], part, place)
            else:
                close = get_close_matches(key, list(field.fields), n=1)
                yield place, "There is no such field." + "".join(f" Is it {c}?" for c in close)
