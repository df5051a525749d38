"""A planned trip as the one job that stands for it in its mode's flow."""

from dispatch.planner.jobs import TripTerms, three_targets
from dispatch.planner.kernel import starvation
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.profiles import SECOND
from dispatch.planner.routes import is_attended
from dispatch.planner.snapshot import Job
from dispatch.planner.trip_costs import TripCosts
from dispatch.rules.trips import TripPosition, stop_times


def flow_job(
    trip: PlannedTrip, costs: TripCosts, other_cost: float | None
) -> tuple[Job, TripTerms]:
    """Return the job and its terms. `other_cost` is what its passengers cost in another mode.

    It has the id of its first passenger, and the tightest targets and deadline of them all.
    """
    mode, first, last, jobs = trip.mode, trip.first, trip.last, trip.jobs
    # The last starts of the trip at which each passenger meets each target, and makes the flight.
    targets, dues, span = [], [], 0
    for group in trip.groups:
        for job in group.jobs:
            pickup, set_down = trip.stops_of(job.id)
            fetch = costs.fetch_time(job, set_down.place, set_down.at)
            rest = costs.rest(job, group.traveller, set_down.place, fetch or set_down.at)
            later = pickup.at - first.at
            span = max(span, later)
            if job.deliver_by is None:
                targets.append([job.ready + wait - later for wait in three_targets(job.targets)])
            else:
                latest = job.deliver_by - (set_down.at - first.at) - rest.moving
                targets.append([latest - costs.profile.handover_margin, latest, latest])
            if job.due is not None:
                dues.append(job.due - rest.moving + last.at - set_down.at)
    way = round(mode.loaded_pace * mode.ways.between(first.place, last.place))
    waits = tuple(min(times) - first.ready for times in zip(*targets, strict=True))
    job = Job(
        jobs[0].id,
        first.place,
        last.place,
        first.ready,
        handling=last.at - first.at - way,
        due=min(dues, default=None),
        stay=any(is_attended(job) and job.destination == last.place for job in jobs),
        targets=waits,
        escorts=len(trip.stops_by_escort),
        skills=frozenset().union(*(job.skills for job in jobs if not mode.is_driven)),
        priority=max(job.priority for job in jobs),
        pinned=trip.pinned,
        forbidden=frozenset().union(*(group.forbidden for group in trip.groups)),
    )
    weight = sum(map(costs.weight, jobs))
    worth = None
    if other_cost is not None:
        # The flow counts the way to the start, the wait and any lateness for itself.
        counted = weight * costs.felt_wait(first.at - first.ready, waits)
        counted += starvation(first.at - first.ready - waits[-1], costs.profile.weights) / SECOND
        counted += 0 if job.due is None else costs.lateness(last.at - job.due)
        worth = other_cost - (trip.cost - trip.start_cost - counted)
    return job, TripTerms(
        weight=weight / costs.weight(job),
        not_before=_earliest_start(trip),
        pickups_span=span,
        places=tuple(stop.place for team in trip.stops_by_escort for stop in team),
        worth=worth,
        is_awaited=any(p.awaited and p.origin == first.place for p in trip.groups),
    )


def _earliest_start(trip: PlannedTrip) -> int:
    """Return the time before which a start would only keep those aboard waiting longer."""
    stops = trip.stops_by_escort[0]
    offsets = stop_times(
        trip.mode, TripPosition(stops[0].place, 0), [stop._replace(ready=0) for stop in stops]
    )
    unhindered = max(stop.ready - offset for stop, offset in zip(stops, offsets, strict=True))
    return min(unhindered, stops[0].at)
