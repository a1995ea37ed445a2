"""Answering the requests that fail."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from comparisons.actions import Refused
from comparisons.intake import InputError

# Of input that has the form of the schema, but cannot be what it stands for.
_ABOUT_MEANING = {"meaning", "does_not_exist", "blank", "empty", "null_characters_not_allowed"}


def explain(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every error has a `detail` in words. Those about input also list their `faults`."""
    if isinstance(error, Refused):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, InputError):
        faults = [
            {"field": f.field, "message": str(f), "key": f.key, "choices": dict(f.choices)}
            for f in error.faults
        ]
        return Response({"detail": str(error), "faults": faults}, 422)
    if isinstance(error, exceptions.ValidationError):
        found = _flattened(error.detail)
        faults = [{"field": field, "message": str(text)} for field, text in found]
        detail = " ".join(f"{each['field']}: {each['message']}".strip(": ") for each in faults)
        well_formed = all(text.code in _ABOUT_MEANING for _, text in found)
        return Response({"detail": detail, "faults": faults}, 422 if well_formed else 400)
    if isinstance(error, Http404):
        error = exceptions.NotFound("There is no such thing, or it is not open to you.")
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(str(error))
    return exception_handler(error, context)


def _flattened(detail: Any, path: str = "") -> list[tuple[str, exceptions.ErrorDetail]]:
    if isinstance(detail, dict):
        parts = [(key if key != "non_field_errors" else "", part) for key, part in detail.items()]
    elif isinstance(detail, list):
        parts = [("" if isinstance(part, str) else n, part) for n, part in enumerate(detail)]
    else:
        return [(path, detail)]
    return [fault for key, part in parts for fault in _flattened(part, f"{path}.{key}".strip("."))]
