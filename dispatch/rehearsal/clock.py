"""The simulated clock: it jumps from one tap, piece of news or update to the next."""

from collections import deque
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import transaction

from airports import clock
from dispatch.live.update import update
from dispatch.rehearsal.escorts import SimulatedEscorts

SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)


class TimedAction(NamedTuple):
    """Something that the outside world does: a request, a delay, a cancellation."""

    at: datetime
    act: Callable[[], object]


class SimulatedClock:
    """Updates the plan each minute, at each action, and when a freed escort has work waiting."""

    def __init__(
        self, escorts: SimulatedEscorts, actions: Iterable[TimedAction], start: datetime
    ) -> None:
        self.escorts = escorts
        self.actions = deque(sorted(actions, key=lambda action: action.at))
        # A second early, so that those who start at once have signed in for the first plan.
        self.now = start - SECOND

    def tick(self) -> None:
        """Bring the airport up to date, then let the escorts work until the next update is due."""
        with transaction.atomic():
            with clock.fixed_at(self.now):
                while self.actions and self.actions[0].at <= self.now:
                    self.actions.popleft().act()
                update(self.escorts.airport.pk, outlook=False)
            until = self.now.replace(second=0) + MINUTE
            self._work(min(until, self.actions[0].at) if self.actions else until)

    def _work(self, until: datetime) -> None:
        """Make every tap that falls before `until`, or before an earlier update that one needs."""
        started, more = self.now, True
        while more:
            with clock.fixed_at(started):
                taps, more = self.escorts.taps(until), False
            for tap in taps:
                if tap.at < until or (tap.at == until and tap.before_plan):
                    at = max(tap.at, started)
                    with clock.fixed_at(at):
                        tap.make()
                    more |= tap.then_at is not None and tap.then_at <= until
                    if tap.needs_plan_at and tap.needs_plan_at < until:
                        until = max(at, started + SECOND)
        self.now = until
