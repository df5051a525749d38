"""An airport's records of one date as a day, with no names. Its zero is local midnight."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Event, Job, Shift
from dispatch.rules.facts import Changed, Changes
from dispatch.rules.jobs import Why, is_later_job
from dispatch.rules.shift_hours import LONGEST_SHIFT
from dispatch.simulation import day as days
from reports.staffing.ride_records import RideRecords

# Nobody was waiting for help, so these count neither as served nor as missed.
CALLED_OFF = (Job.State.CANCELLED, Job.State.NO_SHOW, Job.State.DECLINED)
# The fields whose history a day keeps, by their names in an event.
_TRACKED = {"ready_at": "ready", "due_at": "due", "origin": "origin", "destination": "destination"}


class DayFrame:
    """Translates records into a day's terms: seconds from the date's midnight, and place codes."""

    def __init__(self, airport: Airport, on: date) -> None:
        self.airport, self.date = airport, on
        self.start, self.end = airport.day_bounds(on)
        self.terminal = terminal_of(airport)
        if self.terminal.base is None:
            raise ValidationError(_("This airport has no layout yet."))
        self.base = self.terminal.base.code

    @cached_property
    def rides(self) -> RideRecords | None:
        """None for an airport whose days fit the first format."""
        if (transport := transport_of(self.airport, self.start)) is None:
            return None
        return RideRecords(self.airport, self.terminal, transport, clock.to_seconds(self.start))

    @cached_property
    def first_handovers(self) -> dict[int, tuple[int, Changes]]:
        """By job, the id and the changes of the event that first left it for another escort."""
        reasons = [Why.SET_DOWN, *([Why.HANDED_OVER] if self.rides else [])]
        events = self.changes().filter(data__why__in=reasons).order_by("-id")
        rows = events.values_list("job_id", "id", "data")
        return {job_id: (id_, Changed.read(data).changes) for job_id, id_, data in rows}

    def layout(self) -> days.Layout:
        on_foot = layout_of(self.terminal)
        return self.rides.layout(on_foot) if self.rides else on_foot

    def seconds(self, moment: datetime) -> int:
        return min(max(int((moment - self.start).total_seconds()), 0), days.MAX_SECONDS)

    def moment(self, seconds: int) -> datetime:
        return clock.from_seconds(clock.to_seconds(self.start) + seconds)

    def code(self, place_id: int) -> str:
        return self.terminal.place(place_id).code

    def jobs(self) -> QuerySet[Job]:
        """Return the jobs whose passengers were ready on the date."""
        jobs = self.airport.jobs.select_related("passenger").filter(superseded=False)
        return jobs.filter(ready_at__gte=self.start, ready_at__lt=self.end)

    def changes(self) -> QuerySet[Event]:
        return Event.objects.filter(job__in=self.jobs(), kind=Event.Kind.CHANGED)

    def job(self, job: Job, name: str) -> days.Job:
        """Return a job as it stands now, but from its first origin and with its whole handling."""
        _id, handover = self.first_handovers.get(job.pk, (None, {}))
        before: dict[str, Any] = {field: old for field, (old, _new) in handover.items()}
        # Nobody can be sent for a booked passenger who has not turned up.
        announced = job.ready_at if job.state == Job.State.EXPECTED else job.announced_at
        is_booking = (
            job.kind == Job.Kind.DEPARTURE and job.due_at and job.passenger.notified_at < announced
        )
        filed = days.Job(
            id=name,
            kind=_kind(job),
            announced=self.seconds(announced),
            ready=self.seconds(job.ready_at),
            origin=self.code(before.get("origin", job.origin_id)),
            destination=self.code(job.destination_id),
            handling=before.get("handling_seconds", job.handling_seconds),
            due=self.seconds(job.due_at) if job.due_at else None,
            stay=job.stay and job.due_at is not None,
            prebooked=job.prebooked,
            escorts=job.escorts_needed,
            skills=tuple(job.skills),
            **(self.rides.job_keys(job) if self.rides else {}),
        )
        booking = {"expected_from": self.seconds(job.passenger.notified_at)}
        return filed.model_copy(update=booking) if is_booking else filed

    def day(self, layout: days.Layout, **parts: Any) -> days.Day:
        name = f"{self.airport.code} {self.date.isoformat()}"
        costs: Any = self.airport.cost_profile
        parts |= self.rides.day_keys() if self.rides else {"format": days.DAY_FORMAT}
        return days.Day(name=name, costs=costs, layout=layout, **parts)


def export_day(airport: Airport, on: date) -> days.Day:
    """Return the date's jobs, with the news of each as it came, and its shifts."""
    frame = DayFrame(airport, on)
    news = defaultdict(list)
    for id_, job_id, at, data in frame.changes().values_list("id", "job_id", "at", "data"):
        changed = dict(Changed.read(data).changes)
        if job_id in frame.first_handovers and id_ >= frame.first_handovers[job_id][0]:
            # From then on the origin is where the passenger was left, which a replay decides.
            changed.pop("origin", None)
        news[job_id].append((at, changed))
    jobs, changes = [], []
    first_jobs: dict[int, str] = {}
    parties: dict[int, str] = {}
    for number, record in enumerate(frame.jobs(), 1):
        job, its_changes = _as_announced(frame, record, f"J{number}", news[record.pk])
        is_later = is_later_job(record.kind, record.flight_id is not None)
        if is_later and record.passenger_id in first_jobs:
            job = job.model_copy(update={"first_job": first_jobs[record.passenger_id]})
        else:
            first_jobs[record.passenger_id] = job.id
        if frame.rides and record.party:
            party = parties.setdefault(record.party, f"P{len(parties) + 1}")
            job = job.model_copy(update={"party": party})
        jobs.append(job)
        changes += its_changes
    changes.sort(key=lambda change: change.at)
    escorts = [escort for _shift, escort in shifts_of(frame)]
    return frame.day(frame.layout(), escorts=escorts, jobs=jobs, changes=changes)


