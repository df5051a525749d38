"""Likely days for a coming date, from its flights, its bookings and past demand.

A likely day is the bookings so far, plus passengers of one past day moved onto the date's own
flights. With no past days, passengers are drawn for the flights in typical shares.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from random import Random
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.models import Airport, Flight
from airports.queries.needs import code_book, needs_of
from dispatch.models import Job as JobRecord
from dispatch.rules.jobs import MET_AT_GATE, escorts_stay
from dispatch.simulation import traffic
from dispatch.simulation.day import Job, Layout
from reports.staffing.history import CALLED_OFF, DayFrame
from reports.staffing.proposal import ForecastBasis

PAST_DAYS, ENOUGH_ALIKE, LATEST_DAYS = 28, 3, 7
# A past day with less than this share of the usual traffic was only partly recorded.
WHOLE_DAY_SHARE = 0.5
PASSENGERS_PER_FLIGHT = 1.5
# How far a flight's time, and a departing passenger's turning up, stray from the plan.
FLIGHT_SPREAD_SECONDS, TURN_UP_SPREAD_SECONDS = 10 * 60, 20 * 60


class DayFlight(NamedTuple):
    at: int
    number: str
    direction: str
    gate: str | None


class PassengerJobs(NamedTuple):
    """One passenger's jobs, and the flight of the first job."""

    jobs: list[Job]
    flight: DayFlight | None


class DemandForecast:
    def __init__(self, frame: DayFrame, layout: Layout, passengers: int | None = None) -> None:
        """`passengers` overrides the number that past demand suggests."""
        self.frame, self.layout, self.passengers = frame, layout, passengers
        self.flights = _day_flights(frame)
        self.booked = _passengers_of(frame)
        self.past = _past_days(frame)
        if not (self.booked or self.past or self.flights):
            raise ValidationError(
                _("There is nothing to forecast from: no flights, no bookings and no past days.")
            )
        self._by_direction = {
            direction: [flight for flight in self.flights if flight.direction == direction]
            for direction in Flight.Direction.values
        }

    def draw(self, seeds: range) -> tuple[list[list[Job]], ForecastBasis]:
        """Return the jobs of a likely day for each seed."""
        drawn = [self._draw(seed) for seed in seeds]
        demand = ForecastBasis(
            flights=len(self.flights),
            booked=len(self.booked),
            expected=round(sum(map(len, drawn)) / len(drawn)),
            past_days=len(self.past),
        )
        return [_numbered(day) for day in drawn], demand

    def _draw(self, seed: int) -> list[PassengerJobs]:
        random = Random(seed)
        if self.past:
            more = self._like_past_day(self.past[seed % len(self.past)], random)
        else:
            more = self._from_usual_shares(random)
        delays: dict[DayFlight, int] = defaultdict(
            lambda: round(random.gauss(0, FLIGHT_SPREAD_SECONDS))
        )
        people = []
        for jobs, flight in [*self.booked, *more]:
            if flight and flight.direction == Flight.Direction.ARRIVAL:
                first = _later(jobs[0], delays[flight])
            else:
                first = _later(jobs[0], round(random.gauss(0, TURN_UP_SPREAD_SECONDS)))
            people.append(PassengerJobs([first, *jobs[1:]], flight))
        return people

    def _like_past_day(self, past: DayFrame, random: Random) -> list[PassengerJobs]:
        """Return the passengers still to come, if the date turns out like a past day."""
        people, flights = _passengers_of(past), len(_day_flights(past))
        # A past day that lists only the flights of its passengers says nothing of the others.
        comparable = self.flights and flights and 0.5 <= len(self.flights) / flights <= 2
        scale = len(self.flights) / flights if comparable else 1
        total = self.passengers or round(scale * len(people))
        unbooked = [person for person in people if not person.jobs[0].prebooked]
        prebooked = [person for person in people if person.jobs[0].prebooked]
        walk_ins = round(total * len(unbooked) / len(people))
        if self.passengers:
            walk_ins = min(walk_ins, max(total - len(self.booked), 0))
        else:
            walk_ins = max(walk_ins - sum(not p.jobs[0].prebooked for p in self.booked), 0)
        chosen = _sample(unbooked, walk_ins, random)
        chosen += _sample(prebooked, total - walk_ins - len(self.booked), random)
        return [self._rebooked(person, random) if comparable else person for person in chosen]

    def _rebooked(self, person: PassengerJobs, random: Random) -> PassengerJobs:
        """Move a past passenger to the same flight on the date, or to one at about that time."""
        old = person.flight
        if old is None or not (flights := self._by_direction[old.direction]):
            return person
        near = bisect_left(flights, old.at, key=lambda flight: flight.at)
        new = next((flight for flight in flights if flight.number == old.number), None)
        new = new or random.choice(flights[max(near - 2, 0) : near + 2])
        gates = {old.gate: new.gate} if new.gate else {}
        jobs = [
            _later(job, new.at - old.at).model_copy(
                update={
                    "origin": gates.get(job.origin, job.origin),
                    "destination": gates.get(job.destination, job.destination),
                }
            )
            for job in person.jobs
        ]
        return PassengerJobs(jobs, new)

    def _from_usual_shares(self, random: Random) -> list[PassengerJobs]:
        total = self.passengers or round(PASSENGERS_PER_FLIGHT * len(self.flights))
        unbooked = 0 if self.passengers else len(self.booked) * (1 / traffic.PREBOOKED_SHARE - 1)
        if not self.flights:
            chosen = _sample(self.booked, max(total - len(self.booked), round(unbooked)), random)
            return [
                PassengerJobs([_unbooked(job) for job in jobs], flight) for jobs, flight in chosen
            ]
        gates, flights = traffic.Zones.of(self.layout).gates, []
        for number, (at, _number, direction, gate) in enumerate(self.flights):
            gate = gate if gate in gates else random.choice(gates)
            arriving = direction == Flight.Direction.ARRIVAL
            flights.append(traffic.Flight("", number, arriving, at, gate, 0, at, gate))
        count = max(total - len(self.booked), round(unbooked))
        airport, book = self.frame.airport, code_book(self.frame.airport)
        people = []
        for job, code, inbound, _out in traffic.traffic_on(
            flights, self.layout, count, random
        ).journeys:
            needs = needs_of([code], book)
            local = {
                "handling": getattr(airport, f"{job.kind}_handling_seconds"),
                "stay": escorts_stay(
                    has_flight=job.due is not None,
                    not_left_alone=needs.not_left_alone,
                    for_everyone=airport.stay_until_boarding,
                ),
                "expected_from": 0 if job.kind == "departure" and job.prebooked else None,
                "escorts": needs.escorts,
                "skills": tuple(needs.skills),
            }
            if self.frame.rides:
                local["mobility"] = needs.mobility
                local["transfer_only"] = needs.transfer_only and job.kind in MET_AT_GATE
            job = job.model_copy(update=local)
            jobs = [job, *(_boarding(airport, job) if needs.boarding else ())]
            people.append(PassengerJobs(jobs, inbound and self.flights[inbound.number]))
        return people


