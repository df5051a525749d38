"""The alerts that a passenger's flights call for: cancelled, hours late, or out of reach."""

from collections.abc import Sequence

from airports import clock
from airports.models import Airport
from dispatch.models import Alert, Job, Passenger
from dispatch.rules.waiting import LONG_DELAY
from dispatch.services import jobs
from dispatch.services.alerts import clear_alerts, raise_alert

Kind = Alert.Kind


class JourneyAlerts:
    """Raises and clears the alerts of several passengers, having read the open ones once."""

    def __init__(self, airport: Airport, passengers: Sequence[Passenger]) -> None:
        self.airport = airport
        found = airport.alerts.filter(cleared_at=None, job__passenger__in=passengers)
        self.open = set(found.values_list("job__passenger", "kind"))

    def check_cancellation(self, passenger: Passenger, job: Job | None) -> None:
        """Keep one alert, on any of their jobs, for a passenger whose departure is cancelled."""
        key = passenger.pk, Kind.FLIGHT_CANCELLED
        if not (job and _is_stranded(passenger, job)):
            self._clear(*key)
        elif key not in self.open:
            self.open.add(key)
            raise_alert(self.airport, Kind.FLIGHT_CANCELLED, job=job)

    def check_delay(self, passenger: Passenger, job: Job, *, was_met: bool) -> None:
        """Tell the dispatcher, once, of a passenger who is here for a flight that is hours late."""
        flight, now = passenger.outbound, clock.now()
        if flight is None:
            return
        if not flight.operates or flight.best_time - flight.scheduled_at < LONG_DELAY:
            self._clear(passenger.pk, Kind.LONG_DELAY)
        elif flight.best_time - now >= LONG_DELAY:
            is_waiting = job.state != Job.State.EXPECTED and job.ready_at <= now
            raised = Alert.objects.filter(job__passenger=passenger, kind=Kind.LONG_DELAY)
            if (was_met or is_waiting) and not raised.exists():
                raise_alert(self.airport, Kind.LONG_DELAY, job=job)

    def check_connection(self, job: Job) -> None:
        if _cannot_connect(self.airport, job):
            raise_alert(self.airport, Kind.IMPOSSIBLE_CONNECTION, job=job)
        else:
            self._clear(job.passenger_id, Kind.IMPOSSIBLE_CONNECTION)

    def _clear(self, passenger_id: int, kind: Alert.Kind) -> None:
        if (passenger_id, kind) in self.open:
            self.open.remove((passenger_id, kind))
            clear_alerts(self.airport, job__passenger=passenger_id, kind=kind)


def _is_stranded(passenger: Passenger, job: Job) -> bool:
    """Say whether the passenger is here, or on the way here, with no flight to leave on."""
    if passenger.outbound is None or passenger.outbound.operates:
        return False
    if inbound := passenger.comes_in_on:
        return inbound.operates
    return job.state != Job.State.EXPECTED


def _cannot_connect(airport: Airport, job: Job) -> bool:
    if job.kind not in (Job.Kind.CONNECTION, Job.Kind.MOVE) or not job.due_at:
        return False
    carry = jobs.carry_time(airport, job.origin_id, job.destination_id, job.handling_seconds)
    at_best = max(job.ready_at, clock.now()) + carry
    return (job.delivered_at or job.estimated_delivery_at or at_best) > job.due_at
