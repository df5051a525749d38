"""What a lounge's host needs to know: who is coming, who is here, and who leaves next."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from airports import clock
from airports.models import Airport, Place
from dispatch.models import Assignment, Job, Presence
from dispatch.services import trips
from dispatch.services.lounges import Stay, stays_at


class Movement(NamedTuple):
    """A passenger's arrival at the lounge, or their pickup from it."""

    job: Job
    # None while the plan has no time for it.
    at: datetime | None
    escorts: list[str]


class Guests(NamedTuple):
    coming: list[Movement]
    here: list[Stay]
    leaving: list[Movement]

    @property
    def people_here(self) -> int:
        return _count_people(stay.job for stay in self.here)

    @property
    def people_coming(self) -> int:
        return _count_people(arrival.job for arrival in self.coming)

    @property
    def overdue_checks(self) -> int:
        return sum(stay.is_check_overdue for stay in self.here)


def read_guests(airport: Airport, lounge: Place) -> Guests:
    # In the order of arrival, so that no row moves under the host's finger after a check.
    here = sorted(stays_at(airport, [lounge]), key=lambda stay: (stay.since, stay.job.pk))
    leaving = [stay.job for stay in here if stay.job.closed_at is None]
    coming = list(
        airport.jobs.open()
        .filter(Q(via=lounge) | Q(via=None, destination=lounge))
        .filter(state__in=(Job.State.WAITING, Job.State.UNDERWAY))
        .exclude(state=Job.State.WAITING, origin=lounge)
        .select_related("passenger", "origin")
    )
    escorts = _escorts_by_job([*coming, *leaving])
    return Guests(
        coming=_soonest_first(Movement(job, _arrival(job), escorts[job.pk]) for job in coming),
        here=here,
        leaving=_soonest_first(
            Movement(job, job.estimated_pickup_at or job.waits_since, escorts[job.pk])
            for job in leaving
        ),
    )


def _arrival(job: Job) -> datetime | None:
    return trips.set_down_at(job) if job.via_id else job.estimated_delivery_at


def _escorts_by_job(jobs: list[Job]) -> defaultdict[int, list[str]]:
    """Name the escorts who have each job or, if nobody has it yet, those planned for it."""
    names = defaultdict[int, list[str]](list)
    held = Assignment.objects.open().filter(job__in=jobs)
    for job, name, vehicle in held.values_list("job", "escort__name", "trip__vehicle__name"):
        names[job].append(f"{name} ({vehicle})" if vehicle else name)
    unheld = [job for job in jobs if job.pk not in names]
    planned = Presence.objects.filter(next_job__in=unheld, signed_out_at=None)
    for job, name in planned.values_list("next_job", "escort__name"):
        names[job].append(name)
    return names


def _soonest_first(movements: Iterable[Movement]) -> list[Movement]:
    now = clock.now()
    return sorted(movements, key=lambda each: (each.at is None, each.at or now, each.job.pk))


def _count_people(jobs: Iterable[Job]) -> int:
    return sum(1 + job.companions for job in jobs)
