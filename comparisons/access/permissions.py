"""Who may change what. Whether it is the right moment is for each action to say."""

from enum import Enum

from django.core.exceptions import PermissionDenied

from comparisons.access.people import Viewer, arbiters, belongs_to, is_independent, roles
from comparisons.models import (
    BEFORE_CLOSING,
    Approval,
    Comparison,
    Institute,
    Participant,
    Role,
    Submission,
    User,
    WorkingGroup,
)


class Permission(Enum):
    COORDINATE = "Only a coordinator of this comparison can do this."
    CHAIR = "Only a chair of this comparison's working group can do this."
    ORGANISE = "Only a coordinator of this comparison, or its chair, can do this."


def may(user: Viewer, permission: Permission, comparison: Comparison) -> bool:
    held = roles(user, comparison)
    if permission is Permission.COORDINATE:
        return held.coordinator
    return held.chair if permission is Permission.CHAIR else held.organiser


def require(user: Viewer, permission: Permission, comparison: Comparison) -> None:
    if not may(user, permission, comparison):
        raise PermissionDenied(permission.value)


def require_own(user: Viewer, participant: Participant) -> None:
    if not belongs_to(user, participant):
        raise PermissionDenied(f"Only the people of {participant} can do this.")


def require_own_or_coordinator(user: Viewer, participant: Participant) -> None:
    if not (belongs_to(user, participant) or roles(user, participant.comparison).coordinator):
        raise PermissionDenied(f"Only the people of {participant}, or a coordinator, can do this.")


def is_arbiter(user: Viewer, participant: Participant) -> bool:
    return isinstance(user, User) and arbiters(participant).filter(pk=user.pk).exists()


def require_arbiter(user: Viewer, participant: Participant) -> None:
    if not is_arbiter(user, participant):
        raise PermissionDenied(
            f"Only a chair from another institute than {participant} can rule on this, "
            "or a coordinator from another if there is no such chair."
        )


def may_decide(user: Viewer, submission: Submission, approval: str, *, for_group: bool) -> bool:
    participant = submission.participant
    held = roles(user, participant.comparison)
    if approval == Approval.ADMISSION:
        independent = held.coordinator and is_independent(user, participant)
        return independent or is_arbiter(user, participant)
    if approval == Approval.CONSENT:
        return is_arbiter(user, participant)
    if for_group:
        return held.chair
    voter = held.participant
    return voter is not None and voter.takes_part and is_independent(user, participant)


def is_administrator(user: Viewer) -> bool:
    return isinstance(user, User) and user.is_active and user.is_administrator


def require_administrator(user: Viewer) -> None:
    if not is_administrator(user):
        raise PermissionDenied("Only an administrator of this site can do this.")


def may_manage_group(user: Viewer, group: WorkingGroup) -> bool:
    return is_administrator(user) or (
        isinstance(user, User)
        and user.is_active
        and group.memberships.filter(user=user, is_chair=True).exists()
    )


def may_add_institute(user: Viewer) -> bool:
    """Coordinators can, so that a guest laboratory need not wait for an administrator."""
    return is_administrator(user) or (isinstance(user, User) and user.coordinated.exists())


def may_add_people(user: Viewer, institute: Institute) -> bool:
    """A coordinator may bring in only the first person, or they could join a rival."""
    if not isinstance(user, User) or not user.is_active:
        return False
    if user.is_administrator or user.institute_id == institute.pk:
        return True
    parts = institute.participations
    untouched = not institute.users.exists() and not _holds_secrets(institute, user)
    invited = parts.filter(comparison__coordinators=user, comparison__stage__in=BEFORE_CLOSING)
    return untouched and invited.exists()


def _holds_secrets(institute: Institute, user: User) -> bool:
    """Whether an account of this institute would show results that the user has not seen."""
    others = institute.participations.exclude(comparison__coordinators=user)
    unseen = Submission.objects.filter(participant__institute=institute).exclude(sent_by=user)
    return unseen.exists() or others.filter(state=Participant.State.ACCEPTED).exists()


def why_not_grant(
    user: Viewer, role: str, scope: Institute | WorkingGroup | Comparison | None
) -> str:
    """Empty if the user may give this role to somebody."""
    if isinstance(scope, Institute):
        allowed = role == Role.PARTICIPANT and may_add_people(user, scope)
        reason = f"Only the people of {scope}, or an administrator, can add somebody to it."
    elif isinstance(scope, Comparison):
        allowed = role == Role.COORDINATOR and may(user, Permission.ORGANISE, scope)
        reason = Permission.ORGANISE.value
    elif isinstance(scope, WorkingGroup) and role == Role.MEMBER:
        allowed = may_manage_group(user, scope)
        reason = f"Only a chair of {scope}, or an administrator, can change its members."
    else:
        fits = role == (Role.CHAIR if scope else Role.ADMINISTRATOR)
        allowed = fits and is_administrator(user)
        reason = "Only an administrator of this site can do this."
    return "" if allowed else reason


def require_grant(
    user: Viewer, role: str, scope: Institute | WorkingGroup | Comparison | None
) -> None:
    if reason := why_not_grant(user, role, scope):
        raise PermissionDenied(reason)
