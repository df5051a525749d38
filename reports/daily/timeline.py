"""One job's history, told step by step."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from airports import clock
from airports.queries.terminal import Terminal, terminal_of
from dispatch.models import Event, Job
from dispatch.queries.results import is_edit
from reports.daily.history import Line
from reports.daily.terms import Fault
from reports.daily.unattended import LIMIT

# A tap that reached the server later than this was made without a signal.
SENT_LATE = timedelta(minutes=1)

_WARNINGS = (
    *(Event.Kind.DECLINED, Event.Kind.TIMED_OUT, Event.Kind.TAP_REFUSED),
    *(Event.Kind.UNSERVED, Event.Kind.UNFINISHED),
)
_MILESTONES = (Event.Kind.PICKED_UP, Event.Kind.DELIVERED, Event.Kind.BOARDED)


class Moment(NamedTuple):
    at: datetime
    title: str
    details: list[str]
    # "milestone", "limit", "warn" or none.
    tone: str = ""


def timeline(job: Job, line: Line) -> list[Moment]:
    terminal = terminal_of(job.airport)
    moments = [Moment(job.ready_at, _("The wait starts"), [], "milestone")]
    moments += (_moment(event, terminal) for event in job.events.select_related("escort", "actor"))
    if (at_gate_at := line.scored.at_gate_at) and line.wait_minutes is not None:
        ends_at = max(at_gate_at, job.ready_at)
        moments.append(Moment(ends_at, _("The wait ends"), [_("escort at the gate")], "milestone"))
    for target in line.scored.targets:
        if not line.scored.result.met_within(target):
            title = _("Past the %d-minute target") % target.minutes
            at = job.ready_at + timedelta(minutes=target.minutes)
            moments.append(Moment(at, title, [], "limit"))
    late = Fault.MISSED_FLIGHT in line.faults or Fault.LATE_PREBOARD in line.faults
    if late and (due := line.scored.result.due):
        moments.append(Moment(clock.from_seconds(int(due)), _("The flight leaves"), [], "limit"))
    for spell in line.unattended:
        title = _("Unattended for 30 minutes")
        detail = _("Alone for %d min in all") % spell.minutes
        moments.append(Moment(spell.since_at + LIMIT, title, [detail], "limit"))
    return sorted(moments, key=lambda moment: moment.at)


def _moment(event: Event, terminal: Terminal) -> Moment:
    details = [event.escort.name] if event.escort else []
    if event.actor and not (event.escort and event.escort.user_id == event.actor_id):
        details.append(_("by %s") % event.actor)
    details += _changes(event.data.get("changes", {}), terminal)
    if event.recorded_at - event.at > SENT_LATE:
        details.append(_("received at %s") % _clock(event.recorded_at))
    title, tone = event.get_kind_display(), "milestone" if event.kind in _MILESTONES else ""
    if is_edit(event):
        title, tone = _("Time edited"), "warn"
    elif event.data.get("why") == "flight" and event.kind == Event.Kind.CHANGED:
        title = _("Flight changed")
    elif event.kind in _WARNINGS:
        tone = "warn"
    return Moment(event.at, title, details, tone)


def _changes(changes: dict[str, list[Any]], terminal: Terminal) -> Iterator[str]:
    """Yield times and places only: the other fields say what help the passenger needs."""
    times = {
        "ready_at": _("ready"),
        "due_at": _("due"),
        "picked_up_at": _("pickup"),
        "delivered_at": _("delivery"),
    }
    places = {"origin": _("meet at"), "destination": _("go to")}
    for name, pair in changes.items():
        if name in times:
            old, new = (_clock(datetime.fromisoformat(at)) if at else _("none") for at in pair)
            yield f"{times[name]} {old} → {new}"
        elif name in places:
            old, new = (terminal.place(pk).code if pk in terminal.position else "?" for pk in pair)
            yield f"{places[name]} {old} → {new}"


def _clock(at: datetime) -> str:
    return f"{localtime(at):%H:%M}"
