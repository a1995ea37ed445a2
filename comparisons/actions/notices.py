"""Telling people. A notice is a fixed sentence and a link: it never holds a result or free text."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet

from comparisons import access
from comparisons.actions import actor
from comparisons.models import Comparison, Mail, Participant, User
from comparisons.models.prepared import prepared


def notify(
    users: Iterable[User],
    comparison: Comparison | None,
    sentence: str,
    *,
    path: str = "",
    detail: str = "",
    once: str = "",
    switched_off_too: bool = False,
) -> None:
    """Store a mail for each user. With a `once` key, nobody gets it a second time."""
    if comparison and comparison.is_trial:
        users = [each for each in users if access.roles(each, comparison).organiser]
    path = path or (comparison.get_absolute_url() if comparison else "/")
    heading = f"{comparison}: {comparison.title}" if comparison else "KeyComp"
    paragraphs = [heading, sentence, detail, settings.SITE_URL + path]
    mails = [
        Mail(
            address=user.email,
            user=user,
            subject=_subject(f"[{comparison or 'KeyComp'}] {sentence}"),
            body="\n\n".join(filter(None, paragraphs)) + "\n",
            path=path,
            once=once,
            caused_by=actor.current(),
        )
        for user in dict.fromkeys(users)
        if user.is_active or switched_off_too
    ]
    Mail.objects.bulk_create(mails, ignore_conflicts=bool(once))


def mail_secret_link(address: str, sentence: str, detail: str, link: str) -> None:
    body = f"{sentence}\n\n{detail}\n\n{link}\n"
    subject = _subject(f"[KeyComp] {sentence}")
    Mail.objects.create(address=address, subject=subject, body=body, caused_by=actor.current())


def tell_participant(
    participant: Participant, sentence: str, *, detail: str = "", once: str = ""
) -> None:
    people, path = people_of(participant.institute_id), participant.get_absolute_url()
    notify(people, participant.comparison, sentence, path=path, detail=detail, once=once)


def tell_coordinators(participant: Participant, sentence: str, *, detail: str = "") -> None:
    comparison, path = participant.comparison, participant.get_absolute_url()
    notify(_coordinators(comparison.pk), comparison, sentence, path=path, detail=detail)


def tell_arbiters(participant: Participant, sentence: str) -> None:
    path = participant.get_absolute_url()
    notify(access.arbiters(participant), participant.comparison, sentence, path=path)


def tell_everyone(comparison: Comparison, sentence: str, *, detail: str = "") -> None:
    if comparison.called_at:
        notify(participants_people(comparison), comparison, sentence, detail=detail)


def participants_people(comparison: Comparison) -> QuerySet[User]:
    """The people of the institutes that take part or, until closing, still may."""
    states = [Participant.State.ACCEPTED]
    if not comparison.closed_at:
        states += [Participant.State.INVITED, Participant.State.REGISTERED]
    institutes = comparison.participants.filter(state__in=states).values("institute")
    return User.objects.filter(institute__in=institutes)


@prepared
def people_of(institute: int) -> QuerySet[User]:
    return User.objects.filter(institute=institute)


@prepared
def _coordinators(comparison: int) -> QuerySet[User]:
    return User.objects.filter(coordinated=comparison)


def _subject(text: str) -> str:
    return " ".join(text.split())[:300]  # one line, whatever is in a name