def layout_of(terminal: Terminal) -> days.Layout:
    """Return today's layout on foot, with the retired places that old jobs may name."""
    places = [
        days.Place(
            code=place.code,
            kind="other" if place.retired else place.kind,
            name=place.name or None,
            x=place.x,
            y=place.y,
        )
        for place in terminal.places
    ]
    corridors = [
        days.Corridor(
            origin=terminal.place(corridor.origin_id).code,
            destination=terminal.place(corridor.destination_id).code,
            seconds=corridor.seconds,
            one_way=corridor.one_way,
        )
        for corridor in terminal.corridors
        if corridor.usable
    ]
    return days.Layout(places=tuple(places), corridors=tuple(corridors))


def shifts_of(frame: DayFrame) -> Iterator[tuple[Shift, days.Escort]]:
    """Yield the shifts that touch the date: as worked if they are over, otherwise as rostered."""
    shifts = frame.airport.shifts.filter(
        starts_at__range=(frame.start - LONGEST_SHIFT, frame.end), ends_at__gt=frame.start
    ).exclude(starts_at=frame.end)
    number = 0
    for shift in shifts.select_related("escort", "presence__vehicle", "vehicle").prefetch_related(
        "breaks"
    ):
        starts_at, ends_at = shift.starts_at, shift.ends_at
        if presence := getattr(shift, "presence", None):
            starts_at = max(starts_at, presence.signed_in_at)
            ends_at = min(ends_at, presence.signed_out_at or ends_at)
        elif shift.absent or ends_at <= clock.now() or (shift.escort and not shift.escort.active):
            continue
        start, end = frame.seconds(starts_at), frame.seconds(ends_at)
        if start < end:
            number += 1
            escort = days.Escort(
                id=f"E{number}",
                place=frame.code(shift.place_id) if shift.place_id else frame.base,
                start=start,
                end=end,
                skills=tuple(shift.escort.skills if shift.escort else shift.wanted_skills),
                breaks=tuple(_breaks(frame, shift, start, end)),
            )
            if frame.rides:
                escort = escort.model_copy(update=frame.rides.shift_keys(shift, escort.skills))
            yield shift, escort


def _kind(job: Job) -> days.JobKind:
    """The format has three kinds. Boardings and moves wait as departures do."""
    if job.kind == Job.Kind.ARRIVAL:
        return "arrival"
    return "connection" if job.kind == Job.Kind.CONNECTION else "departure"


def _breaks(frame: DayFrame, shift: Shift, free: int, end: int) -> Iterator[days.Break]:
    for pause in shift.breaks.all():
        earliest, latest = max(frame.seconds(pause.earliest), free), frame.seconds(pause.latest)
        if (pause.started_at or pause.latest) >= frame.start and earliest <= min(latest, end):
            yield days.Break(earliest=earliest, latest=latest, seconds=pause.seconds)
            free = earliest + pause.seconds


def _as_announced(
    frame: DayFrame, record: Job, name: str, news: Sequence[tuple[datetime, Changes]]
) -> tuple[days.Job, list[days.Change]]:
    """Return the job as it was first announced, and its later changes in order."""
    job, changes = frame.job(record, name), []
    if record.state in CALLED_OFF and record.closed_at:
        # A no-show is found out after the ready time, when a replay would already have met them.
        at = min(frame.seconds(record.closed_at), job.ready)
        changes.append(days.Change(at=at, job=name, cancelled=True))
    for moment, changed in reversed(news):
        old = {
            field: _value(frame, changed[key][0])
            for key, field in _TRACKED.items()
            if key in changed
        }
        if old and (at := frame.seconds(moment)) > job.announced:
            changes.append(days.Change(at=at, job=name, **{key: getattr(job, key) for key in old}))
            job = job.model_copy(update=old)
    if job.due is None:
        # Its deadline came later, so nobody could have expected the passenger.
        job = job.model_copy(update={"expected_from": None})
    return job, changes[::-1]


def _value(frame: DayFrame, logged: datetime | int | None) -> str | int | None:
    """An event holds a place as its id."""
    if isinstance(logged, datetime):
        return frame.seconds(logged)
    return None if logged is None else frame.code(logged)
