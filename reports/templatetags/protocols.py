"""A protocol's Markdown, and its PDF, on the pages of `comparisons`."""

from typing import Any

from django import template
from django.utils.safestring import SafeString

from comparisons.actions.protocols import MOST_CHARACTERS
from comparisons.common.wording import spaced
from comparisons.models import Protocol
from reports.actions.protocol_pdf import current_job
from reports.document import Document, Equation, Table
from reports.document.prose import read_typed
from reports.document.protocol_prose import faults_in, read_protocol
from reports.drafts.protocol_document import written_sections
from reports.render.web import prose_html

register = template.Library()


@register.simple_tag
def protocol_texts(protocol: Protocol | None) -> dict[str, SafeString]:
    """By the name of each, numbered as in the PDF."""
    sections = written_sections(protocol) if protocol else ()
    numbers = Document("", "", "", "", "", sections).numbers()
    return {section.key: prose_html(section.blocks, numbers) for section in sections}


@register.inclusion_tag("reports/protocols/preview.html")
def protocol_preview(text: str, *, with_faults: object = True) -> dict[str, Any]:
    text = text.replace("\r\n", "\n").strip()
    if len(text) > MOST_CHARACTERS:
        too_long = f"This text can have at most {spaced(MOST_CHARACTERS)} characters."
        return {"faults": [too_long] if with_faults else []}
    # Past a limit, it has no blocks.
    blocks = read_protocol(text, "preview") if read_typed(text, {}).blocks else ()
    numbers = {each.key: "Table …" for each in blocks if isinstance(each, Table)}
    numbers |= {each.key: "(…)" for each in blocks if isinstance(each, Equation)}
    return {"faults": faults_in(text) if with_faults else (), "html": prose_html(blocks, numbers)}


@register.inclusion_tag("reports/protocols/pdf.html")
def protocol_pdf(protocol: Protocol) -> dict[str, Any]:
    return {"protocol": protocol, "job": current_job(protocol)}
