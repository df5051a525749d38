"""Events in plain words, for the panels."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports import clock
from airports.queries.terminal import Terminal
from dispatch.models import Alert, Escort, Event, Job
from dispatch.services.steps import DeclineReason, Step
from dispatch.templatetags.days import time_and_day

# A tap that took longer than this to arrive was made offline.
DELAYED = timedelta(minutes=1)

_WHY = {
    "replanned": gettext_lazy("The plan found a better use for the escort."),
    "no_way": gettext_lazy("No step-free way was open."),
    "shift_ending": gettext_lazy("It no longer fitted into the escort’s shift."),
    "put_back": gettext_lazy("The job was put back to a later time."),
    "met_by_another": gettext_lazy("Another escort had got further with this job."),
    "on_another_job": gettext_lazy("The escort turned out to be on another job."),
    "handed_over": gettext_lazy("The escort could not go on."),
    "unable": gettext_lazy("The escort could not go on."),
    "superseded": gettext_lazy("An earlier job turned out not to have ended so."),
    "happened": gettext_lazy("As the escort reported it."),
    "cancelled": gettext_lazy("The job was cancelled."),
    "no_show": gettext_lazy("The passenger was not there."),
    "declined": gettext_lazy("The passenger declined help."),
    "dispatcher": gettext_lazy("Taken back by a dispatcher."),
    "relieved": gettext_lazy("The escorts were relieved."),
    "job_changed": gettext_lazy("The job no longer suited the escort."),
    "signed_out": gettext_lazy("The escort’s shift ended."),
    "break": gettext_lazy("The escort went on a break."),
    "not_accepting": gettext_lazy("Not accepted in time."),
    "silent": gettext_lazy("The phone went silent."),
    "flight": gettext_lazy("The flight changed."),
    "flight_left": gettext_lazy("The flight left."),
    "list": gettext_lazy("From an airline’s list."),
    "settings": gettext_lazy("The settings or the layout changed."),
}
_TAKEN_TOGETHER = (
    *(Event.Kind.PICKED_UP, Event.Kind.DELIVERED, Event.Kind.BOARDED),
    *(Event.Kind.ATTENDANCE_WAIVED, Event.Kind.HANDED_OVER),
)
_PLACES = {"origin": gettext_lazy("Meet at"), "destination": gettext_lazy("Take to")}
_TIMES = {
    "ready_at": gettext_lazy("Ready"),
    "due_at": gettext_lazy("Flight"),
    "picked_up_at": gettext_lazy("Picked up"),
    "delivered_at": gettext_lazy("Delivered"),
}


class Entry(NamedTuple):
    event: Event
    details: list[str]


def history(events: QuerySet[Event], terminal: Terminal, most: int) -> list[Entry]:
    """Return the latest events, newest first."""
    latest = events.select_related("actor", "escort").order_by("-id")[:most]
    return [Entry(event, list(map(_sentence, _details(event, terminal)))) for event in latest]


def _sentence(part: str) -> str:
    return part if part.endswith((".", "”")) else f"{part}."


def events_of(escort: Escort, most: int) -> QuerySet[Event]:
    """Return the escort's own events, and the steps that a partner tapped for both."""
    served = escort.assignments.filter(picked_up_at__isnull=False, job__escorts_needed__gt=1)
    shared = Q(pk=None)
    for job, since, until in served.order_by("-id").values_list("job", "arrived_at", "ended_at")[
        :most
    ]:
        shared |= Q(job=job, kind__in=_TAKEN_TOGETHER, at__range=(since, until or clock.now()))
    return Event.objects.filter(Q(escort=escort) | shared)


def _details(event: Event, terminal: Terminal) -> Iterator[str]:
    data = event.data
    if (why := data.get("why")) in DeclineReason.values:
        yield f"“{DeclineReason(why).label}”"
    elif why in _WHY:
        yield str(_WHY[why])
    if "alert" in data:
        yield str(Alert.Kind(data["alert"]).label)
    if "step" in data:
        yield str(Step(data["step"]).label)
    if "priority" in data:
        yield str(Job.Priority(data["priority"]).label)
    if "place" in data:
        yield _place(data["place"], terminal)
    for name, (old, new) in data.get("changes", {}).items():
        if name in _PLACES and old != new:
            yield f"{_PLACES[name]}: {_place(old, terminal)} → {_place(new, terminal)}"
        elif name in _TIMES:
            yield f"{_TIMES[name]}: {_time(old)} → {_time(new)}"
    if "details" in data:
        yield _("The request was changed.")
    if event.actor and not (event.escort and event.escort.user_id == event.actor_id):
        yield _("By %s.") % event.actor
    if event.recorded_at - event.at > DELAYED:
        yield _("Received at %s.") % f"{timezone.localtime(event.recorded_at):%H:%M}"


def _place(place_id: int, terminal: Terminal) -> str:
    return terminal.place(place_id).label if place_id in terminal.position else "–"


def _time(stored: Any) -> str:
    return time_and_day(datetime.fromisoformat(stored)) if stored else "–"
