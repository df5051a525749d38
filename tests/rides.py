"""Rides at the terminal of `factories`: BAG - DESK - G1 - G2 - G3 - G4, and the stand R1.

A buggy has three seats and takes 20 s between neighbours. G2 is a handover place, and only the
lift goes from G4 to R1.
"""

from airports import clock
from airports.layouts import saving
from airports.queries.terminal import terminal_of
from airports.transactions.changes import changing
from dispatch.models import Shift
from dispatch.planner.plan import Reason
from dispatch.rules.trips import Stop
from dispatch.services import assignments, duty, steps, trip_plans
from tests import apron
from tests.factories import job_of, make_escort, make_passenger, make_shift, place


def add_rides(airport, **lounge):
    apron.add_kind(airport, "buggy", passengers=3, chairs=0)
    apron.add_kind(airport, "lift", passengers=4, chairs=2)

    def drive(draft):
        for corridor in draft.corridors:
            corridor.drive["buggy"] = 20
        return draft

    saving.edit_layout(airport, drive)
    apron.add_stand(airport, seconds=120)
    saving.save_place(airport, place(airport, "G2"), handover=True, **lounge)
    airport.refresh_from_db()
    return airport


def vehicle(airport, kind="buggy", **values):
    name = f"{kind} {airport.vehicles.count() + 1}"
    return apron.add_vehicle(airport.vehicle_kinds.get(name=kind), name, **values)


def driver(airport, kind="buggy", at="DESK", driving=None, **escort_fields):
    """Return a new escort who has signed in to a shift with a vehicle."""
    escort = make_escort(airport, **escort_fields)
    shift = make_shift(escort, at)
    Shift.objects.filter(pk=shift.pk).update(vehicle=driving or vehicle(airport, kind))
    duty.sign_in(airport, escort, by=escort.user, phone=escort.user is not None)
    return escort


def rider(airport, origin="DESK", destination="G3", **details):
    """Return the job of a new passenger who can take a seat."""
    details = {"mobility": "rides"} | details
    return job_of(make_passenger(airport, origin=origin, destination=destination, **details))


def give(escort, *stops):
    """Plan a trip. A stop is a job, to pick it up or deliver it, or (job, place) to leave it."""
    airport, planned, jobs = escort.airport, [], {}
    airport.refresh_from_db()
    position = terminal_of(airport).position
    met = {each.job_id for each in assignments.aboard_with(escort)}
    for stop in stops:
        job, code = stop if isinstance(stop, tuple) else (stop, None)
        job.refresh_from_db()
        end = place(airport, code).pk if code else job.destination_id
        is_pickup = job.pk not in met
        planned.append(Stop(job.pk, position[job.origin_id if is_pickup else end], is_pickup))
        met.add(job.pk)
        jobs[job.pk] = job
    with changing(airport):
        presence = assignments.on_duty(escort)
        trip_plans.follow_plan(airport, presence, planned, jobs, clock.now(), Reason("pinned", {}))


def part(escort, job):
    return escort.assignments.filter(job=job).latest("id")


def step(escort, job, *names, **tap):
    for name in names:
        steps.take_step(escort.airport, part(escort, job), steps.Step(name), by=escort.user, **tap)
    job.refresh_from_db()


def board(escort, *jobs):
    """Accept the trip, and pick these passengers up."""
    step(escort, jobs[0], "accept")
    for job in jobs:
        step(escort, job, "arrived", "picked-up")


def stops_of(escort):
    """Return the open trip's stops, as ("+" or "-", place, seconds from now)."""
    codes = dict(escort.airport.places.values_list("pk", "code"))
    now = clock.to_seconds(clock.now())
    return [
        ("+" if stop.is_pickup else "-", codes[stop.place], stop.at - now)
        for stop in map(Stop._make, escort.trips.get(ended_at=None).stops)
    ]
