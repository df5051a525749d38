"""What must be true after every step of a bad day, once the plan has been updated."""

from collections import Counter
from datetime import timedelta

from django.core.cache import cache
from django.db.models import Count

from airports import clock
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.transport import Load
from airports.rules.walking import UNREACHABLE
from dispatch.board.data import read_board
from dispatch.board.service_level import service_level
from dispatch.models import Assignment, Event, Job, Presence, Trip
from dispatch.queries.progress import progress_of
from reports.daily.reading import report_of

# Estimates are written when they move by 30 seconds, and the map rounds to the nearest place.
SLACK = 30
HALF_A_CORRIDOR = 30
EVENTS = {
    "accept": "accepted",
    "arrived": "arrived",
    "picked-up": "picked_up",
    "delivered": "delivered",
    "boarded": "boarded",
    "no-show": "no_show",
    "passenger-declined": "passenger_declined",
}
WITH_THE_PASSENGER = ("picked-up", "delivered", "boarded")


class Screens:
    """One reading of what the board, the desk and the link are drawn from."""

    def __init__(self, airport):
        self.airport, self.now = airport, clock.to_seconds(clock.now())
        self.terminal = terminal_of(airport)
        self.transport = transport_of(airport)
        self.place = {place.label: place.pk for place in self.terminal.places}
        self.board = read_board(airport, clock.now())
        self.rows = {row.id: row for row in self.board.jobs}
        self.escorts = {row.id: row for row in self.board.escorts}
        self.desk = progress_of(airport.passengers.filter(state="active"))
        self.held = list(Assignment.objects.open().select_related("job", "shift__presence"))

    def team(self, job):
        return [each for each in self.held if each.job_id == job.pk]

    def walk(self, origin, destination):
        ends = [self.terminal.position[self.place[label]] for label in (origin, destination)]
        return (self.transport.direct if self.transport else self.terminal.walks).between(*ends)


def nobody_is_lost(screens):
    listed = {concern.job for concern in screens.board.concerns}
    for progress in screens.desk:
        passenger, job = progress.passenger, progress.job
        # An alert may be on a job that has since been superseded.
        own = Job.objects.filter(passenger=passenger).values_list("pk", flat=True)
        if listed.intersection(own) or not _is_here(passenger):
            continue
        assert job, f"{passenger} is here with no job"
        if job.closed_at or (job.kind == "boarding" and job.pk not in screens.rows):
            assert _is_rightly_at_rest(passenger, job), f"{passenger} is left after {job}"
            continue
        team, row = screens.team(job), screens.rows[job.pk]
        if job.state == "waiting":
            assert row.pickup_at or row.ready_at > screens.now, f"nobody will come for {job}"
            start = row.origin
        else:
            needed = 1 if job.transfer_only else team[0].escorts_needed
            assert len(team) == needed, f"{job} is under way without its escorts"
            start = screens.escorts[team[0].escort_id].place
        is_due = row.ready_at <= screens.now
        assert screens.walk(start, row.destination) < UNREACHABLE or not is_due, f"{job} is cut off"


def _is_here(passenger):
    if inbound := passenger.comes_in_on:
        was_met = any(job.picked_up_at for job in passenger.jobs.all())
        return was_met or (inbound.operates and inbound.best_time <= clock.now())
    return passenger.present_at is not None


def _is_rightly_at_rest(passenger, job):
    flight, done = passenger.outbound, passenger.jobs.filter(state="done").order_by("id").last()
    if not (flight and flight.operates and done):
        return False
    if flight.best_time > max(clock.now(), flight.scheduled_at) + timedelta(hours=3):
        return False
    return bool(flight.actual_at) or flight.gate_id in (None, done.destination_id)


