"""Large JSON columns as text, so that none is written out or parsed under a lock."""

from typing import Any

from django.db.models import TextField, Value
from django.db.models.functions import Cast

from comparisons.models.fields import ExactJSONField


def as_text(content: Any) -> Value:
    """To save in an `ExactJSONField`. The row must be read again before that field is used."""
    return Value(ExactJSONField().get_prep_value(content), TextField())


def text_of(field: str) -> Cast:
    """For `values_list`."""
    return Cast(field, TextField())
