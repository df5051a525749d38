"""Whether a departing passenger goes to the lounge that they asked for, and until when."""

from datetime import UTC, datetime, timedelta

from dispatch.rules.handovers import SHORTEST_ATTENDED_LOUNGE_WAIT, latest_fetch
from dispatch.rules.journey import Journey
from dispatch.rules.journey_places import departure_gate, departure_stand, travel_time

_SHORTEST_VISIT = timedelta(seconds=SHORTEST_ATTENDED_LOUNGE_WAIT)


def visit_ends_at(journey: Journey, arrival: datetime) -> datetime | None:
    """Return when a passenger who is in their lounge from `arrival` must be fetched.

    None means that they cannot wait there.
    """
    lounge, gate = journey.request.lounge, departure_gate(journey)
    if not (lounge and gate) or lounge.place_id == gate.place_id:
        return None
    closes = lounge.facilities.open_until(int(arrival.timestamp()))
    if closes is None or (journey.escorts_stay and not lounge.facilities.staffed):
        return None
    way = travel_time(journey, lounge.place_id, departure_stand(journey) or gate.place_id)
    due, rules = int(gate.time.timestamp()), journey.settings.rules
    fetch = latest_fetch(rules, way=int(way.total_seconds()), due=due, closes=closes)
    return datetime.fromtimestamp(fetch, UTC)


def visit_ahead(journey: Journey, arrival: datetime) -> datetime | None:
    """Return the end of a visit that would begin at `arrival`, if it is still to be made."""
    lounge, so_far = journey.request.lounge, journey.so_far
    if lounge is None or lounge.place_id in (so_far.left_at_id, *so_far.delivered_to_ids):
        return None
    # One who is on the way there is turned round only once they should be leaving it.
    is_on_the_way = so_far.is_picked_up and so_far.taken_to_id == lounge.place_id
    worth_it_from = so_far.now if is_on_the_way else arrival + _SHORTEST_VISIT
    end = visit_ends_at(journey, arrival)
    return max(end, arrival) if end and end >= worth_it_from else None
