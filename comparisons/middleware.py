from collections.abc import Callable
from contextlib import nullcontext

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from comparisons import access
from comparisons.access.shared_answers import sharing
from comparisons.actions import actor
from comparisons.models import User

View = Callable[[HttpRequest], HttpResponse]


def reading_requests(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        if request.method not in ("GET", "HEAD"):
            return get_response(request)
        # A stranger's pages share nothing, and `/healthz` must answer without a database.
        with access.only_reading(), sharing() if request.user.is_authenticated else nullcontext():
            return get_response(request)

    return respond


def acting_user(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        # Asked late: the API learns only in its view whose token it has been given.
        with actor.acting(lambda: request.user if isinstance(request.user, User) else None):
            return get_response(request)

    return respond


def personal_pages(get_response: View) -> View:
    """Show times in the reader's zone, and keep their pages out of every cache."""

    def respond(request: HttpRequest) -> HttpResponse:
        if not isinstance(request.user, User):
            return get_response(request)
        with timezone.override(request.user.time_zone):
            response = get_response(request)
        add_never_cache_headers(response)
        return response

    return respond