def no_tap_is_lost(taps):
    rows = Event.objects.values_list("kind", "job", "escort", "at", "data", named=True)
    events = [row._replace(kind="delivered") if row.kind == "set_down" else row for row in rows]
    for tap in taps:
        assert tap.status in (200, 409), tap
        same = [e for e in events if (e.kind, e.job) == (EVENTS.get(tap.step), tap.job)]
        if tap.status == 200 and tap.step in EVENTS:
            assert same, f"{tap} was acknowledged, and is not on record"
        elif tap.status == 409:
            refusals = [e for e in events if (e.kind, e.escort) == ("tap_refused", tap.escort)]
            assert tap.at in [e.at for e in refusals], f"{tap} is not kept at its own time"
            if tap.step in WITH_THE_PASSENGER:
                assert _is_disputed(tap, events), f"{tap} was refused though nobody else claims it"
    steps = [
        e for e in events if e.kind in EVENTS.values() and e.escort in {t.escort for t in taps}
    ]
    # One Accept covers a trip.
    shared = Assignment.objects.filter(trip__in=_shared_trips()).values_list("job", "escort")
    steps = [e for e in steps if e.kind != "accepted" or (e.job, e.escort) not in set(shared)]
    made = Counter((EVENTS.get(tap.step), tap.job, tap.escort) for tap in taps)
    assert Counter(e[:3] for e in steps) <= made, "a tap is counted twice"
    true_times = {(EVENTS.get(tap.step), tap.job, tap.escort, tap.at) for tap in taps}
    for event in steps:
        # A step is held back only so as not to come before one that a partner recorded.
        follows = any(
            e.job == event.job and e.escort != event.escort and e.at == event.at for e in steps
        )
        assert event[:4] in true_times or follows, f"{event} is not at the time of its tap"


def _shared_trips():
    return Trip.objects.annotate(legs=Count("assignments")).filter(legs__gt=1)


def _is_disputed(tap, events):
    # A passenger cannot be put back in a vehicle that the escort has left, nor out of one.
    if any(e.kind.startswith("vehicle") and e.escort == tap.escort for e in events):
        return True
    jobs = set(Job.objects.get(pk=tap.job).passenger.jobs.values_list("pk", flat=True))
    claims = (e for e in events if e.job in jobs and e.kind in ("picked_up", "handed_over"))
    return any(claim.escort != tap.escort for claim in claims)


def times_are_in_order():
    rows = [
        *Assignment.objects.values_list(
            "pk", "offered_at", "accepted_at", "arrived_at", "ended_at"
        ),
        *Job.objects.values_list("pk", "picked_up_at", "delivered_at", "closed_at"),
    ]
    for pk, *times in rows:
        times = [*filter(None, times), clock.now()]
        assert times == sorted(times), (pk, times)


def records_fit_together(screens):
    for held in screens.held:
        assert held.job.state in ("waiting", "underway", "attending")
        assert held.shift.presence.signed_out_at is None
        assert (held.state == "serving") != held.job.before_pickup
    for job in Job.objects.open().select_related("passenger__outbound"):
        assert job.passenger.state == "active"
        assert (not job.before_pickup) <= len(screens.team(job)) <= job.escorts_needed
        flight = job.passenger.outbound
        if job.passenger.is_leaving:
            assert job.destination.kind != "gate"
        elif flight and flight.operates and flight.gate_id and job.kind != "arrival":
            assert job.destination_id in (flight.gate_id, flight.stand_id) or flight.actual_at, job


