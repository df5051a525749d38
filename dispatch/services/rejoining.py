"""What must make way for an assignment that is opened again, by a late tap or an undo."""

from airports.models import Airport
from dispatch.models import Assignment, Presence
from dispatch.services import assignments, modes, vehicle_use


def presence_for(assignment: Assignment) -> Presence:
    """Return the shift that the escort is working, or else the one that they would go back to."""
    return assignments.on_duty(assignment.escort) or Presence.objects.get(pk=assignment.shift_id)


def displaced_by(
    airport: Airport, assignment: Assignment, *, is_aboard: bool
) -> list[Assignment] | None:
    """Return those of the escort's open assignments with which this one cannot share.

    None means that the escort can no longer take this passenger at all.
    """
    vehicle_id = vehicle_use.on_return(presence_for(assignment))
    mode, held = modes.mode_of(airport, vehicle_id), assignments.all_held_by(assignment.escort)
    if mode.is_driven != assignment.driven or not modes.has_room(mode, [assignment.job]):
        return None
    if not (trip := held[0].trip if held else None):
        return held
    is_own_trip = trip.pk == assignment.trip_id
    others = [each for each in held if each.job_id != assignment.job_id]
    aboard = [each for each in others if each.state == Assignment.State.SERVING]
    for kept, may_share in ((others, is_own_trip), (aboard, is_own_trip or is_aboard)):
        jobs = [assignment.job, *(each.job for each in kept)]
        if may_share and modes.has_room(mode, jobs, trip.capacity):
            return [each for each in held if each not in kept]
    return held
