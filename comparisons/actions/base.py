"""What every action begins and ends with."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Model, Q, QuerySet

from comparisons import access
from comparisons.access import audit
from comparisons.intake import Fault
from comparisons.intake.tables.findings import Findings
from comparisons.models import BEFORE_CLOSING, Chain, Comparison, Entry, Participant, Stage, User
from comparisons.models.events import Event
from comparisons.models.prepared import prepared

_NOT_YET_AUTHORISED = "This is a private trial. Ask a chair to authorise it first."


class Refused(Exception):
    """A step that cannot be taken, with the reason in the user's words."""

    def __init__(self, reason: str, field: str | None = None) -> None:
        super().__init__(reason)
        self.field = field


def begin(comparison: Comparison, *rows: Model) -> Comparison:
    """Wait for any other action on this comparison to end, then read it and the rows afresh."""
    # SQLite ignores the row lock, but there a transaction holds the whole database.
    comparison.refresh_from_db(from_queryset=Comparison.objects.select_for_update(no_key=True))
    for row in rows:
        try:
            row.refresh_from_db()
        except row.DoesNotExist:  # type: ignore[attr-defined]
            raise Refused("Somebody has just removed this.") from None
        if getattr(row, "comparison_id", None) == comparison.pk:
            row.comparison = comparison  # type: ignore[attr-defined]  # saves reading it again
    _remember_insiders(comparison)
    return comparison


def begin_on_site() -> None:
    """For changes to people and roles. An action that needs both calls this before `begin`."""
    _lock_chain(Chain.SITE)
    blind = Q(stage__in=(Stage.MEASUREMENT, Stage.CHECKING))
    for comparison in Comparison.objects.filter(blind | Q(is_trial=True)):
        _remember_insiders(comparison)


def _remember_insiders(comparison: Comparison) -> None:
    # Before any change, since the change may take the sight away but not what was seen.
    if not comparison.disclosed_at:
        for user in access.insiders(comparison):
            remember_insight(comparison, user)


def remember_insight(comparison: Comparison, user: User, about: Participant | None = None) -> None:
    """Into one institute's results, or else into everybody's."""
    if not comparison.insights.filter(user=user, institute=user.institute, about=about).exists():
        comparison.insights.create(user=user, institute=user.institute, about=about)


def why_not_in(comparison: Comparison, *stages: Stage) -> str:
    if comparison.stage in stages:
        return ""
    if comparison.stage == Stage.ABANDONED:
        return f"{comparison} has been abandoned."
    if comparison.is_trial:
        before_disclosure = {*BEFORE_CLOSING, Stage.CHECKING} & {*stages}
        return "" if before_disclosure else _NOT_YET_AUTHORISED
    order, now = list(Stage), Stage(comparison.stage)
    later = [stage for stage in order[order.index(now) :] if stage in stages]
    at = f"{comparison} is at the stage {now.label}"
    if later and later != [Stage.ABANDONED]:
        return f"{at}. This becomes possible at the stage {later[0].label}."
    last = max(set(stages) - {Stage.ABANDONED}, key=order.index)
    return f"{at}. This was possible only until the end of the stage {last.label}."


@contextmanager
def refusal_noted(row: int | None, findings: Findings) -> Iterator[None]:
    """For a table, so that all its refused rows are named at once."""
    try:
        yield
    except Refused as refusal:
        findings.add(Fault(str(refusal), row))


def why_not_advance(comparison: Comparison, stage: Stage) -> str:
    """From this stage to the next."""
    return _NOT_YET_AUTHORISED if comparison.is_trial else why_not_in(comparison, stage)


def require_stage(comparison: Comparison, *stages: Stage) -> None:
    refuse_if(why_not_in(comparison, *stages))


def require_taking_part(participant: Participant) -> None:
    if not participant.takes_part:
        state = participant.get_state_display().lower()
        raise Refused(f"{participant} is not taking part: its state is “{state}”.")


def refuse_if(reason: str) -> None:
    if reason:
        raise Refused(reason)


def require_intact(comparison: Comparison, *, outcomes: bool = False) -> None:
    """Nothing is concluded from rows that were changed behind the record's back."""
    if faults := audit.mismatches(comparison, outcomes=outcomes):
        raise Refused(f"{audit.WARNING} {' '.join(faults[:5])}")


def required(text: str, field: str = "reason") -> str:
    if not text.strip():
        raise Refused(f"Please give the {field.replace('_', ' ')}.", field)
    return text.strip()


def record(
    comparison: Comparison | None,
    event: Event,
    text: str,
    *,
    by: User | None,
    about: Participant | None = None,
    reason: str = "",
    seal: str = "",
) -> Entry:
    """Add to the comparison's record, or the site's. The event's audience will read the text."""
    chain = _lock_chain(str(comparison.pk) if comparison else Chain.SITE)
    entry = Entry(
        chain=chain,
        comparison=comparison,
        about=about,
        event=event.key,
        audience=event.audience.value,
        text=text,
        reason=reason,
        seal=seal,
        by=by,
        who=_signature(by),
    )
    chain.head = entry.digest = entry.digest_after(chain.head)
    entry.save()
    chain.save(update_fields=["head"])
    return entry


def _lock_chain(name: str) -> Chain:
    found = _locked_chain(name)
    return found[0] if found else _chains().get_or_create(name=name)[0]


def _chains() -> QuerySet[Chain]:
    return Chain.objects.select_for_update(no_key=True)


@prepared
def _locked_chain(name: str) -> QuerySet[Chain]:
    return _chains().filter(name=name)


def _signature(user: User | None) -> str:
    if user is None:
        return "KeyComp"
    return f"{user} ({user.institute})" if user.institute else str(user)
