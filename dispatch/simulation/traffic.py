"""A realistic day's flights and passengers, drawn at random. Its zero is midnight."""

from collections.abc import Mapping
from random import Random
from typing import NamedTuple, Self

from airports.rules.walking import UNREACHABLE
from dispatch.simulation.checking import walk_seconds
from dispatch.simulation.day import Change, Job, JobKind, Layout

MINUTE, HOUR = 60, 3600
TRANSFER = "transfer"

# Arrivals bunch around each hour, in these proportions, and leave again after the turnaround.
BANKS = {6.0: 2, 8.5: 4, 11.0: 3, 13.5: 3, 16.0: 4, 18.5: 4, 20.5: 2}
BANK_SPREAD_SECONDS = 35 * MINUTE
TURNAROUND_MINUTES = (60, 130)
PASSENGERS_PER_AIRCRAFT = 3
AIRLINES = ("XA", "XB", "XC", "XD")

CONNECTING_SHARE = 0.3
SERVICE_CODES = {"WCHR": 49, "WCHS": 35, "WCHC": 7, "BLND": 3, "DEAF": 2, "DPNA": 1, "MAAS": 3}
HANDLING_MINUTES = {"arrival": 10, "departure": 10, "connection": 5}
PREBOOKED_SHARE = 0.7
CANCELLED_SHARE = 0.02
DELAYED_SHARE, MEAN_DELAY_MINUTES, LONGEST_DELAY_MINUTES = 0.3, 25, 120
GATE_CHANGE_SHARE = 0.05
# How long before their flight departing passengers turn up, beyond the time to reach the gate.
SPARE_MINUTES = (60, 140)
CONNECTION_SPARE_MINUTES = (45, 180)
UNBOOKED_NOTICE_SECONDS = 5 * MINUTE


class TooFewGates(ValueError):
    pass


class Zones(NamedTuple):
    """Where journeys start and end. Gates stand in where a layout has no desk or baggage hall."""

    gates: list[str]
    desks: list[str]
    halls: list[str]

    @classmethod
    def of(cls, layout: Layout) -> Self:
        walks = layout.walks
        gates = layout.codes("gate")
        # Keep to the largest group of gates with a way there and back between them.
        among = [walks.index[gate] for gate in gates]
        reachable = walks.seconds[among][:, among] < UNREACHABLE
        mutual = reachable & reachable.T
        if not gates or mutual.sum(axis=1).max() < 2:
            raise TooFewGates("The layout needs at least two gates with a way between them.")
        group = mutual[mutual.sum(axis=1).argmax()]
        gates = [gate for gate, inside in zip(gates, group, strict=True) if inside]

        def linked(kind: str) -> list[str]:
            return [
                code
                for code in layout.codes(kind)
                if walk_seconds(walks, code, gates[0]) < UNREACHABLE
                and walk_seconds(walks, gates[0], code) < UNREACHABLE
            ]

        desks = linked("desk") or gates[:1]
        return cls(gates, desks, linked("baggage") or desks)


class Flight(NamedTuple):
    airline: str
    number: int
    arriving: bool
    scheduled: int
    gate: str
    # What is learnt at `news_at`.
    news_at: int
    actual: int
    final_gate: str


class DrawnPassenger(NamedTuple):
    job: Job
    service_code: str
    inbound: Flight | None
    outbound: Flight | None


class Traffic(NamedTuple):
    flights: tuple[Flight, ...]
    journeys: tuple[DrawnPassenger, ...]
    changes: tuple[Change, ...]


def realistic_traffic(
    layout: Layout, passengers: int, seed: int, banks: Mapping[float, int] = BANKS
) -> Traffic:
    random = Random(seed)
    visits = aircraft_visits(layout, passengers, banks, random)
    return traffic_on([flight for visit in visits for flight in visit], layout, passengers, random)


