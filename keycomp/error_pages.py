"""The answer to a request that no view could answer: JSON for the API, and else a page."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from comparisons.status import storage


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = "The request was too large or malformed, or named a host that this site is not."
    return _for_a_program(request, detail, 400) or defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = "There is no such address."
    return _for_a_program(request, detail, 404) or defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """It must not touch the database. A step may have been saved before the fault."""
    error = sys.exception()
    if storage.note_if_full(error) or isinstance(error, OperationalError | InterfaceError):
        detail = "The database is away or busy, or a disk is full. Please try again later."
        response = _for_a_program(request, detail, 503)
        response = response or HttpResponse(render_to_string("503.html"), status=503)
        response["Retry-After"] = "60"
        return response
    detail = "Something went wrong. The fault is ours, and has been logged."
    return _for_a_program(request, detail, 500) or defaults.server_error(request)


def _for_a_program(request: HttpRequest, detail: str, status: int) -> HttpResponse | None:
    is_api = request.path_info.startswith("/api/")
    return JsonResponse({"detail": detail}, status=status) if is_api else None
