"""One generated day of the demo, with its flights and shifts in the database."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from airports.models import Airport, Flight, FlightNumber
from dispatch.models import Break, Shift
from dispatch.simulation import traffic
from dispatch.simulation.day import RIDES_FORMAT, Day, Escort
from dispatch.simulation.generate import shifts_for
from dispatch.simulation.ride_days import TWO_ON_FOOT, rides_traffic
from dispatch.simulation.ride_layouts import BUGGY, LIFT
from dispatch.simulation.shifts import HOUR, SHIFT_SECONDS, standard_shift
from escortops.demo.people import Staff, passenger_name, seat_of
from escortops.demo.terminal import BUS_GATE, LOUNGE, VEHICLES, demo_layout

PASSENGERS = 400
# The day's zero is early enough for its first passengers to check in.
LEAD_HOURS = 4
# The demo may be opened at any hour, so small banks of flights go on through the night.
NIGHT_BANKS = {1.0: 1, 3.5: 1, 23.0: 1}
BANKS = {LEAD_HOURS + hour: size for hour, size in (traffic.BANKS | NIGHT_BANKS).items()}
# Each is driven round the clock: the kind, where its shifts start, and the hour of the first.
DRIVEN = ((BUGGY, "DESK1", 1), (BUGGY, "DESK2", 2), (BUGGY, LOUNGE, 3), (LIFT, BUS_GATE, 2))
# Some days are tighter than others, so that the reports have something to show.
STAFFING = (0.8, 0.75, 0.85, 0.6, 0.8, 0.9, 0.7)
# A live day has boarding jobs too, which the generator does not count.
LIVE_STAFFING = 0.85
NO_SHOW_ONE_IN = 14
BOOKING_NOTICE = timedelta(days=3)
CITIES = ("ATL", "BOS", "DEN", "DFW", "LAX", "LGA", "LHR", "MEX", "MIA", "PHX", "SEA", "YYZ")


class DemoDay:
    def __init__(self, airport: Airport, day: date, staff: Staff, cut: datetime) -> None:
        """Store the day's shifts, and its flights as known at `cut`, where live play begins."""
        self.airport, self.date = airport, day
        self.zero = airport.day_bounds(day)[0] - timedelta(hours=LEAD_HOURS)
        self.places = {place.code: place for place in airport.places.all()}
        self.traffic = rides_traffic(demo_layout(), PASSENGERS, day.toordinal(), BANKS)
        days_ago = (airport.today() - day).days
        self.day = _staffed(self.traffic, STAFFING[-days_ago] if days_ago > 0 else LIVE_STAFFING)
        self.flights = self._store_flights(cut)
        self.shifts = self._store_shifts(staff)

    def time(self, seconds: float) -> datetime:
        return self.zero + timedelta(seconds=seconds)

    def details(self, number: int) -> dict[str, Any]:
        """Return the fields of the day's passenger with this number."""
        job, code, inbound, outbound = self.traffic.journeys[number]
        notice = BOOKING_NOTICE if job.prebooked else timedelta()
        return {
            "name": passenger_name(number),
            "codes": [code],
            "seat": seat_of(number),
            "companions": job.companions,
            "inbound": inbound and self.flights[inbound],
            "outbound": outbound and self.flights[outbound],
            "notified_at": self.time(job.announced) - notice,
        }

    def _store_flights(self, cut: datetime) -> dict[traffic.Flight, Flight]:
        flights = {}
        for each in dict.fromkeys(self.traffic.flights):
            heard, moved = self.time(each.news_at) < cut, self.time(each.actual)
            gate = self.places[each.final_gate if heard else each.gate]
            flights[each] = Flight(
                airport=self.airport,
                direction="arrival" if each.arriving else "departure",
                # Each weekday has its own numbers, so that one never stands twice on a date.
                number=f"{each.airline}{each.number + 1000 * self.date.weekday()}",
                other_airport=CITIES[each.number % len(CITIES)],
                scheduled_at=self.time(each.scheduled),
                estimated_at=moved if heard and each.actual != each.scheduled else None,
                actual_at=moved if moved < cut else None,
                gate=gate,
                gate_text=gate.code,
            )
        Flight.objects.bulk_create(flights.values())
        FlightNumber.objects.bulk_create(
            FlightNumber(flight=flight, number=flight.number) for flight in flights.values()
        )
        return flights

    def _store_shifts(self, staff: Staff) -> dict[str, Shift]:
        shifts = {}
        for each in self.day.escorts:
            hours = self.time(each.start), self.time(each.end or 0)
            shifts[each.id] = staff.shift(*hours, list(each.skills), each.vehicle)
            shifts[each.id].place = self.places[each.place]
        Shift.objects.bulk_create(shifts.values())
        Break.objects.bulk_create(
            Break(
                shift=shifts[each.id],
                earliest=self.time(pause.earliest),
                latest=self.time(pause.latest),
                seconds=pause.seconds,
            )
            for each in self.day.escorts
            for pause in each.breaks
        )
        return shifts


def _staffed(drawn: traffic.Traffic, staffing: float) -> Day:
    day = Day(
        format=RIDES_FORMAT,
        layout=demo_layout(),
        on_foot=TWO_ON_FOOT,
        vehicles=VEHICLES,
        escorts=(),
        jobs=tuple(journey.job for journey in drawn.journeys),
        changes=drawn.changes,
    )
    return day.with_escorts([*shifts_for(day, staffing), *_drivers()])


def _drivers() -> Iterator[Escort]:
    for kind, place, hour in DRIVEN:
        for start in range(hour * HOUR, (hour + 24) * HOUR, SHIFT_SECONDS):
            shift = standard_shift(f"{place} {start}", place, start)
            yield shift.model_copy(update={"vehicle": kind})