def _past_days(frame: DayFrame) -> list[DayFrame]:
    """Return recent whole days with passengers: of the same weekday, if there are enough."""
    last = min(frame.date, frame.airport.today())
    frames = [DayFrame(frame.airport, last - timedelta(days=n)) for n in range(1, PAST_DAYS + 1)]
    counts = {past: past.jobs().exclude(state__in=CALLED_OFF).count() for past in frames}
    busy = sorted(count for count in counts.values() if count)
    whole = [p for p in frames if busy and counts[p] >= WHOLE_DAY_SHARE * busy[len(busy) // 2]]
    alike = [past for past in whole if past.date.weekday() == frame.date.weekday()]
    return alike if len(alike) >= ENOUGH_ALIKE else whole[:LATEST_DAYS]


def _day_flights(frame: DayFrame) -> list[DayFlight]:
    flights = frame.airport.flights.filter(
        scheduled_at__gte=frame.start, scheduled_at__lt=frame.end, status=Flight.Status.SCHEDULED
    )
    return [_day_flight(frame, flight) for flight in flights]


def _day_flight(frame: DayFrame, flight: Flight) -> DayFlight:
    gate = frame.code(flight.gate_id) if flight.gate_id else None
    at = int((flight.scheduled_at - frame.start).total_seconds())
    return DayFlight(at, flight.number, flight.direction, gate)


def _passengers_of(frame: DayFrame) -> list[PassengerJobs]:
    book = code_book(frame.airport)
    people: dict[int, PassengerJobs] = {}
    for record in frame.jobs().exclude(state__in=CALLED_OFF).select_related("flight", "passenger"):
        flight = _day_flight(frame, record.flight) if record.flight else None
        jobs = people.setdefault(record.passenger_id, PassengerJobs([], flight)).jobs
        jobs.append(job := frame.job(record, "J"))
        # A boarding job is only opened once the job before it is done.
        to_come = record.closed_at is None and record.kind != JobRecord.Kind.BOARDING
        if to_come and needs_of(record.passenger.codes, book).boarding:
            jobs += _boarding(frame.airport, job)
    return list(people.values())


def _boarding(airport: Airport, job: Job) -> Iterator[Job]:
    if job.due is not None and not job.stay:
        ready = max(job.due - 60 * airport.boarding_lead_minutes, job.ready)
        at_gate = {"kind": "departure", "origin": job.destination, "ready": ready}
        yield job.model_copy(update=at_gate | {"handling": airport.boarding_handling_seconds})


def _later(job: Job, seconds: int) -> Job:
    """Move a job in time, keeping its notice and its slack."""
    seconds = max(seconds, -job.ready)
    return job.model_copy(
        update={
            "announced": job.announced and max(job.announced + seconds, 0),
            "ready": job.ready + seconds,
            "due": job.due and max(job.due + seconds, 0),
        }
    )


def _unbooked(job: Job) -> Job:
    announced = max(job.announced, job.ready - traffic.UNBOOKED_NOTICE_SECONDS)
    return job.model_copy(
        update={"prebooked": False, "announced": announced, "expected_from": None}
    )


def _sample(people: Sequence[PassengerJobs], count: int, random: Random) -> list[PassengerJobs]:
    """Return `count` passengers. None is repeated until all have been used."""
    if not people or count <= 0:
        return []
    whole, rest = divmod(count, len(people))
    return [*people] * whole + random.sample(people, rest)


def _numbered(people: Sequence[PassengerJobs]) -> list[Job]:
    """Name the jobs, so that each later job refers to its passenger's first."""
    jobs: list[Job] = []
    for (first, *later), _flight in sorted(people, key=lambda person: person.jobs[0].ready):
        name = f"J{len(jobs) + 1}"
        jobs.append(first.model_copy(update={"id": name}))
        for job in later:
            link = {"id": f"J{len(jobs) + 1}", "first_job": name, "expected_from": None}
            jobs.append(job.model_copy(update=link))
    return jobs
