"""What a change to a waiting job does to its escorts. Call these inside `changing(airport)`."""

from airports import clock
from airports.models import Airport
from dispatch.models import Assignment, Job
from dispatch.services import assignments, modes


def update_team(airport: Airport, job: Job, *, moved: bool) -> None:
    """Free those whom the job no longer suits. If it `moved`, send the others after it."""
    now = clock.now()
    for assignment in assignments.team_of(job):
        if job.state == Job.State.EXPECTED or not _still_suits(airport, assignment):
            job.directives.filter(escort=assignment.escort).delete()
            assignments.take_back(airport, assignment, "job_changed")
        elif moved and assignment.state != Assignment.State.OFFERED:
            assignments.walk_to(airport, assignment, job.origin_id, now)
            assignment.amend(state=Assignment.State.ACCEPTED, arrived_at=None)


def _still_suits(airport: Airport, assignment: Assignment) -> bool:
    """Say whether an escort can keep a job that has changed, and note the room that it takes."""
    job, trip = assignment.job, assignment.trip
    has_skills = job.skills_for(driven=assignment.driven) <= set(assignment.escort.skills)
    if assignment.slot >= assignment.escorts_needed or not has_skills:
        return False
    if trip:
        mode = modes.mode_of(airport, trip.vehicle_id)
        held = assignments.all_held_by(assignment.escort)
        if not modes.has_room(mode, [each.job for each in held], trip.capacity):
            return False
        # All of them, since several jobs of one trip may have changed at once.
        for each in held:
            each.amend(**mode.load_of(each.job.mobility, each.job.companions)._asdict())
    return True