def aircraft_visits(
    layout: Layout, passengers: int, banks: Mapping[float, int], random: Random
) -> list[tuple[Flight, Flight]]:
    """Draw the arrivals and departures of enough aircraft for this many passengers."""
    gates, aircraft = Zones.of(layout).gates, max(passengers // PASSENGERS_PER_AIRCRAFT, 1)
    return [_visit(number, gates, banks, random) for number in range(aircraft)]


def traffic_on(flights: list[Flight], layout: Layout, passengers: int, random: Random) -> Traffic:
    """Draw the passengers of these flights."""
    zones = Zones.of(layout)
    # Some flights carry many who need help, and most carry few.
    taken = random.choices(flights, [random.expovariate(1) for _ in flights], k=passengers)
    drawn = [_journey(layout, zones, flights, flight, random) for flight in taken]
    drawn.sort(key=lambda journey: journey.job.ready)
    journeys = tuple(
        journey._replace(job=journey.job.model_copy(update={"id": f"J{number}"}))
        for number, journey in enumerate(drawn, 1)
    )
    changes = [change for journey in journeys for change in _news(journey, random)]
    return Traffic(tuple(flights), journeys, tuple(sorted(changes, key=lambda change: change.at)))


def _visit(
    number: int, gates: list[str], banks: Mapping[float, int], random: Random
) -> tuple[Flight, Flight]:
    """Return one aircraft's arrival and its departure."""
    offset = random.triangular(-2.5, 2.5) * BANK_SPREAD_SECONDS
    bank = random.choices(list(banks), list(banks.values()))[0]
    lands = round((bank * HOUR + offset) / MINUTE) * MINUTE
    leaves = lands + MINUTE * random.randint(*TURNAROUND_MINUTES)
    late = random.expovariate(1 / MEAN_DELAY_MINUTES) if random.random() < DELAYED_SHARE else 0
    delay = MINUTE * min(round(late), LONGEST_DELAY_MINUTES)
    airline, gate = random.choice(AIRLINES), random.choice(gates)
    final_gate = random.choice(gates) if random.random() < GATE_CHANGE_SHARE else gate
    news_at = lands - MINUTE * random.randint(30, 90)
    return (
        Flight(airline, 100 + 2 * number, True, lands, gate, news_at, lands + delay, final_gate),
        Flight(airline, 101 + 2 * number, False, leaves, gate, news_at, leaves + delay, final_gate),
    )


def _journey(
    layout: Layout, zones: Zones, flights: list[Flight], flight: Flight, random: Random
) -> DrawnPassenger:
    def carry(origin: str, destination: str) -> int:
        return 2 * walk_seconds(layout.walks, origin, destination)

    code = random.choices(list(SERVICE_CODES), list(SERVICE_CODES.values()))[0]
    prebooked = code == "WCHC" or random.random() < PREBOOKED_SHARE
    inbound, outbound = (flight, None) if flight.arriving else (None, flight)
    if inbound is None:
        origin = min(zones.desks, key=lambda desk: carry(desk, flight.gate))
        spare = MINUTE * random.randint(*SPARE_MINUTES)
        ready = announced = max(flight.scheduled - carry(origin, flight.gate) - spare, 0)
    else:
        origin, ready = flight.gate, flight.scheduled
        announced = 0 if prebooked else max(flight.actual - UNBOOKED_NOTICE_SECONDS, 0)
        if random.random() < CONNECTING_SHARE:
            least, most = (MINUTE * minutes for minutes in CONNECTION_SPARE_MINUTES)
            onward = [
                each
                for each in flights
                if not each.arriving
                and each.scheduled > flight.actual
                and least <= each.scheduled - flight.actual - carry(origin, each.gate) <= most
            ]
            outbound = random.choice(onward) if onward else None

    kind: JobKind = "departure" if not inbound else "connection" if outbound else "arrival"
    hall = min(zones.halls, key=lambda hall: carry(origin, hall))
    job = Job(
        id="J",
        kind=kind,
        announced=announced,
        ready=ready,
        origin=origin,
        destination=outbound.gate if outbound else hall,
        handling=MINUTE * HANDLING_MINUTES[kind],
        due=outbound.scheduled if outbound else None,
        prebooked=prebooked,
        escorts=2 if code == "WCHC" else 1,
        skills=(TRANSFER,) if code == "WCHC" else (),
    )
    # News that is older than the request is already part of it.
    for change in _flight_news(DrawnPassenger(job, code, inbound, outbound)):
        if change.at <= announced:
            job = job.changed(change)
    return DrawnPassenger(job, code, inbound, outbound)


def _flight_news(journey: DrawnPassenger) -> list[Change]:
    name, inbound, outbound = journey.job.id, journey.inbound, journey.outbound
    news = []
    if inbound and inbound.actual != inbound.scheduled:
        news.append(Change(at=inbound.news_at, job=name, ready=inbound.actual))
    if inbound and inbound.final_gate != inbound.gate:
        news.append(Change(at=inbound.news_at, job=name, origin=inbound.final_gate))
    if outbound and outbound.actual != outbound.scheduled:
        news.append(Change(at=outbound.news_at, job=name, due=outbound.actual))
    if outbound and outbound.final_gate != outbound.gate:
        news.append(Change(at=outbound.news_at, job=name, destination=outbound.final_gate))
    return news


def _news(journey: DrawnPassenger, random: Random) -> list[Change]:
    job = journey.job
    news = [change for change in _flight_news(journey) if change.at > job.announced]
    if job.announced == 0 and random.random() < CANCELLED_SHARE:
        at = max(job.ready - MINUTE * random.randint(5, 120), 0)
        news.append(Change(at=at, job=job.id, cancelled=True))
    return news
