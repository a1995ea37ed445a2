"""A change of people, as each running comparison sees it: recorded, told, and agreed to."""

from collections.abc import Iterator

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import access
from comparisons.access.blinding import known_to
from comparisons.access.newcomers import deciders, holders, is_secret, trusted
from comparisons.access.people import ever_of, has_secrets
from comparisons.actions.base import Refused, begin, begin_on_site, record, remember_insight
from comparisons.actions.notices import notify
from comparisons.models import (
    Comparison,
    Institute,
    Participant,
    Stage,
    User,
    WaitingView,
    WorkingGroup,
    events,
)

Scope = Institute | WorkingGroup | Comparison
_Place = tuple[Comparison, Participant | None]  # an institute's part, or the organisers'


def before_gaining(user: User, scope: Scope, *, by: User) -> None:
    """The user is about to join an institute, or to become a chair or coordinator."""
    for comparison, participant in _places(scope):
        secret = is_secret(comparison, participant)
        if comparison.stage == Stage.FINAL and not secret:
            continue
        agreed = (
            not secret or trusted(comparison, participant).filter(pk__in=(by.pk, user.pk)).exists()
        )
        if not agreed and participant and not ever_of(participant).exists():
            # Its first person. There is nothing to see but what the one who adds them typed in.
            agreed = not participant.submissions.exclude(sent_by=by).exists()
        where = {"user": user, "participant": participant}
        if agreed:
            comparison.waiting_views.filter(**where).delete()
        elif not comparison.waiting_views.filter(**where).exists():
            view = comparison.waiting_views.create(**where, granted_by=by)
            sentence = f"{user} has been given a role. Do you agree that they see {view.what}?"
            notify(deciders(view), comparison, sentence)
        if isinstance(scope, Comparison):  # which has its own entry
            _tell((comparison, None), f"{user} became a coordinator.", by)
        else:
            role = f"joined {participant}" if participant else f"became a chair of {scope}"
            waits = "" if agreed else " They see nothing undisclosed until somebody agrees."
            _announce((comparison, participant), f"{user} {role}.{waits}", by)


def before_losing(user: User, scope: Scope, *, by: User) -> None:
    for comparison, participant in _places(scope):
        if participant and not comparison.disclosed_at and known_to(user, comparison):
            remember_insight(comparison, user, participant)
        keeps_a_role = not participant and _posts(user, comparison) > 1
        if not keeps_a_role:
            comparison.waiting_views.filter(user=user, participant=participant).delete()
        if comparison.stage == Stage.FINAL:
            continue
        if isinstance(scope, Comparison):
            _tell((comparison, None), f"{user} is no longer a coordinator.", by)
        else:
            role = f"left {participant}" if participant else f"is no longer a chair of {scope}"
            _announce((comparison, participant), f"{user} {role}.", by)


def announce_account(user: User, *, active: bool, by: User) -> None:
    """Switching an account off decides who is left to agree, so it is done in the open."""
    chaired = WorkingGroup.objects.filter(memberships__user=user, memberships__is_chair=True)
    scopes: list[Scope] = [*filter(None, [user.institute]), *chaired, *user.coordinated.all()]
    places = dict.fromkeys(place for scope in scopes for place in _places(scope))
    for place in places:
        if place[0].stage != Stage.FINAL:
            _announce(place, f"The account of {user} was switched {'on' if active else 'off'}.", by)


def require_settled_in(user: User, institute: Institute) -> None:
    """Or a newcomer could remove the very people whose agreement they need."""
    waiting = user.waiting_views.filter(participant__institute=institute)
    if any(view.participant and has_secrets(view.participant) for view in waiting):
        raise PermissionDenied(f"The people of {institute} have not yet agreed to your joining.")


@transaction.atomic
def decide_on_view(view: WaitingView, *, agree: bool, by: User) -> None:
    """One answer does for every comparison in which this role waits for the same person."""
    begin_on_site()
    begin(view.comparison, view)
    if not access.may_agree(by, view):
        raise PermissionDenied("Only somebody who already has this view can agree to it.")
    if view.refused and not agree:
        raise Refused("This view has been refused already.")
    institute = view.participant.institute_id if view.participant else None
    alike = view.user.waiting_views.filter(participant__institute=institute)
    for each in alike.order_by("comparison_id"):
        comparison = begin(each.comparison)
        if not access.may_agree(by, each):
            continue
        verb = "Agreed" if agree else "Refused to agree"
        _announce((comparison, each.participant), f"{verb} that {each.user} sees {each.what}.", by)
        answer = "can now" if agree else "cannot"
        notify([each.user], comparison, f"You {answer} see {each.what}.")
        if agree:
            each.delete()
        else:
            each.refused = True
            each.save()


@transaction.atomic
def agree_as_operator(user: User) -> list[WaitingView]:
    """Where nobody is left who could. Whoever runs the server can read every result anyway."""
    begin_on_site()
    waiting = list(user.waiting_views.order_by("comparison_id"))
    if not waiting:
        raise Refused(f"{user.email} waits for no agreement.")
    agreed = []
    for view in waiting:
        comparison = begin(view.comparison)
        if not deciders(view).exists():
            view.delete()
            sentence = f"The site's operator agreed that {user} sees {view.what}."
            _announce((comparison, view.participant), sentence, None)
            agreed.append(view)
    if not agreed:
        raise Refused("Wherever they wait, somebody on the site can agree. The overview says who.")
    return agreed


def end_needless_waits(comparison: Comparison) -> None:
    """Part of disclosure. Nobody waits for what a person who joins afterwards sees unasked."""
    for view in comparison.waiting_views.select_related("participant__comparison"):
        if not is_secret(comparison, view.participant):
            view.delete()


def _places(scope: Scope) -> Iterator[_Place]:
    """In the comparisons that have been called, each locked as for an action of its own."""
    called = Comparison.objects.filter(called_at__isnull=False).order_by("pk")
    if isinstance(scope, Institute):
        for comparison in called.filter(participants__institute=scope):
            yield begin(comparison), comparison.participants.get(institute=scope)
    else:
        own = (
            called.filter(groups=scope)
            if isinstance(scope, WorkingGroup)
            else called.filter(pk=scope.pk)
        )
        yield from ((begin(comparison), None) for comparison in own)


def _posts(user: User, comparison: Comparison) -> int:
    seats = user.memberships.filter(group__comparisons=comparison, is_chair=True)
    return seats.count() + comparison.coordinators.filter(pk=user.pk).count()


def _announce(place: _Place, sentence: str, by: User | None) -> None:
    comparison, participant = place
    event = events.PEOPLE_CHANGED if participant else events.CHAIRS_CHANGED
    record(comparison, event, sentence, by=by, about=participant)
    _tell(place, sentence, by)


def _tell(place: _Place, sentence: str, by: User | None) -> None:
    comparison, participant = place
    told = list(holders(comparison, None))
    if participant:
        told += participant.institute.users.all()
    notify([each for each in told if each != by], comparison, sentence, switched_off_too=True)
