"""The demo's timetable: when flights change, and when passengers book and turn up."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from airports import clock
from dispatch.intake.services import flights
from dispatch.models import Passenger
from dispatch.rehearsal.clock import TimedAction
from dispatch.services import passengers
from dispatch.simulation.day import Job
from escortops.demo.days import DemoDay
from escortops.demo.terminal import LOUNGE

# Bookings are older than this, but are entered only now so that the demo opens quickly.
ENTERED_AHEAD = timedelta(hours=4)
# One in this many departing passengers comes this much earlier, and waits in the lounge.
EARLY_ONE_IN, EARLY_BY = 4, timedelta(hours=2)


def actions_of(demo: DemoDay, cut: datetime) -> Iterator[TimedAction]:
    """Yield everything that happens on this day from `cut` on."""
    for each, flight in demo.flights.items():
        news = {"gate_text": each.final_gate} if each.final_gate != each.gate else {}
        delay = {"estimated_at": demo.time(each.actual)} if each.actual != each.scheduled else {}
        chocks = {"actual_at": demo.time(each.actual)}
        for seconds, values in ((each.news_at, news | delay), (each.actual, chocks)):
            if values and demo.time(seconds) >= cut:
                yield TimedAction(demo.time(seconds), partial(flights.change, flight, **values))

    entered: dict[int, Passenger] = {}
    parties: dict[str, Passenger] = {}

    def enter(number: int, *, present: bool) -> None:
        details = demo.details(number)
        details["present_at"] = clock.now() if present else None
        for flight in filter(None, (details["inbound"], details["outbound"])):
            flight.refresh_from_db()
        job = demo.traffic.journeys[number].job
        if _comes_early(number, job):
            details["destination"] = demo.places[LOUNGE]
        other = parties.pop(job.party, None) if job.party else None
        entered[number] = passengers.request_help(demo.airport, travels_with=other, **details)
        if job.party and not other:
            parties[job.party] = entered[number]

    def turn_up(number: int) -> None:
        passengers.mark_present(demo.airport, entered.pop(number))

    for number, (job, _, inbound, _) in enumerate(demo.traffic.journeys):
        ready_at = demo.time(inbound.actual if inbound else job.ready)
        if ready_at < cut:
            continue
        if _comes_early(number, job) and ready_at - EARLY_BY > cut:
            ready_at -= EARLY_BY
        if not job.prebooked:
            yield TimedAction(
                max(demo.time(job.announced), cut), partial(enter, number, present=not inbound)
            )
            continue
        yield TimedAction(max(ready_at - ENTERED_AHEAD, cut), partial(enter, number, present=False))
        if not inbound:
            yield TimedAction(ready_at, partial(turn_up, number))


def _comes_early(number: int, job: Job) -> bool:
    is_alone_and_booked = job.prebooked and not job.party
    return job.kind == "departure" and is_alone_and_booked and number % EARLY_ONE_IN == 0
