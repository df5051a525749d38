"""Everyone who needs help on one flight, in the order of their seats."""

import re
from typing import NamedTuple

from django.db.models import Q

from airports.models import Flight
from airports.queries.needs import code_book, needs_of
from dispatch.models import Assignment, Escort, Passenger
from dispatch.queries.progress import PassengerProgress, Stage, progress_of


class ManifestLine(NamedTuple):
    progress: PassengerProgress
    meanings: list[str]
    # The flight to which they connect or, on a departure, from which.
    other_flight: Flight | None
    # Those who have them or are planned to, and otherwise the last who did.
    escorts: list[Escort]
    is_met: bool
    # The other passengers of their party.
    party: list[Passenger]


class Manifest(NamedTuple):
    lines: list[ManifestLine]

    @property
    def met(self) -> int:
        return sum(line.is_met for line in self.lines)

    @property
    def not_coming(self) -> int:
        """How many were never met, and no longer will be."""
        return sum(not line.is_met and line.progress.stage == Stage.OVER for line in self.lines)


def manifest_of(flight: Flight) -> Manifest:
    """Leave out those whose request was cancelled."""
    aboard = Passenger.objects.filter(Q(inbound=flight) | Q(outbound=flight)).exclude(
        state=Passenger.State.CANCELLED
    )
    carried = Assignment.objects.filter(job__passenger__in=aboard, picked_up_at__isnull=False)
    last_escort = {
        part.job.passenger_id: [part.escort]
        for part in carried.select_related("job", "escort").order_by("picked_up_at")
    }
    everyone, book = sorted(progress_of(aboard), key=_by_seat), code_book(flight.airport)

    def line(progress: PassengerProgress) -> ManifestLine:
        passenger, job = progress.passenger, progress.job
        is_open = job is not None and job.closed_at is None
        return ManifestLine(
            progress,
            needs_of(passenger.codes, book).meanings,
            passenger.outbound if passenger.inbound_id == flight.pk else passenger.inbound,
            progress.escorts if is_open else last_escort.get(passenger.pk, []),
            is_met=any(each.picked_up_at for each in passenger.jobs.all()),
            party=[
                other.passenger
                for other in everyone
                if passenger.party and other.passenger.party == passenger.party
                if other is not progress
            ],
        )

    return Manifest(list(map(line, everyone)))


def _by_seat(progress: PassengerProgress) -> tuple[bool, int, str, str]:
    passenger = progress.passenger
    row = re.match(r"[0-9]+", passenger.seat)
    return row is None, int(row[0]) if row else 0, passenger.seat, passenger.name_key
