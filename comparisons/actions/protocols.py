"""Writing, publishing and amending the protocol, and the chair's answer to it."""

from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from comparisons import access, clock
from comparisons.access import Permission
from comparisons.actions.attachments import Upload, attach, delete_unused, require_few_enough
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refuse_if,
    require_stage,
    required,
    why_not_advance,
)
from comparisons.actions.notices import notify, tell_everyone
from comparisons.common.wording import spaced
from comparisons.models import BEFORE_CLOSING, Comparison, Protocol, Stage, User, events
from estimators import METHODS

MOST_CHARACTERS, MOST_QUESTIONS = 20_000, 200


@transaction.atomic
def draft_protocol(
    comparison: Comparison,
    *,
    by: User,
    amendment: str = "",
    attachments: Sequence[Upload] = (),
    remove: Collection[UUID] = (),
    **terms: Any,
) -> Protocol:
    """Change the unpublished version, starting one from the version in force if need be.

    Its texts are Markdown. It keeps the attachments that it had, apart from those in `remove`.
    """
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    protocol = comparison.protocols.last() or Protocol(version=1)
    attached = list(protocol.attachments.all()) if protocol.pk else []
    kept = [each for each in attached if each.pk not in remove]
    require_few_enough(len(kept) + len(attachments), "protocol")
    if protocol.published_at:
        protocol = Protocol(version=protocol.version + 1, **protocol.terms)
    terms, protocol.in_markdown = protocol.terms | terms, True
    for name, value in terms.items():
        if name not in Protocol.TERMS:
            raise TypeError(f"A protocol has no term {name!r}.")
        if value != getattr(protocol, name):
            _require_within_limits(name, value)
        setattr(protocol, name, value)
    _require_within_limits("amendment", amendment)
    if protocol.planned_method not in METHODS:
        raise Refused(f"There is no method {protocol.planned_method}.", "planned_method")
    protocol.comparison, protocol.amendment = comparison, amendment
    protocol.fit_to_pattern()
    protocol.save()
    protocol.attachments.set([*kept, *map(attach, attachments)])
    delete_unused([each for each in attached if each not in kept])
    text = f"Worked on version {protocol.version} of the protocol."
    record(comparison, events.PROTOCOL_DRAFTED, text, by=by)
    return protocol


def _require_within_limits(name: str, term: Any) -> None:
    length = len(term) if isinstance(term, str) else 0
    if name == "questions":
        if len(term) > MOST_QUESTIONS:
            raise Refused(f"A protocol can have at most {MOST_QUESTIONS} questions.", name)
        length = sum(
            len(text) for each in term for text in (each["text"], *each.get("choices", ()))
        )
    if length > MOST_CHARACTERS:
        most, part = spaced(MOST_CHARACTERS), name.replace("_", " ")
        raise Refused(f"The {part} can have at most {most} characters.", name)


@transaction.atomic
def publish_protocol(comparison: Comparison, *, by: User) -> Protocol:
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    protocol = comparison.protocols.filter(published_at=None).first()
    if protocol is None:
        raise Refused("There is no unpublished version of the protocol.")
    if in_force := comparison.protocol:
        # What a chair objected to may have been a measurand or a date, which are not its terms.
        if _contents(in_force) == _contents(protocol) and not returned(comparison):
            raise Refused(f"Nothing differs from version {in_force.version}.")
        required(protocol.amendment, "amendment")
    protocol.published_at = clock.now()
    protocol.save()
    text = f"Published version {protocol.version} of the protocol."
    record(comparison, events.PROTOCOL_PUBLISHED, text, by=by, reason=protocol.amendment)
    tell_everyone(comparison, f"The protocol has been amended: read version {protocol.version}.")
    if not (comparison.authorised_by or comparison.is_trial):
        sentence = "The protocol waits for your authorisation."
        detail = f"{by} asks you to read version {protocol.version}, and to authorise or return it."
        notify(access.chairs(comparison), comparison, sentence, detail=detail)
    return protocol


def _contents(protocol: Protocol) -> tuple[object, ...]:
    return protocol.terms, set(protocol.attachments.values_list("name", "file"))


def returned(comparison: Comparison) -> Protocol | None:
    """The version in force, while a chair's request to change it stands."""
    protocol = None if comparison.authorised_by_id else comparison.protocol
    return protocol if protocol and protocol.returned_by_id else None


def why_not_return(comparison: Comparison) -> str:
    if protocol := returned(comparison):
        return f"{protocol.returned_by} has already returned version {protocol.version}."
    return why_not_authorise(comparison)


@transaction.atomic
def return_protocol(
    comparison: Comparison, *, reason: str, by: User, version: int | None = None
) -> None:
    """`version` is the one that the chair has read."""
    access.require(by, Permission.CHAIR, begin(comparison))
    refuse_if(why_not_return(comparison))
    protocol = comparison.protocol
    assert protocol is not None
    if version not in (None, protocol.version):
        raise Refused(
            f"Version {protocol.version} has been published meanwhile. Please read it first."
        )
    protocol.returned_by, protocol.returned_because = by, required(reason)
    protocol.save()
    text = f"Returned version {protocol.version} of the protocol."
    record(comparison, events.PROTOCOL_RETURNED, text, by=by, reason=protocol.returned_because)
    sentence = "A chair has returned the protocol, and asks you to change it."
    detail, path = f"{by} gives the reason on the page below.", comparison.url("protocol")
    notify(comparison.coordinators.all(), comparison, sentence, path=path, detail=detail)


def why_not_authorise(comparison: Comparison) -> str:
    if comparison.authorised_by:
        return f"{comparison.authorised_by} has already authorised this comparison."
    if not comparison.measurands.exists():
        return "The comparison has no measurand yet."
    if not comparison.protocol:
        return "The protocol has not been published yet."
    return why_not_advance(comparison, Stage.PLANNING)


@transaction.atomic
def authorise(comparison: Comparison, *, by: User, reason: str = "") -> None:
    access.require(by, Permission.CHAIR, begin(comparison))
    refuse_if(why_not_authorise(comparison))
    comparison.authorised_by = by
    comparison.save()
    record(comparison, events.AUTHORISED, f"Authorised {comparison}.", by=by, reason=reason)
    notify(comparison.coordinators.all(), comparison, "The chair has authorised the comparison.")
