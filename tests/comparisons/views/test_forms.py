"""Every form, found by walking the routes, is given nonsense."""

from unittest.mock import patch

import pytest
from django import forms
from django.db import transaction
from django.utils.html import escape

from tests.blinding.shared_set_up import shared_set_up
from tests.blinding.walk import addresses
from tests.blinding.world import world_at
from tests.database import snapshot

MARKUP = "<b x='1'>&\"nonsense"
# Only the text of an answer is read. The client need not copy the context of every template.
WITHOUT_CONTEXT = patch("django.test.client.store_rendered_templates", lambda *_, **__: None)


def typed_into(form, text):
    return {field.html_name: text for field in form if not isinstance(field.field, forms.FileField)}


@pytest.mark.parametrize(
    ("stage", "role"),
    [
        ("planning", "admin"),
        ("measurement", "coordinator"),
        ("measurement", "rival"),
        ("draft_a", "coordinator"),
    ],
)
@shared_set_up()
def test_bad_input_is_named_and_kept_and_nothing_is_stored(cast, visit, stage, role):
    world = world_at(stage, cast)
    client, before, refusals = visit(getattr(cast, role)), snapshot(), 0
    for name, _, address in addresses(world):
        context = client.get(address).context
        form = context.get("form") if context else None
        if not isinstance(form, forms.Form) or not form.fields:
            continue
        for text in (MARKUP, "nul\x00", "9" * 400):
            with transaction.atomic(), WITHOUT_CONTEXT:
                response = client.post(address, typed_into(form, text))
                stored = snapshot() != before
                transaction.set_rollback(True)
            if response.status_code == 302:
                continue  # free text, where anything will do
            refusals += 1
            assert not stored, name
            assert 'role="alert"' in response.text, name
            assert MARKUP not in response.text, name
            boxes = [
                field
                for field in form.visible_fields()
                if field.widget_type in ("text", "textarea", "email")
            ]
            assert not boxes or escape(text) in response.text, name
    assert refusals > 10
