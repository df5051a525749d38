"""What becomes of a job when its passenger is left for the next escort. Times are whole seconds."""

from airports.rules.transport import Transport
from dispatch.rules.times import Rules

# A set-down at which the job's own handling is not done.
HANDOVER_SECONDS = 60
# The most that a passenger may lose by sharing and handovers, against an escort of their own.
LONGEST_DELAY = 15 * 60
# How long a second escort is kept, if they are needed only for the transfer at the aircraft seat.
TRANSFER_SECONDS = 5 * 60
# A passenger waits in a lounge if that is for at least this long. One who may not be left alone
# keeps an escort at the gate, so for them a short wait is already worth it.
SHORTEST_LOUNGE_WAIT, SHORTEST_ATTENDED_LOUNGE_WAIT = 90 * 60, 15 * 60
# Time for an escort to come to the lounge.
_FETCH_MARGIN = 10 * 60


def split_handling(handling: int, *, is_first: bool) -> tuple[int, int]:
    """Return the handling of a leg to a handover place, and that of the rest of the job.

    `is_first` says that it is done at the start of the journey, as security is.
    """
    return (handling, HANDOVER_SECONDS) if is_first else (HANDOVER_SECONDS, handling)


def latest_delivery(
    transport: Transport, origin: int, destination: int, handling: int, pickup: int
) -> int:
    """Return the time after which a passenger who is picked up at `pickup` has been held up."""
    return pickup + transport.direct.between(origin, destination) + handling + LONGEST_DELAY


def latest_fetch(rules: Rules, *, way: int, due: int, closes: float) -> int:
    """Return when to fetch a passenger from a lounge: in time to board, and before it closes."""
    leaves_by = min(due - rules.boarding_seconds - way - HANDOVER_SECONDS, closes)
    return int(leaves_by) - _FETCH_MARGIN


def fetch_time(
    transport: Transport,
    rules: Rules,
    place: int,
    destination: int,
    *,
    arrived: int,
    due: int | None,
    stay: bool,
) -> int | None:
    """Return when to fetch an early passenger from a lounge, or None if they go on at once."""
    lounge = transport.handovers.get(place)
    if due is None or not (lounge and lounge.staffed):
        return None
    # One who is being brought to a staffed place does their waiting there.
    if (goal := transport.handovers.get(destination)) and goal.staffed:
        return None
    way, closes = transport.direct.between(place, destination), lounge.open_until(arrived)
    fetch = latest_fetch(rules, way=way, due=due, closes=closes or arrived)
    shortest = SHORTEST_ATTENDED_LOUNGE_WAIT if stay else SHORTEST_LOUNGE_WAIT
    return fetch if fetch - arrived >= shortest else None