def trips_fit_together(screens):
    """Capacity holds, an escort has one open trip, and a passenger is in one place."""
    trips = list(Trip.objects.filter(ended_at=None))
    assert sorted(trip.escort_id for trip in trips) == sorted({h.escort_id for h in screens.held})
    for trip in trips:
        held = [each for each in screens.held if each.escort_id == trip.escort_id]
        assert {each.trip_id for each in held} == {trip.pk}
        assert trip.vehicle_id == held[0].shift.presence.vehicle_id
        kind = trip.vehicle.kind if trip.vehicle else None
        on_foot = Load(screens.airport.passengers_on_foot, screens.airport.chairs_on_foot)
        in_chairs = ("chair",) if kind else ("chair", "rides")
        # One who is aboard takes the room that they took at the pickup.
        for each in (each for each in held if each.state != "serving"):
            assert each.people == 1 + (each.job.companions if kind else 0)
            assert each.chairs == (each.job.mobility in in_chairs)
        load = Load(sum(each.people for each in held), sum(each.chairs for each in held))
        assert load == (trip.people, trip.chairs)
        assert load.fits(Load(kind.passengers, kind.chairs) if kind else on_foot)
        for each in held:
            job, own = each.job, [stop[1] for stop in trip.stops if stop[0] == each.job_id]
            left = {"waiting": [job.origin_id, job.leg_end_id], "underway": [job.leg_end_id]}
            assert own == left.get(job.state, []), f"{trip} has the wrong stops for {job}"
            assert each.leg == job.legs_done
        assert {stop[0] for stop in trip.stops} <= {each.job_id for each in held}
    for job in Job.objects.open():
        team = screens.team(job)
        assert len({each.state == "serving" for each in team}) <= 1, f"{job} is in two places"
        assert all(len(team) <= each.escorts_needed for each in team)
        assert team or job.via_id is None
    out = Presence.objects.filter(signed_out_at=None).exclude(vehicle=None)
    assert not out.filter(vehicle__in_service=False).exists()


def estimates_can_be_met(screens):
    now, pace = screens.now, screens.airport.loaded_pace
    working = [escort for escort in screens.board.escorts if escort.place]
    for progress in screens.desk:
        if progress.pickup_at:
            assert progress.pickup_at >= progress.job.ready_at - timedelta(seconds=SLACK)
    for row in screens.board.jobs:
        if row.state == "waiting" and row.pickup_at and row.ready_at < now + 1800:
            walks = [screens.walk(escort.place, row.origin) for escort in working]
            soonest = max(row.ready_at, now + min(walks, default=UNREACHABLE) - HALF_A_CORRIDOR)
            assert row.pickup_at >= soonest - SLACK, row
        elif row.state == "underway" and row.delivery_at:
            place = next(escort.place for escort in working if escort.job == row.id)
            left = pace * (screens.walk(place, row.destination) - HALF_A_CORRIDOR)
            assert row.delivery_at >= now + left - SLACK, row


def screens_agree(screens, phones):
    stages = {"expected": {"booked"}, "underway": {"underway"}, "attending": {"at_gate"}}
    for progress in screens.desk:
        if not (row := progress.job and screens.rows.get(progress.job.pk)):
            assert not Job.objects.open().filter(
                passenger=progress.passenger, pk__in=screens.rows
            ), "the desk shows another job than the board"
            continue
        assert progress.stage in stages.get(row.state, {"waiting", "coming", "arrived"})
        if progress.pickup_at:
            assert max(clock.to_seconds(progress.pickup_at), screens.now) == row.pickup_at
        if team := {escort.id for escort in screens.board.escorts if row.id in escort.jobs}:
            assert {escort.pk for escort in progress.escorts} == team
    for phone in phones:
        if phone.is_online and not phone.outbox:
            card, escort = phone.given, screens.escorts.get(phone.escort.pk)
            assert (card and card["job"]["id"]) == (escort and escort.job)
            if card:
                row = screens.rows[card["job"]["id"]]
                assert card["job"]["state"] == row.state
                goal = card["job"]["onward_to"] or card["job"]["destination"]
                assert goal["label"] == row.destination


def figures_agree(airport):
    cache.clear()
    on_the_board = service_level(airport)
    report = report_of(airport, airport.today())
    assert (on_the_board["served"], on_the_board["missed"]) == (report.served, report.missed)
    delivered = Job.objects.exclude(delivered_at=None).exclude(kind="boarding")
    first_legs = delivered.exclude(kind="move", flight__isnull=False)
    assert report.served <= first_legs.count(), "legs are counted, not passengers"
