from dispatch.services import itinerary_batches
from tests.factories import minutes, place


def cause(scene):
    (found,) = scene.report().causes
    return found.cause


def booked_ahead(scene):
    job = scene.arriving(lands_in=60)
    scene.play(55)
    return job


def change_flight(job, **values):
    for name, value in values.items():
        setattr(job.flight, name, value)
    job.flight.save()
    itinerary_batches.apply_for_flights([job.flight])


def test_nobody_to_send_is_too_few_escorts_even_at_short_notice(scene):
    scene.serve(scene.departing(), wait=35)

    assert cause(scene) == "too_few_escorts"


def test_a_long_walk_to_a_passenger_known_ahead_is_too_few_escorts(scene):
    scene.offer(booked_ahead(scene))
    scene.play("accept", 15, "arrived", "picked-up")

    assert cause(scene) == "too_few_escorts"


def test_the_same_walk_for_a_sudden_request_is_short_notice(scene):
    scene.offer(scene.departing())
    scene.play("accept", 15, "arrived", "picked-up")

    assert cause(scene) == "short_notice"


def test_an_offer_that_was_sat_on_is_late_acceptance(scene):
    scene.offer(booked_ahead(scene))
    scene.play(8, "accept", 5, "arrived", "picked-up")

    assert cause(scene) == "late_acceptance"


def test_a_slow_refusal_is_late_acceptance(scene):
    job = scene.departing()
    scene.offer(job)
    scene.play(12, "decline")
    scene.serve(job, wait=2)

    assert cause(scene) == "late_acceptance"


def test_a_last_minute_gate_is_a_flight_change(scene, airport):
    job = booked_ahead(scene)
    scene.offer(job)
    scene.play("accept", 4)
    change_flight(job, gate=place(airport, "G4"))
    scene.play(9, "arrived", "picked-up")

    assert cause(scene) == "flight_change"


def test_an_early_arrival_reported_late_is_a_flight_change(scene):
    job = scene.arriving(lands_in=60, on_chocks=False)
    scene.play(40)
    change_flight(job, actual_at=minutes(-10))
    scene.serve(job, wait=1)

    assert cause(scene) == "flight_change"


def test_a_gate_change_hours_before_is_not_to_blame(scene, airport):
    job = scene.arriving(lands_in=120)
    change_flight(job, gate=place(airport, "G4"))
    scene.serve(job, wait=130)

    assert cause(scene) == "too_few_escorts"


def test_standing_at_the_desk_is_a_slow_pickup(scene):
    scene.offer(scene.departing())
    scene.play("accept", 4, "arrived", 12, "picked-up")

    assert cause(scene) == "slow_pickup"


def test_a_prompt_pickup_that_still_misses_the_flight_had_too_little_time(scene):
    scene.serve(scene.departing(leaves_in=10), wait=1, carry=15)

    assert cause(scene) == "long_trip"
