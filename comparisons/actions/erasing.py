"""Deleting for good what nobody else ever saw. It must not live on in a backup."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.db.models import ManyToOneRel, Model, ProtectedError, QuerySet, TextField
from django.db.models.functions import Cast

from comparisons.models import Attachment, Chain, Comparison, Job, StoredFile


def erase(comparison: Comparison) -> None:
    """With its record, and the jobs and files that nothing else refers to."""
    held = {kind: _referred_to(kind) for kind in (Job, Attachment, StoredFile)}
    comparison.bottles.update(replacement=None)
    comparison.loops.all().delete()  # its slots cannot go before the artefacts that name them
    _delete(Comparison.objects.filter(pk=comparison.pk))
    Chain.objects.filter(name=comparison.pk).delete()
    jobs = Job.objects.filter(pk__in=held[Job] - _referred_to(Job))
    printed = {
        out["file"] for out in jobs.values_list("output", flat=True) if out and "file" in out
    }
    jobs.delete()
    Job.objects.filter(kind="trial").delete()  # they do not say whose results they hold
    Attachment.objects.filter(pk__in=held[Attachment] - _referred_to(Attachment)).delete()
    delete_unused_files(printed | (held[StoredFile] - _referred_to(StoredFile)))


def delete_unused_files(digests: Iterable[str]) -> None:
    """The same bytes may be another attachment, or another printed report."""
    prints = Job.objects.filter(kind__in=("rendering", "packing"))
    prints = prints.annotate(text=Cast("output", TextField()))
    for digest in digests:
        if not prints.filter(text__contains=digest).exists():
            with suppress(ProtectedError):
                StoredFile.objects.filter(pk=digest).defer("data").delete()


def _referred_to(kind: type[Model]) -> set[Any]:
    found: set[Any] = set()
    for relation in kind._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel) and isinstance(relation.related_model, type):
            rows = relation.related_model._base_manager
            found.update(rows.values_list(relation.field.attname, flat=True))
    return found


def _delete(rows: QuerySet[Any]) -> None:
    """Whatever protects these rows goes first."""
    while True:
        try:
            rows.delete()
        except ProtectedError as error:
            protecting = defaultdict(list)
            for row in error.protected_objects:
                protecting[type(row)].append(row.pk)
            for kind, keys in protecting.items():
                _delete(kind._base_manager.filter(pk__in=keys))
        else:
            return
