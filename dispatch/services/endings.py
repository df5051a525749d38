"""How a job that was picked up ends, and how one that was closed in error is opened again.

Call these inside `changing(airport)`.
"""

from datetime import datetime

from airports.models import Airport, User
from dispatch.models import Alert, Assignment, Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import assignments, itineraries, jobs, journeys, set_downs, stopovers
from dispatch.services.alerts import clear_alerts, raise_alert
from dispatch.services.events import record


def finish(airport: Airport, job: Job, team: list[Assignment], at: datetime) -> None:
    job.amend(state=Job.State.DONE, via=None, delivered_at=job.delivered_at or at, closed_at=at)
    clear_alerts(airport, job=job, kind__in=jobs.ALERTS_THAT_END_WITH_A_JOB)
    for assignment in team:
        assignments.complete(airport, assignment, job.destination_id, at)


def leave_at_gate(
    airport: Airport,
    job: Job,
    team: list[Assignment],
    at: datetime,
    by: User | None,
    *,
    elsewhere: bool = False,
) -> None:
    """Finish a job short of the aircraft, and open whatever job must follow it.

    `elsewhere` says that the passenger was left at a place to which they should no longer go.
    """
    finish(airport, job, team, at)
    passenger = job.passenger
    has_deadline = passenger.outbound_id or passenger.due_at
    if not (has_deadline or (elsewhere and passenger.destination_id)):
        journeys.end_journey(passenger, Passenger.State.FINISHED)
        return
    if passenger.is_leaving and not elsewhere:
        stopovers.go_away(passenger)
    else:
        passenger.left_alone_at = set_downs.alone_after(airport, job)
        passenger.stopover = passenger.stopover if passenger.is_leaving else ""
        passenger.save(update_fields=["left_alone_at", "stopover"])
    itineraries.apply(airport, passenger, why=Why.DELIVERED, by=by)


def can_reopen(job: Job) -> bool:
    """Say whether nobody has picked the passenger up since the job was closed."""
    later = job.passenger.jobs.filter(pk__gt=job.pk, picked_up_at__isnull=False)
    return job.passenger.erased_at is None and not (job.superseded or later.exists())


def reopen(airport: Airport, job: Job, state: Job.State, by: User | None) -> None:
    """Open a closed job again, and set aside the jobs that were opened because it had closed."""
    passenger = job.passenger
    later = set_aside_jobs_after(airport, job, by)
    record(facts.Reopened(was=job.state), job=job, by=by)
    delivered_at = job.delivered_at if state == Job.State.ATTENDING else None
    job.amend(state=state, closed_at=None, delivered_at=delivered_at)
    if passenger.state == Passenger.State.CANCELLED:
        raise_alert(airport, Alert.Kind.MET_THOUGH_CANCELLED, job=job)
    passenger.state, passenger.left_alone_at = Passenger.State.ACTIVE, None
    if later and passenger.is_away:
        passenger.stopover = Passenger.Stopover.LEAVING
    if passenger.comes_in_on is None:
        passenger.present_at = passenger.present_at or job.ready_at
    passenger.save(update_fields=["state", "left_alone_at", "stopover", "present_at"])
    stopovers.check_after_delay(airport, passenger, list(passenger.jobs.in_journey()))


def set_aside_jobs_after(airport: Airport, job: Job, by: User | None) -> list[Job]:
    later = list(job.passenger.jobs.filter(pk__gt=job.pk, superseded=False))
    for each in later:
        if each.closed_at is None:
            jobs.close_job(airport, each, Job.State.CANCELLED, why=Why.SUPERSEDED, by=by)
        each.amend(superseded=True)
    return later
