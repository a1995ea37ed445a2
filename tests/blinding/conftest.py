import json

import pytest

from reports.document import stored
from reports.exhibits.figures import printed
from reports.render.pdf import render_pdf
from reports.render.word import render_word
from tests.blinding.shared_set_up import Answers, shared_set_up

_picture = Answers(in_use=True).of(printed._render, lambda *figure, **how: repr([figure, how]))


def _print_here(file_format, source, progress):
    """In this process, so that a figure that stands in several files is drawn once."""
    issued, changes = json.loads(source)
    render = render_pdf if file_format == "pdf" else render_word
    return render(stored.load(issued | changes), progress)


@pytest.fixture(autouse=True)
def _walking():
    with shared_set_up(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("reports.actions.rendering.print_apart", _print_here)
        patch.setattr(printed, "_render", _picture)
        # A walk reads the text. The client need not copy the context of every template.
        patch.setattr("django.test.client.store_rendered_templates", lambda *_, **__: None)
        yield
