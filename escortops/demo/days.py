"""One generated day of the demo, with its flights and shifts in the database."""

from datetime import date, datetime, timedelta
from typing import Any

from airports.layouts.starters import starter_document
from airports.models import Airport, Flight, FlightNumber
from dispatch.models import Break, Shift
from dispatch.simulation import traffic
from dispatch.simulation.day import Layout
from dispatch.simulation.documents import validate
from dispatch.simulation.generate import staffed_day
from escortops.demo.people import STARTER, EscortPool, passenger_name

PASSENGERS = 550
# The demo must be busy whenever it is opened, so its flights go on all night. The day's zero is
# early enough for the first of them to check in.
LEAD_HOURS = 4
BANKS = {LEAD_HOURS + bank + 0.5: 1 for bank in range(24)}
# Some days are tighter than others, so that the reports have something to show.
STAFFING = (0.8, 0.75, 0.85, 0.6, 0.8, 0.9, 0.7)
# A live day has boarding jobs too, which the generator does not count.
LIVE_STAFFING = 0.85
NO_SHOW_ONE_IN = 14
BOOKING_NOTICE = timedelta(days=3)
CITIES = ("ATL", "BOS", "DEN", "DFW", "LAX", "LGA", "LHR", "MEX", "MIA", "PHX", "SEA", "YYZ")


class DemoDay:
    def __init__(self, airport: Airport, day: date, pool: EscortPool, cut: datetime) -> None:
        """Store the day's shifts, and its flights as known at `cut`, where live play begins."""
        self.airport, self.date = airport, day
        self.zero = airport.day_bounds(day)[0] - timedelta(hours=LEAD_HOURS)
        self.places = {place.code: place for place in airport.places.all()}
        layout = validate(Layout, starter_document(STARTER))
        self.traffic = traffic.realistic_traffic(layout, PASSENGERS, day.toordinal(), BANKS)
        days_ago = (airport.today() - day).days
        staffing = STAFFING[-days_ago] if days_ago > 0 else LIVE_STAFFING
        self.day = staffed_day(layout, self.traffic, staffing)
        self.flights = self._store_flights(cut)
        self.shifts = self._store_shifts(pool)

    def time(self, seconds: float) -> datetime:
        return self.zero + timedelta(seconds=seconds)

    def details(self, number: int) -> dict[str, Any]:
        """Return the fields of the day's passenger with this number."""
        job, code, inbound, outbound = self.traffic.journeys[number]
        notice = BOOKING_NOTICE if job.prebooked else timedelta()
        return {
            "name": passenger_name(number),
            "codes": [code],
            "seat": f"{3 + number % 29}{'ACDF'[number % 4]}",
            "inbound": inbound and self.flights[inbound],
            "outbound": outbound and self.flights[outbound],
            "notified_at": self.time(job.announced) - notice,
        }

    def _store_flights(self, cut: datetime) -> dict[traffic.Flight, Flight]:
        flights = {}
        for each in self.traffic.flights:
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

    def _store_shifts(self, pool: EscortPool) -> dict[str, Shift]:
        shifts = {}
        for each in self.day.escorts:
            starts_at, ends_at = self.time(each.start), self.time(each.end or 0)
            shifts[each.id] = Shift(
                airport=self.airport,
                escort=pool.for_shift(starts_at, ends_at, list(each.skills)),
                starts_at=starts_at,
                ends_at=ends_at,
                place=self.places[each.place],
            )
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
