"""Whether the escorts on duty could do a trip at all. The flow chooses among those who could."""

from collections.abc import Sequence
from itertools import islice

from airports.rules.transport import Transport
from airports.rules.walking import UNREACHABLE
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.snapshot import Escort
from dispatch.rules.times import Rules

# More escorts than this would seldom all be free at once.
MOST_ESCORTS = 4


def can_staff(
    trip: PlannedTrip, escorts: Sequence[Escort], transport: Transport, rules: Rules
) -> bool:
    """Say whether enough of these escorts, who are of the trip's mode, could do it next."""
    needed, first, stops = len(trip.stops_by_escort), trip.first, trip.stops_by_escort[0]
    until_last_pickup = max(stop.at for stop in stops if stop.is_pickup) - first.at
    seconds = trip.last.at - first.at

    def can_do(escort: Escort) -> bool:
        way = trip.mode.ways.between(escort.place, first.place)
        start = max(escort.free_at + way, first.at)
        fits = rules.fits_shift(start + until_last_pickup, start + seconds, escort.shift_end)
        is_pinned = escort.id in trip.pinned
        return way < UNREACHABLE and (is_pinned or (fits and is_qualified(escort, trip, transport)))

    return needed <= MOST_ESCORTS and len(list(islice(filter(can_do, escorts), needed))) == needed


def is_qualified(escort: Escort, trip: PlannedTrip, transport: Transport) -> bool:
    """Say whether an escort has the skills and the zones for a trip, and is not banned from it."""
    is_skilled = trip.mode.is_driven or all(job.skills <= escort.skills for job in trip.jobs)
    places = (stop.place for stops in trip.stops_by_escort for stop in stops)
    return (
        is_skilled
        and not any(escort.id in group.forbidden for group in trip.groups)
        and (not escort.bound_to or all(transport.admits(escort.bound_to, at) for at in places))
    )
