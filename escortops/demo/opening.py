"""What is going on when the demo opens, on top of the day's own traffic and at any hour."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import cycle
from typing import Any

from airports import clock
from airports.models import Airport, Flight, FlightNumber
from dispatch.intake.services import flights
from dispatch.models import Passenger
from dispatch.rehearsal.clock import TimedAction
from dispatch.services import passengers
from dispatch.simulation.ride_layouts import BUGGY
from dispatch.simulation.traffic import TRANSFER
from escortops.demo.days import BOOKING_NOTICE
from escortops.demo.people import Staff, passenger_name, seat_of
from escortops.demo.terminal import LOUNGE

WIDE_BODY, WIDE_BODY_GATE = "XW88", "K15"
# Each of its parties: their service codes, and the companions who come with them.
WIDE_BODY_PARTIES = (
    *[(["WCHR", "WCHR"], 0)] * 3,
    *[(["WCHR"], 0)] * 6,
    *[(["WCHR"], 1)] * 2,
    *[(["WCHS"], 0)] * 3,
    (["WCHC"], 1),
    (["BLND"], 0),
    (["MAAS"], 0),
)
# The vehicles of the team that is rostered for it. None is an escort on foot.
WIDE_BODY_TEAM = (BUGGY, BUGGY, None, None, None, None, None, None)
TEAM_SHIFT = timedelta(hours=4)
# Beyond the numbers of a day's own passengers.
FIRST_NUMBER = 1000


class Opening:
    """Times are in minutes from `opens_at`. Nothing happens before `cut`."""

    def __init__(self, airport: Airport, cut: datetime, opens_at: datetime) -> None:
        self.airport, self.cut, self.opens_at = airport, cut, opens_at
        self.places = {place.code: place for place in airport.places.all()}
        self.number = FIRST_NUMBER

    def roster_team(self, staff: Staff) -> None:
        start, end = self.cut, self.cut + TEAM_SHIFT
        for kind in WIDE_BODY_TEAM:
            shift = staff.shift(start, end, [] if kind else [TRANSFER], kind)
            shift.place = self.places["DESK2"]
            shift.save()

    def actions(self) -> Iterator[TimedAction]:
        yield from self._early_passengers()
        yield from self._remote_arrival()
        yield from self._wide_body()

    def _early_passengers(self) -> Iterator[TimedAction]:
        """Some wait in the lounge. The flight of one is cancelled, which the dispatcher hears."""
        london = self._flight("departure", "XW87", "LHR", WIDE_BODY_GATE, 200)
        phoenix = self._flight("departure", "XE61", "PHX", "H8", 170)
        for at, flight, codes, companions in (
            (self.cut, london, ["WCHR", "WCHR"], 0),
            (self.cut, london, ["WCHR"], 1),
            (self.cut, london, ["WCHS"], 0),
            (self.cut, phoenix, ["WCHR"], 0),
            (self._time(-8), london, ["WCHR", "WCHR"], 1),
        ):
            details = {"outbound": flight, "destination": self.places[LOUNGE], "present_at": at}
            yield TimedAction(at, partial(self._book, codes, companions, **details))
        cancel = partial(flights.change, phoenix, status=Flight.Status.CANCELLED)
        yield TimedAction(self._time(-2), cancel)

    def _remote_arrival(self) -> Iterator[TimedAction]:
        flight = self._flight("arrival", "XE14", "MSN", "R1", -4)
        for code in ("WCHR", "WCHS", "WCHR"):
            yield TimedAction(self.cut, partial(self._book, [code], 0, inbound=flight))
        yield self._on_chocks(flight)

    def _wide_body(self) -> Iterator[TimedAction]:
        """Every third party changes planes. One passenger has too little time for that."""
        flight = self._flight("arrival", WIDE_BODY, "LHR", WIDE_BODY_GATE, 3)
        tight = self._flight("departure", "XE23", "DSM", "G19", 15)
        denver = self._flight("departure", "XE35", "DEN", "H12", 95)
        miami = self._flight("departure", "XE47", "MIA", "L5", 120)
        onward = cycle([denver, None, None, miami, None, None])
        for number, (codes, companions) in enumerate(WIDE_BODY_PARTIES):
            outbound = tight if number == len(WIDE_BODY_PARTIES) - 1 else next(onward)
            book = partial(self._book, codes, companions, inbound=flight, outbound=outbound)
            yield TimedAction(self._time(-10), book)
        yield from map(self._on_chocks, (flight, tight, denver, miami))

    def _book(self, codes: list[str], companions: int, **details: Any) -> None:
        """Book one party."""
        other: Passenger | None = None
        for code in codes:
            self.number += 1
            other = passengers.request_help(
                self.airport,
                name=passenger_name(self.number),
                codes=[code],
                seat=seat_of(self.number),
                companions=0 if other else companions,
                travels_with=other,
                notified_at=clock.now() - BOOKING_NOTICE,
                **details,
            )

    def _flight(self, direction: str, number: str, city: str, gate: str, minutes: int) -> Flight:
        flight = self.airport.flights.create(
            direction=direction,
            number=number,
            other_airport=city,
            scheduled_at=self._time(minutes),
            gate=self.places[gate],
            gate_text=gate,
        )
        FlightNumber.objects.create(flight=flight, number=number)
        return flight

    def _on_chocks(self, flight: Flight) -> TimedAction:
        at = flight.scheduled_at
        return TimedAction(at, partial(flights.change, flight, actual_at=at))

    def _time(self, minutes: int) -> datetime:
        return self.opens_at + timedelta(minutes=minutes)
