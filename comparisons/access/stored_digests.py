"""The digests of submissions and outcomes, as they are stored now.

Parsing and writing their JSON would be most of an audit. So each digest is kept under a hash of the
stored text, which is read every time: any change to a row, however made, has it worked out again.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from comparisons.common.digests import digest
from comparisons.models import Evaluation, Submission


def of_submissions(sent: QuerySet[Submission]) -> Iterator[tuple[Submission, str]]:
    rows = sent.defer("stored_content").annotate(text=_unparsed("stored_content"))
    for each in rows.prefetch_related("attachments").iterator(50):
        facts = partial(each.facts_with, attachments=list(each.attachments.all()))
        yield each, _digest(facts, each.text)


def of_outcomes(runs: QuerySet[Evaluation]) -> dict[int, str]:
    """The seal of each, by its id."""
    rows = runs.values_list("pk", _unparsed("job__input"), _unparsed("job__output"))
    return {pk: _digest(Evaluation.sealed, *texts) for pk, *texts in rows.iterator(5)}


def _unparsed(field: str) -> Cast:
    return Cast(field, TextField())


def _digest(facts: Callable[..., Any], *texts: str | None) -> str:
    """`facts` puts the parsed texts among what else the digest covers."""
    stored = ["null" if text is None else text for text in texts]
    place = _place(digest(facts(*(hashlib.sha256(text.encode()).hexdigest() for text in stored))))
    if not place:
        place[:] = [digest(facts(*map(json.loads, stored)))]
    return place[0]


@lru_cache(maxsize=5000)
def _place(key: str) -> list[str]:
    return []
