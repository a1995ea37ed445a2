"""Who reads which part of the record, and the deviations and checks that come with it."""

from django.db.models import Q, QuerySet

from comparisons.access.blinding import Sight, disclosed_to, sight
from comparisons.access.people import Viewer, participants, roles, withheld_from
from comparisons.access.permissions import is_administrator
from comparisons.models import AnomalyCheck, Chain, Comparison, Deviation, Entry, Participant
from comparisons.models.events import WITHDRAWN, Audience


def entries(user: Viewer, comparison: Comparison) -> QuerySet[Entry]:
    held = roles(user, comparison)
    seen = sight(user, comparison)
    of_parties = Q(audience__in=(Audience.PARTY, Audience.PRIVATE))
    allowed = Q(audience=Audience.ALL)
    if held.organiser and held.waits:
        allowed |= of_parties & ~Q(about__in=withheld_from(user, comparison))
    elif held.organiser:
        allowed |= of_parties
    if held.participant:
        allowed |= of_parties & Q(about=held.participant)
    if seen == Sight.ALL:
        allowed |= Q(audience=Audience.RESULTS)
    if seen == Sight.DISCLOSED:
        shared = Q(audience=Audience.PARTY) | Q(
            audience=Audience.RESULTS, pk__gt=_last_exit(comparison)
        )
        allowed |= shared & (Q(about=None) | Q(about__in=disclosed_to(comparison)))
    return comparison.entries.filter(allowed)


def _last_exit(comparison: Comparison) -> int:
    """The entry at which a result was last withdrawn unseen. Earlier reasoning may speak of it."""
    gone = comparison.participants.exclude(pk__in=disclosed_to(comparison)).exclude(
        submissions=None
    )
    exits = comparison.entries.filter(event=WITHDRAWN.key, about__in=gone)
    return exits.values_list("pk", flat=True).last() or 0


def site_entries(user: Viewer) -> QuerySet[Entry]:
    site = Entry.objects.filter(chain=Chain.SITE)
    return site if is_administrator(user) else site.none()


def _followed(user: Viewer, comparison: Comparison) -> QuerySet[Participant]:
    if sight(user, comparison) == Sight.DISCLOSED:
        return disclosed_to(comparison)
    return participants(user, comparison)


def deviations(user: Viewer, comparison: Comparison) -> QuerySet[Deviation]:
    """Those that rest on a submission's content are not noticed until reporting has closed."""
    noticed = Deviation.objects.filter(participant__in=_followed(user, comparison), holds=True)
    return noticed.select_related("participant__institute")


def anomaly_checks(user: Viewer, comparison: Comparison) -> QuerySet[AnomalyCheck]:
    asked = AnomalyCheck.objects.filter(participant__in=_followed(user, comparison))
    return asked.select_related("participant__institute", "measurand")
