"""What stands around every view, so that odd requests and faults get a true answer."""

import logging

from django.contrib import messages
from django.contrib.sessions.exceptions import SessionInterrupted
from django.contrib.sessions.middleware import SessionMiddleware
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from comparisons.middleware import View
from comparisons.status import storage

logger = logging.getLogger(__name__)


def without_nul(get_response: View) -> View:
    """PostgreSQL refuses even to look for a text with a NUL. Forms check their own fields."""

    def respond(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path:
            raise Http404
        if any("\0" in "".join([name, *values]) for name, values in request.GET.lists()):
            raise BadRequest("The query holds a NUL")
        request.COOKIES = {name: text for name, text in request.COOKIES.items() if "\0" not in text}
        return get_response(request)

    return respond


class Sessions(SessionMiddleware):
    """The session is saved after the step has been committed. If only that fails, on a full disk
    or after signing out in another tab, Django would answer as if the step had been refused."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        try:
            return super().process_response(request, response)
        except SessionInterrupted as error:
            logger.warning("A session could not be saved.")
            storage.note_if_full(error)
        said = list(messages.get_messages(request))
        if request.method == "POST" and said and response.has_header("Location"):
            # They cannot travel to the next page, and one may be a token that is shown only once.
            context = {"messages": said, "next": response["Location"]}
            response = HttpResponse(
                render_to_string("unsaved_session.html", context),
                headers={"X-Frame-Options": "DENY"},
            )
        add_never_cache_headers(response)
        return response
