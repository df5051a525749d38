"""Why a passenger travels as planned, and why one is late, where rides are shared."""

from airports.rules.transport import ON_FOOT
from airports.rules.walking import UNREACHABLE
from dispatch.planner import explain
from dispatch.planner.explain import whole_minutes
from dispatch.planner.groups import Group
from dispatch.planner.plan import Forecast, Reason
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.rides import Rides
from dispatch.planner.snapshot import Job


def cause(rides: Rides, job: Job, forecast: Forecast) -> Reason | None:
    """Return why the job is late or has no escort, or None if it is on time."""
    if job.id in rides.far_off:
        return explain.cause(rides.solutions[ON_FOOT], job.id)
    if (trip := rides.trip_of.get(job.id)) is None:
        return _why_no_trip(rides, job)
    solution = rides.solutions[trip.mode.name]
    of_trip = None if trip.escort else explain.cause(solution, trip.jobs[0].id)
    if forecast.pickup_at is None or forecast.delivery_at is None:
        return of_trip
    target = job.ready + (job.targets or (0,))[0]
    preboard_seconds = rides.snapshot.rules.preboard_seconds
    misses_preboarding = job.due is not None and forecast.delivery_at > job.due - preboard_seconds
    if forecast.pickup_at <= target and not misses_preboarding:
        return None
    if trip.escort or trip.first.at <= target < forecast.pickup_at:
        return Reason("others_on_trip", {})
    return of_trip or Reason("others_on_trip" if len(trip.jobs) > 1 else "legs_in_turn", {})


def why_this_way(rides: Rides, job_id: int) -> Reason | None:
    """Return why a passenger rides, shares or is handed over. `ride` and `via` are codes."""
    if (trip := rides.trip_of.get(job_id)) is None:
        return None
    group, job = next((p, job) for p in trip.groups for job in p.jobs if job.id == job_id)
    set_down = trip.stops_of(job_id)[-1]
    others = sum(len(each.jobs) for each in (*trip.groups, *trip.aboard)) - 1
    values: dict[str, int | str] = {"others": others} if others else {}
    if trip.mode.is_driven:
        values |= {"vehicle": trip.mode.name, **_why_driven(rides, trip, group, job)}
    if set_down.place != job.destination:
        place = rides.snapshot.walks.codes[set_down.place]
        values |= {"place": place, "via": _why_handed_over(rides, trip, group, job)}
    return Reason("way", values) if values else None


def _why_no_trip(rides: Rides, job: Job) -> Reason:
    codes = rides.snapshot.walks.codes
    places = {"place": codes[job.origin], "to": codes[job.destination]}
    if rides.transport.direct.between(job.origin, job.destination) == UNREACHABLE:
        return Reason("no_route", places)
    if not rides.snapshot.escorts:
        return Reason("too_few_on_duty", {"needed": job.escorts})
    is_open = rides.routes.next_legs(job.origin, rides.routes.traveller(job))
    return Reason("handover_closed" if is_open else "no_mode", places)


def _why_driven(rides: Rides, trip: PlannedTrip, group: Group, job: Job) -> dict[str, int | str]:
    if group.pinned:
        return {"ride": "pinned"}
    walked = rides.pooling.lone_trip(group, rides.transport.modes[ON_FOOT])
    if walked is None:
        return {"ride": "only_way"}
    on_foot, driven = (_delivery(rides, each, group, job) for each in (walked, trip))
    if on_foot - driven >= 60:
        return {"ride": "sooner", "minutes": whole_minutes(on_foot - driven)}
    walker_time = walked.last.at - walked.first.at
    return {"ride": "frees_escort", "minutes": whole_minutes(walker_time)}


def _why_handed_over(rides: Rides, trip: PlannedTrip, group: Group, job: Job) -> str:
    set_down = trip.stops_of(job.id)[-1]
    if rides.costs.fetch_time(job, set_down.place, set_down.at):
        return "early"
    if all(leg.legs_after for leg in rides.routes.next_legs(group.origin, group.traveller)):
        ways = (rides.transport.modes[name].ways for name in group.traveller.modes)
        has_way = any(each.between(job.origin, job.destination) < UNREACHABLE for each in ways)
        return "border" if has_way and rides.transport.zones else "only_way"
    return "frees_vehicle" if trip.mode.is_driven else "for_vehicle"


def _delivery(rides: Rides, trip: PlannedTrip, group: Group, job: Job) -> int:
    pickup, set_down = trip.stops_of(job.id)
    ending = rides.costs.ending(job, group.traveller, pickup.at, set_down.place, set_down.at)
    return ending.delivery_at
