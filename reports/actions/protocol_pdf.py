"""A protocol's PDF, made by a background job. It changes nothing, so it leaves no record."""

from django.db import transaction

from comparisons import jobs
from comparisons.actions.base import begin
from comparisons.common.digests import digest
from comparisons.models import Job, Protocol, User
from reports.document import stored
from reports.drafts.protocol_document import document_of


def current_job(protocol: Protocol) -> Job | None:
    """None once the measurands, the deadline or anything else in the PDF has changed."""
    job = protocol.pdf_job
    return job if job and _prints(job, stored.dump(document_of(protocol))) else None


def make_pdf(protocol: Protocol, *, by: User) -> None:
    """For whoever has loaded the version through `access.protocols`."""
    document = stored.dump(document_of(protocol))  # parsed before the lock
    with transaction.atomic():
        begin(protocol.comparison, protocol)
        earlier = protocol.pdf_job
        if earlier and _prints(earlier, document) and not (earlier.output or {}).get("undrawn"):
            jobs.run_again(earlier)  # if it has failed
            return
        job_input = {"format": "pdf", "document": document}
        protocol.pdf_job = jobs.enqueue("rendering", job_input, owner=by)
        protocol.save(update_fields=["pdf_job"])
        if earlier:
            earlier.delete()


def _prints(job: Job, document: object) -> bool:
    return digest(job.input["document"]) == digest(document)
