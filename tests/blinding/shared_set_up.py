"""What each of a walk's thousands of requests would set up again, with the same outcome.

Every view still runs for every request. What is shared is who the reader is, what they may open,
and a few slow things that depend on no reader. The real code works each out once. Anything written
to the database voids what is known of the readers. Before sharing more, make sure that the key
holds all that the answer rests on, or a leak could hide behind it.
"""

from contextlib import contextmanager
from copy import copy
from functools import partial

import pytest
from csp import middleware as csp
from django.contrib.auth.backends import ModelBackend
from django.db import connection
from django.forms import Select
from django.http import Http404
from django.template import Template
from django.templatetags.static import StaticNode
from django.test import override_settings
from django.test.client import ClientHandler
from django.urls import URLResolver
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiYamlRenderer

from comparisons import access, agenda
from comparisons.access import evaluated, people, per_request, reported
from comparisons.forms.base import zones
from reports.actions import packing
from reports.drafts import version_access


class Answers:
    def __init__(self, in_use):
        self.known, self.in_use = {}, in_use

    def of(self, function, key, give=lambda answer: answer):
        """The function, worked out once for each `key` of its arguments that is not None."""

        def shared(*args, **kwargs):
            if not self.in_use or (asked := key(*args, **kwargs)) is None:
                return give(function(*args, **kwargs))
            if (shared, asked) not in self.known:
                self.known[shared, asked] = function(*args, **kwargs)
            return give(self.known[shared, asked])

        return shared


# These follow from their arguments alone, whatever the database holds.
_CONSTANT = Answers(in_use=True)
_schema = _CONSTANT.of(SchemaGenerator.get_schema, lambda *_, **__: "the only one")
_yaml = _CONSTANT.of(OpenApiYamlRenderer.render, lambda _, data, *more: repr(data))
_workbook = _CONSTANT.of(packing.render_workbook, lambda *given: repr(given))
_address = _CONSTANT.of(
    URLResolver._reverse_with_prefix, lambda *given, **named: (given, *named.items())
)
_route = _CONSTANT.of(URLResolver.resolve, lambda resolver, path: (resolver, path))
_policy = _CONSTANT.of(csp.build_policy, lambda **given: repr(given))
_static = _CONSTANT.of(StaticNode.handle_simple, lambda path: path)
_select = _CONSTANT.of(
    Select.render,
    lambda widget, name, value, attrs=None, renderer=None: (
        repr([name, value, attrs, widget.attrs])
        if getattr(widget.choices, "func", None) is zones
        else None
    ),
)


@contextmanager
def shared_set_up():
    readers, handle = Answers(in_use=False), ClientHandler.get_response

    def handle_request(*args):
        readers.in_use = True
        try:
            return handle(*args)
        finally:
            readers.in_use = False

    def notice_writing(execute, sql, *rest):
        if not sql.startswith(("SELECT", "SAVEPOINT", "RELEASE", "ROLLBACK")):
            readers.known.clear()
            readers.in_use = False  # what this request finds from here on may be rolled back
        return execute(sql, *rest)

    @contextmanager
    def only_reading():
        before = per_request._answers.set(readers.known.setdefault("roles", {}))
        try:
            yield
        finally:
            per_request._answers.reset(before)

    def opening(get):
        return readers.of(partial(_or_not_found, get), _who_asks_for_what, _found)

    opened = opening(people.get_comparison)
    replaced = {
        (SchemaGenerator, "get_schema"): _schema,
        (OpenApiYamlRenderer, "render"): _yaml,
        (packing, "render_workbook"): _workbook,
        (URLResolver, "_reverse_with_prefix"): _address,
        (URLResolver, "resolve"): _route,
        (csp, "build_policy"): _policy,
        (StaticNode, "handle_simple"): staticmethod(_static),
        (Select, "render"): _select,
        (ClientHandler, "get_response"): handle_request,
        (ModelBackend, "get_user"): readers.of(_with_institute, lambda _, pk: pk, copy),
        **{(module, "get_comparison"): opened for module in (access, evaluated, people, reported)},
        (access, "get_participant"): opening(people.get_participant),
        (version_access, "get_version"): opening(version_access.get_version),
        (access, "only_reading"): only_reading,
        (agenda, "tabs"): readers.of(agenda.tabs, lambda user, about: (user.pk, about.pk)),
        (Template, "render"): readers.of(Template.render, _whose_menu),
    }
    with (
        pytest.MonkeyPatch.context() as patch,
        connection.execute_wrapper(notice_writing),
        override_settings(SESSION_ENGINE="django.contrib.sessions.backends.signed_cookies"),
    ):
        for (owner, name), replacement in replaced.items():
            patch.setattr(owner, name, replacement)
        yield


def _with_institute(backend, pk, get_user=ModelBackend.get_user):
    user = get_user(backend, pk)
    getattr(user, "institute", None)
    return user


def _who_asks_for_what(user, *ids, **named):
    return user.pk, *ids, *named.items()


def _or_not_found(get, *given, **named):
    try:
        return get(*given, **named)
    except Http404 as missing:
        return missing.args


def _found(answer):
    if isinstance(answer, tuple):
        raise Http404(*answer)
    own = copy(answer)
    for name, related in own._state.fields_cache.items():
        own._state.fields_cache[name] = copy(related)
    return own


def _whose_menu(template, context):
    """Only while the menu is given nothing but its reader, and so can show nothing else."""
    if template.name != "reports/menu.html":
        return None
    given = context.flatten()
    return given["user"].pk if set(given) == {"True", "False", "None", "user"} else None
