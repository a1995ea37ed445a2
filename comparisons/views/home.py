"""What is waiting for me, on the site and in my calendar."""

from collections.abc import Iterator
from datetime import date, datetime
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from icalendar import Calendar, Event

from comparisons import access, agenda, clock
from comparisons.models import RUNNING, Comparison, Institute, Membership, User, WorkingGroup
from comparisons.status import storage
from comparisons.status.deadlines import deadline_of
from comparisons.views.base import Request


def home(request: Request) -> HttpResponse:
    comparisons = list(access.comparisons(request.user).prefetch_related("groups"))
    waiting = [
        (comparison, step)
        for comparison in comparisons
        for step in agenda.steps(request.user, comparison)
        if not step.blocked
    ]
    # The comparison with the nearest date comes first, and its steps stay in their own order.
    dated = sorted((step.due, each.pk) for each, step in waiting if step.due)
    urgent = list(dict.fromkeys(comparison_id for _, comparison_id in dated))
    waiting.sort(
        key=lambda pair: (
            urgent.index(pair[0].pk) if pair[0].pk in urgent else len(urgent),
            pair[1].rank,
        )
    )
    context = {"waiting": waiting, "comparisons": comparisons}
    if access.is_administrator(request.user) and not Comparison.objects.exists():
        return render(request, "comparisons/home/home.html", context | {"start": _first_steps()})
    return render(request, "comparisons/home/home.html", context)


def _first_steps() -> dict[str, object]:
    return {
        "group": WorkingGroup.objects.first(),
        "chair": Membership.objects.filter(is_chair=True).exists(),
        "institute": Institute.objects.exists(),
    }


def comparison_list(request: Request) -> HttpResponse:
    comparisons = access.comparisons(request.user).prefetch_related("groups")
    return render(request, "comparisons/home/list.html", {"comparisons": comparisons})


@login_not_required
def calendar(request: HttpRequest, token: str) -> HttpResponse:
    """Calendar programs cannot sign in, so the link is the key. It opens dates and nothing else."""
    user = get_object_or_404(User, calendar_token=token, is_active=True)
    feed = Calendar()
    feed.add("prodid", "-//KeyComp//EN")
    feed.add("version", "2.0")
    feed.add("x-wr-calname", "KeyComp")
    for comparison in access.comparisons(user).filter(stage__in=RUNNING):
        for key, summary, when in _dates(user, comparison):
            event = Event()
            event.add("uid", f"{comparison.pk}-{key}@{urlsplit(settings.SITE_URL).hostname}")
            event.add("summary", f"{comparison}: {summary}")
            event.add("dtstamp", clock.now())
            event.add("dtstart", when)
            event.add("url", settings.SITE_URL + comparison.get_absolute_url())
            feed.add_component(event)
    return HttpResponse(feed.to_ical(), content_type="text/calendar; charset=utf-8")


def _dates(user: User, comparison: Comparison) -> Iterator[tuple[str, str, date | datetime]]:
    own = access.roles(user, comparison).participant
    deadline = deadline_of(own) if own and own.takes_part else None
    dates = {
        "registration": ("registration ends", comparison.registration_ends),
        "dispatch": ("dispatch planned", comparison.dispatch_planned),
        "deadline": ("results due", deadline.at if deadline else comparison.deadline),
        "draft-a": ("Draft A planned", comparison.draft_a_planned),
    }
    for slot in own.slots.all() if own and comparison.is_circulation else ():
        dates[f"slot-{slot.pk}-starts"] = ("artefacts arrive", slot.starts_on)
        dates[f"slot-{slot.pk}-ends"] = ("slot ends", slot.ends_on)
    return ((key, summary, when) for key, (summary, when) in dates.items() if when)


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    if fault := storage.fault():
        return HttpResponse(f"{fault}\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")
