"""Histories made through the real services. The clock starts at noon UTC on DAY."""

from datetime import date

from airports import clock
from airports.models import Role
from airports.transactions.changes import changing
from dispatch.models import Passenger
from dispatch.services import assignments, jobs
from reports.daily.reading import report_of
from tests import factories
from tests.factories import job_of, minutes, tap

DAY = date(2026, 6, 1)
EARLY_NOTICE = -3 * 24 * 60


class Scene:
    def __init__(self, airport, advance):
        self.airport, self.advance = airport, advance
        self._escort = None

    @property
    def escort(self):
        self._escort = self._escort or factories.on_duty(self.airport, skills=["transfer"])
        return self._escort

    def departing(self, leaves_in=180, number="XX100", codes=("BLND",), **details):
        """A pre-booked passenger turns up now. ECAC's targets are 10, 20 and 30 minutes."""
        flight = factories.make_flight(self.airport, number=number, in_minutes=leaves_in)
        details = {"present_at": clock.now(), "notified_at": minutes(EARLY_NOTICE)} | details
        return job_of(
            factories.make_passenger(self.airport, codes=codes, outbound=flight, **details)
        )

    def arriving(self, lands_in=0, codes=("BLND",), on_chocks=True):
        """A pre-booked passenger lands. ECAC's targets are 5, 10 and 20 minutes."""
        flight = factories.make_flight(self.airport, "arrival", "YY200", in_minutes=lands_in)
        if on_chocks:
            flight.actual_at = flight.scheduled_at
            flight.save()
        details = {"inbound": flight, "notified_at": minutes(EARLY_NOTICE)}
        return job_of(factories.make_passenger(self.airport, codes=codes, **details))

    def offer(self, job):
        presence = assignments.on_duty(self.escort)
        with changing(self.airport):
            assignments.offer(self.airport, job, presence, clock.now())

    def play(self, *steps):
        """Tap each word, and let each number of minutes pass."""
        for step in steps:
            if isinstance(step, str):
                tap(self.escort, step)
            else:
                self.advance(minutes=step)

    def serve(self, job, wait=0, carry=5):
        self.play(wait)
        self.offer(job)
        self.play("accept", "arrived", "picked-up", carry, "delivered")
        job.refresh_from_db()
        return job

    def correct(self, job, **times):
        by = factories.make_user(self.airport, Role.DISPATCHER)
        jobs.correct_times(self.airport, job, by=by, **times)

    def erase(self):
        Passenger.objects.update(name="", name_key="", codes=[], erased_at=clock.now())

    def report(self, day=DAY, **options):
        return report_of(self.airport, day, **options)
