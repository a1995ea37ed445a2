"""A report's files.

PDF, Word and slides come from jobs, and so do a large report's workbook and
archive. The address of either of those two always gives the file, and makes it if it must."""

from dataclasses import replace

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from comparisons.models import StoredFile
from comparisons.views.base import Request, download
from reports.actions import packing, rendering
from reports.drafts import version_access
from reports.models import Rendering, Version
from reports.render.abstract import abstract
from reports.views.review.printed_files import Files, files_of, working_files_of
from reports.views.review.versions import around, of_a_version

_OFFICE = "application/vnd.openxmlformats-officedocument"
_TYPES = {
    "pdf": "application/pdf",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "pptx": f"{_OFFICE}.presentationml.presentation",
}


@of_a_version
def files(request: HttpRequest, version: Version) -> HttpResponse:
    kind = request.POST.get("make", "")
    if kind in Rendering.PRINTED:
        rendering.render_again(version, kind)
    elif kind in Rendering.PACKED:
        packing.ask_for(version, kind, by=request.user)
    return _listing(request, files_of(version, request.user), around(request, version))


@of_a_version
def file(request: HttpRequest, version: Version, kind: str) -> HttpResponseBase:
    name = f"{version.comparison} {version.label}"
    match kind:
        case "xlsx":
            content = packing.workbook(version)
            return download(content, f"{name}.xlsx", f"{_OFFICE}.spreadsheetml.sheet")
        case "abstract":
            text = abstract(replace(version.to_read(), **rendering.notice_of(version)))
            return download(text.encode(), f"{name} abstract.txt", "text/plain; charset=utf-8")
        case "archive":
            packed = packing.archive(version, request.user)
            return download(packed, f"{name} archive.json", "application/json")
    return _printed(files_of(version, request.user), kind, name)


def working_files(request: Request, comparison_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    if (kind := request.POST.get("make", "")) in Rendering.PRINTED:
        rendering.render_working_copy(comparison, kind, by=request.user)
    context = {"comparison": comparison, "layout": "comparisons/base.html"}
    return _listing(request, working_files_of(comparison), context)


def working_download(request: Request, comparison_id: int, kind: str) -> HttpResponseBase:
    comparison = version_access.get_writable(request.user, comparison_id)
    return _printed(working_files_of(comparison), kind, f"{comparison} working copy")


def _listing(request: HttpRequest, listed: Files, context: dict[str, object]) -> HttpResponse:
    if request.headers.get("HX-Request"):
        return render(request, "reports/review/files.html", context | {"files": listed})
    if request.method == "POST":
        return redirect(listed.url)
    return render(request, "reports/review/files_page.html", context | {"files": listed})


def _printed(listed: Files, kind: str, name: str) -> HttpResponseBase:
    if kind not in Rendering.PRINTED:
        raise Http404
    job = listed.made[kind].job
    if not job or not job.output:
        return redirect(listed.url)
    content = StoredFile.objects.get(pk=job.output["file"]).read()
    return download(content, f"{name}.{kind}", _TYPES[kind])
