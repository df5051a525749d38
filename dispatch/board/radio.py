"""What a phone would have told an escort, and a dispatcher must pass on by radio."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.clock import to_seconds
from airports.models import Airport
from dispatch.board.concerns import Concern, ConcernKind, format_time
from dispatch.board.escorts import EscortRow, EscortStatus
from dispatch.board.jobs import JobRow, PassengerDetails
from dispatch.models import Alert, Job
from dispatch.services import radio


def offers(escorts: Iterable[EscortRow], jobs: Mapping[int, JobRow]) -> Iterator[Concern]:
    for escort in escorts:
        if (
            escort.radio
            and escort.status == EscortStatus.OFFERED
            and (job := jobs.get(escort.job or 0))
        ):
            detail = _("Ask them to be at %(place)s for %(time)s.")
            detail %= {"place": job.origin, "time": format_time(job.pickup_at or job.ready_at)}
            trip = [jobs[pk] for pk in escort.jobs if pk in jobs]
            trip.sort(key=lambda each: (each.origin != job.origin, each.pickup_at or 0))
            yield Concern(
                key=f"radio-{escort.assignment}",
                kind=ConcernKind.RADIO,
                urgent=False,
                title=_("Radio %s") % escort.name,
                detail=" ".join([detail, *_describe_trip(trip)]),
                at=job.ready_at,
                job=job.id,
                escort=escort.id,
                jobs=escort.jobs,
            )


def _describe_trip(jobs: Sequence[JobRow]) -> Iterator[str]:
    if len(jobs) == 1 and not jobs[0].via:
        return
    for (start, end), count in Counter((j.origin, j.via or j.destination) for j in jobs).items():
        sentence = ngettext(
            "%(count)d passenger from %(start)s to %(end)s.",
            "%(count)d passengers from %(start)s to %(end)s.",
            count,
        )
        yield sentence % {"count": count, "start": start, "end": end}


def changes(airport: Airport, passengers: dict[int, PassengerDetails]) -> Iterator[Concern]:
    """Yield a concern for each change still to be told by radio. Adds to `passengers`."""
    calls = Alert.objects.filter(airport=airport, cleared_at=None, kind__in=radio.KINDS)
    for call in calls.select_related("escort", "job__origin", "job__destination", "job__passenger"):
        assert call.job is not None
        passengers[call.job.pk] = PassengerDetails(
            call.job.passenger.name, call.job.passenger.codes
        )
        yield Concern(
            key=f"alert-{call.pk}",
            kind=ConcernKind.RELAY,
            urgent=False,
            title=_("Radio %s") % call.escort,
            detail=what_to_say(call),
            at=to_seconds(call.raised_at),
            job=call.job_id,
            escort=call.escort_id,
            alert=call.pk,
        )


def what_to_say(call: Alert) -> str:
    """Return the words to pass on, or nothing for an alert of another kind."""
    if call.job is None or call.kind not in radio.KINDS:
        return ""
    if call.kind == Alert.Kind.RADIO_DROP:
        if _was_taken_off_on_the_way(call.job, call.escort_id):
            return _("Tell them to leave this passenger at %s.") % call.job.origin.label
        return _("Tell them to drop the job from %s.") % call.job.origin.label
    return " ".join([_("Their job has changed."), *_describe_job(call.job)])


def _was_taken_off_on_the_way(job: Job, escort_id: int | None) -> bool:
    """Say whether the job's latest handover took the passenger from this escort."""
    carried = job.assignments.filter(escort=escort_id, picked_up_at__isnull=False)
    return job.handed_over_at is not None and carried.filter(ended_at=job.handed_over_at).exists()


def _describe_job(job: Job) -> Iterator[str]:
    if job.before_pickup:
        time = format_time(to_seconds(job.waits_since))
        yield _("Meet at %(place)s from %(time)s.") % {"place": job.origin.label, "time": time}
    if job.via:
        yield _("Leave them at %s for the next escort.") % job.via.label
    else:
        yield _("Take them to %s.") % job.destination.label
    if job.due_at:
        yield _("The flight is at %s.") % format_time(to_seconds(job.due_at))
    if job.stay and not job.via:
        yield _("Stay until boarding.")
    if job.escorts_for(driven=False) > 1 and not job.assignments.filter(driven=True, ended_at=None):
        yield _("It needs two escorts.")
