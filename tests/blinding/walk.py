"""Finding every route, and reading all that a response holds."""

import io
import re
import zipfile
from contextlib import suppress
from functools import lru_cache
from itertools import product

from django.conf import settings
from django.db import transaction
from django.test import RequestFactory
from django.urls import NoReverseMatch, URLResolver, get_resolver, reverse
from pypdf import PdfReader

from reports.document.table import DIGIT_GAP
from tests.blinding.world import AREAS
from tests.reports.file_readers import squeezed

ROUTES = {name: route for area in AREAS for name, route in area.ROUTES.items()}


def routes_in(patterns, outer=()):
    """Each route's name, with the names of its parameters."""
    for pattern in patterns:
        parameters = (*outer, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from routes_in(pattern.url_patterns, parameters)
        else:
            yield pattern.name or str(pattern.pattern), parameters


def unlisted(patterns):
    """The routes that the walk would miss: those not listed, and those sharing a name."""
    names = [name for name, _ in routes_in(patterns)]
    return sorted({name for name in names if name not in ROUTES or names.count(name) > 1})


def addresses(world, several=None):
    """One for each route, or one for each choice among `several` values of its parameters."""
    for name, parameters in routes_in(get_resolver().url_patterns):
        route = ROUTES[name]
        own = route.arguments(world) if callable(route.arguments) else route.arguments
        usual = {parameter: (world.ids | own)[parameter] for parameter in parameters}
        found = [reverse(name, kwargs=usual)]
        for values in product(*((several or {}).get(each, [usual[each]]) for each in usual)):
            with suppress(NoReverseMatch):  # such as a draft's label where a final one belongs
                found.append(reverse(name, kwargs=dict(zip(usual, values, strict=True))))
        for address in dict.fromkeys(found):
            yield name, route, address + route.query


def fetch(client, method, address):
    """The status and all the text of a response. Whatever the request changed is undone.

    It goes through all the middleware, but spares the client's own bookkeeping.
    """
    site, browser = client.handler, RequestFactory()
    if site._middleware_chain is None:
        site.load_middleware()
    client.cookies[settings.CSRF_COOKIE_NAME] = "x" * 32  # or each page would draw a new one
    browser.cookies = client.cookies
    request = getattr(browser, method)(address)
    request._dont_enforce_csrf_checks = True
    with transaction.atomic():
        response = site.get_response(request)
        body = b"".join(response) if response.streaming else response.content
        transaction.set_rollback(True)
    if file := getattr(response, "file_to_stream", None):
        file.close()
    assert response.status_code < 500, address
    return response.status_code, f"{dict(response.headers)}\n{text_of(body)}"


@lru_cache(maxsize=16)
def text_of_pdf(data):
    """Also without spaces, since a line may break within a word."""
    pdf = PdfReader(io.BytesIO(data))
    text = "\n".join(page.extract_text() for page in pdf.pages)
    return f"{pdf.metadata}\n{text}\n{squeezed(text)}"


@lru_cache(maxsize=16)
def text_of_zip(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = "\n".join(f"{name}\n{text_of(archive.read(name))}" for name in archive.namelist())
    return f"{parts}\n{squeezed(re.sub('<[^<>]*>', '', parts))}"  # markup may split a word


def text_of(data):
    if data.startswith(b"%PDF"):
        return text_of_pdf(data)
    if data.startswith(b"PK\x03\x04"):
        return text_of_zip(data)
    return data.decode(errors="replace").replace(DIGIT_GAP, "")  # a value may be shown in threes
