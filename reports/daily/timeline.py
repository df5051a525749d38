"""One job's history, told step by step."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from airports import clock
from airports.queries.terminal import Terminal, terminal_of
from dispatch.models import Event, Job
from dispatch.queries.event_wording import sentences
from dispatch.queries.results import is_edit
from dispatch.rules.waiting import LONGEST_ALONE
from dispatch.templatetags.days import time_seen_from
from reports.daily.history import ReportLine
from reports.daily.terms import Fault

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


def timeline(job: Job, line: ReportLine) -> list[Moment]:
    terminal = terminal_of(job.airport)
    day, events = localdate(job.ready_at), job.events.select_related("escort", "actor")
    moments = [_moment(event, terminal, day) for event in events]
    if job.picked_up_at or not (job.closed_at and job.closed_at < job.ready_at):
        moments.insert(0, Moment(job.ready_at, _("The wait starts"), [], "milestone"))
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
    for alone in line.unattended:
        title = _("Unattended for 30 minutes")
        detail = _("Alone for %d min in all") % alone.minutes
        moments.append(Moment(alone.since_at + LONGEST_ALONE, title, [detail], "limit"))
    return sorted(moments, key=lambda moment: moment.at)


def _moment(event: Event, terminal: Terminal, day: date) -> Moment:
    title, tone = event.title, "milestone" if event.kind in _MILESTONES else ""
    if is_edit(event):
        title, tone = _("Time edited"), "warn"
    elif event.kind in _WARNINGS:
        tone = "warn"
    said = " ".join(sentences(event, terminal, lambda at: time_seen_from(at, day)))
    details = [event.escort.name if event.escort else "", said]
    return Moment(event.at, title, list(filter(None, details)), tone)
