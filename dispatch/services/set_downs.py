"""A leg that ends at a handover place, where the job waits for its next escort.

Call these inside `changing(airport)`.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from airports import clock
from airports.clock import from_seconds, to_seconds
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Alert, Assignment, Job, Passenger
from dispatch.rules import facts
from dispatch.rules.handovers import fetch_time, latest_delivery, split_handling
from dispatch.rules.jobs import Why
from dispatch.rules.journey_places import is_lounge
from dispatch.services import assignments, carrying
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record

# The fields of a job that its fetch time follows.
FETCH_FOLLOWS = {"due_at", "destination_id", "stay"}


def is_on_the_way(airport: Airport, job: Job, place_id: int) -> bool:
    """Say whether a passenger who is set down at this place waits there for another escort."""
    if place_id in (job.destination_id, job.via_id):
        return place_id == job.via_id
    transport = transport_of(airport)
    return transport is not None and terminal_of(airport).position[place_id] in transport.handovers


def leave_for_next(
    airport: Airport, job: Job, team: list[Assignment], place_id: int, by: User | None, at: datetime
) -> None:
    """Finish the team's leg. The job keeps its first pickup, its deadline and its priority."""
    _, handling = split_handling(job.handling_seconds, is_first=job.handling_first)
    new = {"origin_id": place_id, "handling_seconds": handling, "handed_over_at": at}
    new |= {"legs_done": job.legs_done + 1, **fetch_values(airport, job, new)}
    changes = {name.removesuffix("_id"): [getattr(job, name), new[name]] for name in new}
    is_staffed = _is_staffed(airport, place_id, at)
    fact = facts.SetDown(place=place_id, staffed=is_staffed)
    record(fact, job=job, escort=team[0].escort, by=by, at=at)
    record(facts.Changed(why=Why.SET_DOWN, changes=changes), job=job, by=by, at=at)
    for assignment in team:
        assignments.complete(airport, assignment, place_id, at)
    job.amend(**new, state=Job.State.WAITING, via=None, cause=None, **carrying.NOT_UNDER_WAY)
    Passenger.objects.filter(pk=job.passenger_id).update(left_alone_at=None if is_staffed else at)
    clear_alerts(airport, job=job, kind__in=(Alert.Kind.OVERDUE, Alert.Kind.PARTNER_MISSING))


def take_up_again(airport: Airport, job: Job, by: User | None) -> None:
    """Put a job back as it was before its last leg ended, and free whoever was to fetch it."""
    for relief in assignments.team_of(job):
        assignments.take_back(airport, relief, "met_by_another", by=by)
    *_, ended = (
        fact.changes
        for fact in job.events.facts(facts.Changed)
        if fact.why == Why.SET_DOWN and fact.changes["legs_done"][1] == job.legs_done
    )
    old = {name: before for name, (before, _after) in ended.items()}
    origin_id, here = old.pop("origin"), job.origin_id
    record(facts.Changed(why=Why.UNDONE, changes={"origin": [here, origin_id]}), job=job, by=by)
    job.amend(
        **old,
        origin_id=origin_id,
        state=Job.State.UNDERWAY,
        estimated_pickup_at=None,
        last_place_id=here,
        last_place_at=job.handed_over_at,
    )
    Passenger.objects.filter(pk=job.passenger_id).update(left_alone_at=None)


def alone_since(airport: Airport, job: Job) -> datetime | None:
    """Return since when the passenger of a job that waits at a handover place has been alone."""
    since = job.handed_over_at
    return since if since and not _is_staffed(airport, job.origin_id, since) else None


def alone_after(airport: Airport, done: Job) -> datetime | None:
    """Return since when a passenger whom a finished job left short of the aircraft is alone."""
    since, place = done.closed_at, terminal_of(airport).place(done.destination_id)
    return None if since and is_lounge(place) and _is_staffed(airport, place.pk, since) else since


def fetch_values(airport: Airport, job: Job, new: Mapping[str, Any]) -> dict[str, Any]:
    """Return `fetch_at`, and `deliver_by` if that moves, for a job that gets these `new` values."""
    origin_id, destination_id, left_at, due_at, stay, handling = (
        new.get(name, getattr(job, name))
        for name in (
            *("origin_id", "destination_id", "handed_over_at"),
            *("due_at", "stay", "handling_seconds"),
        )
    )
    # Those who have waited so far were not kept waiting by us, so their wait starts no earlier.
    soonest = left_at
    if job.fetch_at and "handed_over_at" not in new:
        soonest = min(job.fetch_at, clock.now())
    if (transport := transport_of(airport, left_at)) is None:
        return {"fetch_at": soonest}
    here, goal = (terminal_of(airport).position[pk] for pk in (origin_id, destination_id))
    fetch = fetch_time(
        transport,
        carrying.rules_of(airport),
        here,
        goal,
        arrived=to_seconds(left_at),
        due=due_at and to_seconds(due_at),
        stay=stay,
    )
    fetch_at = max(from_seconds(fetch), soonest) if fetch else soonest
    if fetch_at == left_at:
        return {"fetch_at": fetch_at}
    # A wait in a lounge holds nobody up, so the limit starts again when they are fetched.
    latest = latest_delivery(transport, here, goal, handling, to_seconds(fetch_at))
    return {"fetch_at": fetch_at, "deliver_by": from_seconds(latest)}


def follow_layout(airport: Airport) -> None:
    """Move fetch times after a change of ways, of a lounge's hours or of the time to board."""
    for job in airport.jobs.open().filter(state=Job.State.WAITING, fetch_at__isnull=False):
        if (values := fetch_values(airport, job, {}))["fetch_at"] != job.fetch_at:
            job.amend(**values, estimated_pickup_at=None, cause=None)


def _is_staffed(airport: Airport, place_id: int, at: datetime) -> bool:
    transport = transport_of(airport, at)
    place = transport and transport.handovers.get(terminal_of(airport).position[place_id])
    return bool(place and place.staffed and place.open_until(to_seconds(at)))
