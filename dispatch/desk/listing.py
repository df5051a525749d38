"""The desk's list of passengers, flight by flight."""

from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q

from airports import clock
from airports.flights.flight_numbers import flight_number
from airports.models import Airport, Flight, Place
from dispatch.intake.matching.lookup import numbered
from dispatch.models import Job
from dispatch.queries.progress import PassengerProgress, progress_of
from dispatch.rules.names import name_key

MOST_LISTED = 60
LISTED_AHEAD = timedelta(hours=3)
RECENTLY_CLOSED = timedelta(minutes=15)
SEARCHED_BACK, SEARCHED_AHEAD = timedelta(days=1), timedelta(days=3)


class DeskList(NamedTuple):
    by_flight: list[tuple[Flight | None, list[PassengerProgress]]]
    is_cut_short: bool


def list_passengers(airport: Airport, desk: Place | None, search: str) -> DeskList:
    """Return this desk's current passengers, or the whole airport's that match `search`."""
    now = clock.now()
    later_job = Job.objects.in_journey().filter(
        passenger=OuterRef("passenger"), pk__gt=OuterRef("pk")
    )
    jobs = (
        airport.jobs.in_journey()
        .filter(
            ~Exists(later_job),
            _found_by(airport, search) if search else _current_at(desk),
            ready_at__range=(
                now - SEARCHED_BACK,
                now + (SEARCHED_AHEAD if search else LISTED_AHEAD),
            ),
            passenger__erased_at=None,
        )
        .order_by(F("closed_at").desc(nulls_first=True), "ready_at")
    )
    ids = list(jobs.values_list("passenger", flat=True)[: MOST_LISTED + 1])
    groups: dict[Flight | None, list[PassengerProgress]] = {}
    for one in progress_of(airport.passengers.filter(pk__in=ids[:MOST_LISTED])):
        groups.setdefault(one.passenger.outbound or one.passenger.inbound, []).append(one)
    by_time = sorted(groups.items(), key=lambda group: group[0].best_time if group[0] else now)
    return DeskList(by_time, len(ids) > MOST_LISTED)


def _current_at(desk: Place | None) -> Q:
    current = Q(closed_at=None) | Q(closed_at__gte=clock.now() - RECENTLY_CLOSED)
    if desk is None:
        return current
    left_here = Q(destination=desk, passenger__left_alone_at__isnull=False)
    return current & (Q(origin=desk) | Q(destination=desk)) | left_here


def _found_by(airport: Airport, search: str) -> Q:
    found = Q(passenger__name__icontains=search) | Q(passenger__booking_reference__iexact=search)
    if key := name_key(search):
        found |= Q(passenger__name_key__contains=key)
    with suppress(ValueError):
        flights = numbered(airport, flight_number(search))
        found |= Q(passenger__inbound__in=flights) | Q(passenger__outbound__in=flights)
    return found
