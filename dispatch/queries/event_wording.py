"""Puts an event's facts into words, in the reader's language. Its heading is `Event.title`."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.queries.terminal import Terminal
from dispatch.models import Alert, Event, Job
from dispatch.rules import facts
from dispatch.services.step_order import DeclineReason, Step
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
    "handed_over": gettext_lazy("The passenger was left for another escort."),
    "unable": gettext_lazy("The escort could not go on."),
    "superseded": gettext_lazy("An earlier job turned out not to have ended so."),
    "happened": gettext_lazy("As the escort reported it."),
    "cancelled": gettext_lazy("The job was cancelled."),
    "no_show": gettext_lazy("The passenger was not there."),
    "declined": gettext_lazy("The passenger declined help."),
    "dispatcher": gettext_lazy("Taken back by a dispatcher."),
    "relieved": gettext_lazy("The escorts were relieved."),
    "boarding": gettext_lazy("It was time to board, which is a job of its own."),
    "vehicle_changed": gettext_lazy("The escort took or left a vehicle."),
    "broken_down": gettext_lazy("The vehicle broke down."),
    "not_found": gettext_lazy("The passenger was not at the handover place."),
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
# A job's field -> its name. Times and places only: the other fields say
# what help the passenger needs.
_FIELDS = {
    "origin": gettext_lazy("Meet at"),
    "destination": gettext_lazy("Take to"),
    "set_down": gettext_lazy("Set down at"),
    "fetch_at": gettext_lazy("Fetch at"),
    "ready_at": gettext_lazy("Ready"),
    "due_at": gettext_lazy("Flight"),
    "picked_up_at": gettext_lazy("Picked up"),
    "delivered_at": gettext_lazy("Delivered"),
}


def sentences(
    event: Event, terminal: Terminal, show_time: Callable[[datetime], str] = time_and_day
) -> list[str]:
    """Return all that there is to say of an event, for the board and for a report."""
    parts = [str(part) for part in _parts(event.fact, terminal, show_time) if part]
    if _is_by_someone_else(event):
        parts.append(_("By %s.") % event.actor)
    if event.recorded_at - event.at > DELAYED:
        parts.append(_("Received at %s.") % show_time(event.recorded_at))
    return [part if part.endswith((".", "”")) else f"{part}." for part in parts]


def _parts(
    fact: facts.Fact, terminal: Terminal, show_time: Callable[[datetime], str]
) -> Iterator[object]:
    """Yield None for a code that this release does not know."""

    def show(value: datetime | int | None) -> str:
        if isinstance(value, int):
            return terminal.place(value).label if value in terminal.position else "–"
        return show_time(value) if value else "–"

    match fact:
        case facts.Declined(why=why) if why in DeclineReason.values:
            yield f"“{DeclineReason(why).label}”"
        case facts.WithStep(step=step):
            yield dict(Step.choices).get(step)
        case facts.WithReason(why=why):
            yield _WHY.get(why)
        case facts.WithAlert(alert=alert):
            yield dict(Alert.Kind.choices).get(alert)
        case facts.PrioritySet(priority=int(priority)):
            yield dict(Job.Priority.choices).get(priority)
        case facts.VehicleLeft(broken_down=True):
            yield _WHY["broken_down"]
        case facts.WithPlace(place=int(place)):
            yield show(place)
    for name, (old, new) in fact.changes.items() if isinstance(fact, facts.WithChanges) else ():
        if name == "due_at" and old and not new:
            yield _("The job no longer has to end by %s.") % show(old)
        elif name in _FIELDS and old != new:
            yield f"{_FIELDS[name]}: {show(old)} → {show(new)}"
    if isinstance(fact, facts.Changed) and fact.details:
        yield _("The request was changed.")


def _is_by_someone_else(event: Event) -> bool:
    return event.actor_id not in (None, event.escort and event.escort.user_id)
