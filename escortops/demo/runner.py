"""Builds the demo up to this minute, then keeps it going in real time."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta

from django.db import close_old_connections, transaction

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Role, User
from dispatch.models import Escort, Job, Presence, Shift
from dispatch.rehearsal.clock import SimulatedClock, TimedAction
from dispatch.rehearsal.escorts import SimulatedEscorts
from dispatch.rehearsal.taps import Card
from dispatch.services import lounges, passengers
from dispatch.services.steps import Step
from escortops.demo.days import LEAD_HOURS, NO_SHOW_ONE_IN, DemoDay
from escortops.demo.history import History
from escortops.demo.opening import Opening
from escortops.demo.people import Staff
from escortops.demo.timetable import actions_of
from reports.daily.revisions import store_due_reports

logger = logging.getLogger(__name__)

DAYS_OF_HISTORY = 7
# This much is played through the real services, so that the demo opens with work under way.
WARM_UP = timedelta(minutes=40)
PLANNED_AHEAD = timedelta(hours=LEAD_HOURS + 24)
LOGIN_ESCORT_SHIFT = timedelta(hours=12)
CHECK_ON_AFTER = timedelta(minutes=26)


class DemoEscorts(SimulatedEscorts):
    def meeting(self, held: Card) -> Step:
        booked = held.kind == Job.Kind.ARRIVAL and held.prebooked and not held.handed_over_at
        return Step.NO_SHOW if booked and held.job_id % NO_SHOW_ONE_IN == 0 else Step.PICKED_UP


class DemoRunner:
    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self.staff, self.escorts = Staff(airport), DemoEscorts(airport)
        self.agent = User.objects.get(username=Role.AGENT)
        self.actions: list[TimedAction] = []
        self.next_day: date = airport.today() - timedelta(days=DAYS_OF_HISTORY)
        self.first_midnight = airport.day_bounds(self.next_day)[0]

    def build(self, report: Callable[[str], None]) -> None:
        cut = clock.now().replace(second=0) - WARM_UP
        report("Simulating a week of history")
        self._add_days(cut)
        self._add_login_escort(cut)
        store_due_reports(self.airport)
        opening = Opening(self.airport, cut, cut + WARM_UP)
        opening.roster_team(self.staff)
        report("Starting the shift")
        simulated = SimulatedClock(self.escorts, [*self.actions, *opening.actions()], cut)
        while simulated.now + timedelta(minutes=1) <= clock.now():
            simulated.tick()
        self.actions = list(simulated.actions)
        self._keep_phones_alive()

    def run(self) -> None:
        while True:
            try:
                close_old_connections()
                self.step()
            except Exception:
                logger.exception("The demo's simulation failed")
            time.sleep(1)

    def step(self) -> None:
        now = clock.now()
        self._add_days(now)
        played = self.airport.escorts.filter(user__last_login__isnull=False)
        self.escorts.human = set(played.values_list("pk", flat=True))
        self._keep_phones_alive()
        acts = []
        while self.actions and self.actions[0].at <= now:
            acts.append(self.actions.pop(0).act)
        for act in [*acts, *(tap.make for tap in self.escorts.taps(now))]:
            # Someone trying the demo may have got there first.
            with suppress(Conflict):
                act()
        self._make_checks(now)

    def _make_checks(self, now: datetime) -> None:
        """Go to those who wait in the lounge or at a gate, shortly before a check is due."""
        for stay in lounges.stays_at(self.airport, lounges.lounges_of(self.airport)):
            if stay.check_due_at and (stay.checked_at or stay.since) <= now - CHECK_ON_AFTER:
                passengers.check_on(self.airport, stay.job.passenger, by=self.agent)
        for passenger in self.airport.passengers.filter(
            state="active", attendance_waived=False, left_alone_at__lte=now - CHECK_ON_AFTER
        ):
            passengers.check_on(self.airport, passenger, by=self.agent, waived=passenger.pk % 3 > 0)

    def _add_days(self, cut: datetime) -> None:
        while self.airport.day_bounds(self.next_day)[0] < cut + PLANNED_AHEAD:
            with transaction.atomic():
                day = DemoDay(self.airport, self.next_day, self.staff, cut)
                if day.zero < cut:
                    History(day, self.first_midnight, cut).write()
            self.actions = sorted(
                [*self.actions, *actions_of(day, cut)], key=lambda action: action.at
            )
            self.next_day += timedelta(days=1)

    def _add_login_escort(self, cut: datetime) -> None:
        """Add the escort of the demo's login, who is simulated until someone signs in."""
        user = User.objects.get(username=Role.ESCORT)
        escort = Escort.objects.create(airport=self.airport, user=user, name=str(user))
        shift = Shift.objects.create(
            airport=self.airport, escort=escort, starts_at=cut, ends_at=cut + LOGIN_ESCORT_SHIFT
        )
        middle = cut + LOGIN_ESCORT_SHIFT / 2
        shift.breaks.create(earliest=middle - timedelta(hours=2), latest=middle, seconds=1800)

    def _keep_phones_alive(self) -> None:
        now = clock.now()
        Presence.objects.filter(
            airport=self.airport, signed_out_at=None, last_seen_at__lt=now - timedelta(seconds=30)
        ).exclude(escort__in=self.escorts.human).update(last_seen_at=now)
