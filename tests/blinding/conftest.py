from io import BytesIO

import pytest

from reports.exhibits.figures import printed
from reports.render.child_process import print_here
from tests.blinding.shared_set_up import Answers, shared_set_up

_picture = Answers(in_use=True).of(printed._render, lambda *figure, **how: repr([figure, how]))


def _print_here(file_format, source, progress):
    """In this process, so that a figure that stands in several files is drawn once."""
    return print_here(file_format, BytesIO(source), progress)


@pytest.fixture(autouse=True)
def _walking():
    with shared_set_up(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("reports.actions.rendering.print_apart", _print_here)
        patch.setattr(printed, "_render", _picture)
        # A walk reads the text. The client need not copy the context of every template.
        patch.setattr("django.test.client.store_rendered_templates", lambda *_, **__: None)
        yield
