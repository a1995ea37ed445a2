"""The parts of a protocol's pages that need its Markdown to be read: the preview and the PDF."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from comparisons import access
from comparisons.models import StoredFile
from comparisons.views.base import Request, coordinated, download
from reports.actions import protocol_pdf


@require_POST
def preview(request: Request, comparison_id: int) -> HttpResponse:
    coordinated(request, comparison_id)
    text = request.POST.get(request.GET.get("of", ""), "")
    return render(request, "reports/protocols/live_preview.html", {"text": text})


def pdf(request: Request, comparison_id: int, version: int) -> HttpResponseBase:
    """A POST has it made. htmx gets its state, and a link gets the file."""
    comparison = access.get_comparison(request.user, comparison_id)
    protocol = get_object_or_404(access.protocols(request.user, comparison), version=version)
    if request.method == "POST":
        protocol_pdf.make_pdf(protocol, by=request.user)
        protocol.refresh_from_db()
    job = protocol_pdf.current_job(protocol)
    if request.headers.get("HX-Request"):
        return render(request, "reports/protocols/pdf.html", {"protocol": protocol, "job": job})
    if request.method == "POST" or not (job and job.output):
        return redirect(comparison.url("protocol_version", version))
    content = StoredFile.objects.get(pk=job.output["file"]).read()
    return download(content, f"{comparison} protocol {version}.pdf", "application/pdf")
