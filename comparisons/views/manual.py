"""The manual, served from the files of docs/, and the part of it that belongs to each page."""

import re
from functools import cache

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin

PAGES = {
    "participant": "For participants",
    "coordinator": "For coordinators",
    "chair": "For chairs",
    "files": "Files, numbers and units",
    "evaluating": "Choosing a reference value",
    "methods": "Methods",
    "linking": "Links",
    "purity": "Purity",
    "own-reference": "Samples with their own reference values",
    "reference-function": "Standards that are sent in",
    "circulation": "Travelling standards",
    "reports": "Reports",
    "blinding": "Blinding",
    "hosting": "Hosting",
}
# By a pattern for "module of the view: name of the route". The first that fits counts.
_PARTS = (
    (r": (register|register_for)$", "participant#registering"),
    (r": (confirm_receipt|report_trouble|\w+_own_\w+)$", "participant#bottles"),
    (r": ask_for_extension$", "participant#your-deadline"),
    (r": withdraw$", "participant#withdrawing"),
    (r": decide$", "participant#late-results-and-corrections"),
    (
        r": (authorise|return_protocol|allow_early_view|rule_on_withdrawal)$",
        "chair#before-the-report",
    ),
    (r": (chair_review|rule_on_draft_b|decide_to_go_on)$", "chair#reviewing-a-report"),
    (r": agree_to_view$", "blinding#when-people-change"),
    (r"takeover|uploads\.imports", "coordinator#a-comparison-that-is-under-way"),
    (r": record$", "coordinator#the-record"),
    (r": (close_reporting|disclose)$|deviation|check", "coordinator#closing-and-checking"),
    (r": name_sample$", "own-reference#which-sample-a-result-is-of"),
    (r"views\.assigned_values", "own-reference#entering-the-values"),
    (r"views\.submissions|: participant$", "participant#reporting"),
    (r"views\.directory|: import_addresses", "hosting#people-and-institutes"),
    (r"views\.handovers", "circulation#receipt-and-dispatch"),
    (r"views\.(artefacts|schedule|uploads\.schedule)", "circulation#the-schedule"),
    (r"views\.uploads", "files#uploading"),
    (r"views\.(bottles|shipping)", "coordinator#bottles"),
    (r"views\.(participants|deadlines)", "coordinator#the-board"),
    (r"views\.protocols", "coordinator#the-protocol"),
    (r"views\.(planning|stages)", "coordinator#planning"),
    (r"sampler_check$", "evaluating#checking-with-the-sampler"),
    (r"evaluation\.\w+: \w*trial$", "evaluating#trying-other-results-or-another-method"),
    (r"evaluation\.calculator", "evaluating#the-calculator"),
    (r"evaluation\.material", "evaluating#the-material"),
    (r"evaluation\.link", "linking"),
    (r"evaluation\.impurit", "purity#the-impurities"),
    (r"views\.evaluation", "evaluating"),
    (r"review\.(arranging|additions)", "reports#making-it-your-own"),
    (r"review\.(writing|editor)", "reports#writing"),
    (r"review\.issuing", "reports#large-reports"),
    (r"review\.(downloads)", "reports#downloads"),
    (r"views\.review", "reports#reviewing"),
)


def help_link(request: HttpRequest) -> dict[str, str]:
    """A context processor."""
    match = request.resolver_match
    where = f"{match.func.__module__}: {match.url_name}" if match else ""
    part = next((part for pattern, part in _PARTS if re.search(pattern, where)), "participant")
    page, mark, heading = part.partition("#")
    return {"help_url": reverse("manual", args=[page]) + mark + heading}


@login_not_required
def manual(request: HttpRequest, page: str) -> HttpResponse:
    if not (settings.MANUAL / f"{page}.md").is_file():
        raise Http404
    context = {
        "title": PAGES.get(page, "Manual"),
        "text": _as_html(page),
        "pages": PAGES,
        "page": page,
    }
    return render(request, "comparisons/manual/page.html", context)


@cache
def _as_html(page: str) -> SafeString:
    source = (settings.MANUAL / f"{page}.md").read_text(encoding="utf-8")
    source = re.sub(r"\]\(([\w-]+)\.md", r"](../\1/", source)
    source = re.sub(r"!?\[([^\[\]]*)\]\((?!https?:|#|\.\./[\w-]+/[#)])[^()]*\)", r"\1", source)
    parser = (
        MarkdownIt("commonmark", {"html": False}).enable("table").use(anchors_plugin, max_level=3)
    )
    html = parser.render(source).replace("<table>", '<div class="table-wrap"><table>')
    return mark_safe(html.replace("</table>", "</table></div>"))
