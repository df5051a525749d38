"""A job as legs: each is one escort's or one team's part, up to a handover place or the end."""

from airports.rules.transport import Transport
from dispatch.planner.snapshot import Job
from dispatch.rules import handovers
from dispatch.rules.times import Rules
from dispatch.rules.trips import Stop


def stops_of(job: Job, to: int) -> tuple[Stop, Stop]:
    """Return the pickup and the set-down of the job's next leg, which ends at `to`."""
    handling = job.handling
    if to != job.destination:
        handling, _ = handovers.split_handling(handling, is_first=job.handling_first)
    return Stop(job.id, job.origin, True, job.ready), Stop(job.id, to, False, 0, handling)


def picked_up(job: Job, at: int, transport: Transport) -> Job:
    """Return the job as it stands once its passenger is aboard."""
    if job.deliver_by is not None:
        return job
    latest = handovers.latest_delivery(transport, job.origin, job.destination, job.handling, at)
    return job._replace(deliver_by=latest)


def rest_of(job: Job, place: int, at: int, transport: Transport, rules: Rules) -> Job:
    """Return what is left of a job that was picked up, once it is set down at a handover place."""
    _, handling = handovers.split_handling(job.handling, is_first=job.handling_first)
    rest = job._replace(
        origin=place,
        ready=at,
        handling=handling,
        handling_first=False,
        pinned=frozenset(),
        forbidden=frozenset(),
    )
    fetch = handovers.fetch_time(
        transport, rules, place, job.destination, arrived=at, due=job.due, stay=job.stay
    )
    if fetch is None:
        return rest
    # A wait in the lounge holds nobody up, so the limit starts again when they are fetched.
    return picked_up(rest._replace(ready=fetch, deliver_by=None), fetch, transport)
