"""What the planner is told: everything known about one airport at one moment.

Times are whole seconds from any zero. Places are positions in `Snapshot.walks.codes`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from airports.rules.transport import ON_FOOT, Mobility, Transport
from airports.rules.walking import Walks
from dispatch.rules.times import Rules
from dispatch.rules.trips import Stop, TripPosition


class Break(NamedTuple):
    """A break still to be taken. It must start between `earliest` and `latest`."""

    earliest: int
    latest: int
    seconds: int


class TripInHand(NamedTuple):
    """The trip that an escort has been given, whether or not anyone is aboard yet."""

    # The stops still to make, with their times.
    stops: tuple[Stop, ...]
    # The jobs that have been picked up, as they stood then. The others are in `Snapshot.jobs`.
    aboard: tuple["Job", ...] = ()
    # With anyone aboard: what `rules.trips.next_turning` returns.
    turning: TripPosition | None = None
    begun: int = 0


class Escort(NamedTuple):
    """One shift, on duty or about to be.

    `place` and `free_at` say where and when the escort can next be given an order: the end of
    the job or break in hand, the start of the shift, or the next turning of a walk.
    """

    id: int
    place: int
    free_at: int
    shift_end: int | None = None
    skills: frozenset[str] = frozenset()
    # In the order in which they are to be taken.
    breaks: tuple[Break, ...] = ()
    # The job that the escort has been sent to and has not yet picked up.
    job: int | None = None
    # Where the escort is walking to, or about to, for that job or to stand by.
    heading: int | None = None
    # The rest counts only with a `Snapshot.transport`.
    mode: str = ON_FOOT
    trip: TripInHand | None = None
    # The only zones in which they may work, and those in which they would rather. None: any.
    bound_to: frozenset[str] = frozenset()
    prefers: frozenset[str] = frozenset()


class Job(NamedTuple):
    """A job that is known and not yet picked up."""

    id: int
    origin: int
    destination: int
    ready: int
    handling: int = 0
    due: int | None = None
    stay: bool = False
    # The waits at which the job passes each target of the airport's standard, shortest first.
    targets: tuple[int, ...] = ()
    escorts: int = 1
    skills: frozenset[str] = frozenset()
    # 0 is ordinary. A dispatcher raises it, up to 2, to make this wait count for more.
    priority: int = 0
    pinned: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()
    # The rest counts only with a `Snapshot.transport`.
    mobility: str = Mobility.CHAIR
    companions: int = 0
    # Jobs with the same number travel together.
    party: int | None = None
    # The handling is done on the first leg, as security is, and not on the last.
    handling_first: bool = False
    # Set at the first pickup, by `rules.handovers.latest_delivery`.
    deliver_by: int | None = None


class Sighting(NamedTuple):
    """A short-notice job of the last two hours, or of about this time on earlier days."""

    place: int
    at: int
    # How long before it was ready the job was announced.
    notice: int = 0


class Booking(NamedTuple):
    """A booked departing passenger, not yet seen, likely to turn up within this window."""

    place: int
    earliest: int
    latest: int


@dataclass(frozen=True, slots=True)
class Snapshot:
    now: int
    walks: Walks
    rules: Rules
    escorts: Sequence[Escort]
    jobs: Sequence[Job]
    sightings: Sequence[Sighting] = ()
    bookings: Sequence[Booking] = ()
    # None where each passenger has an escort of their own, on foot, all the way.
    transport: Transport | None = None
