from datetime import UTC, datetime, timedelta

import pytest

from airports.flights.codeshares import FlightUpdate, merge_codeshares

NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)


def row(number, gate="B14", route="LIS", direction="arrival", at=NOON, estimated=None, **more):
    values = {"gate_text": gate, "other_airport": route, "estimated_at": estimated}
    return FlightUpdate(direction, [number], at, {k: v for k, v in values.items() if v}, **more)


def numbers(*rows):
    return [movement.numbers for movement in merge_codeshares(rows)]


def test_rows_that_repeat_direction_route_time_and_gate_are_one_movement():
    assert numbers(row("YY9001"), row("XX12", gate="b 14"), row("ZZ4001")) == [
        ["XX12", "ZZ4001", "YY9001"]
    ]


def test_the_row_that_names_the_aircraft_is_the_operators_and_is_believed():
    late = NOON + timedelta(minutes=9)
    (movement,) = merge_codeshares(
        [row("XX12", estimated=NOON), row("YY9001", estimated=late, aircraft="E75")]
    )
    assert (movement.numbers[0], movement.values["estimated_at"]) == ("YY9001", late)


@pytest.mark.parametrize(
    "difference",
    [
        {"gate": "B15"},
        {"route": "OPO"},
        {"direction": "departure"},
        {"at": NOON + timedelta(minutes=5)},
        {"registration": "GOTHR"},
    ],
)
def test_any_difference_keeps_two_flights_apart(difference):
    assert len(numbers(row("XX12", registration="GABCD"), row("YY9001", **difference))) == 2


def test_with_no_gate_only_likely_partners_are_folded():
    own = row("XX12", gate="", estimated=NOON)
    assert len(numbers(own, row("YY9001", gate=""))) == 1
    assert len(numbers(own, row("YY34", gate=""))) == 2
    assert len(numbers(own, row("XX9001", gate=""))) == 2
    assert len(numbers(own, row("YY9001", gate="", estimated=NOON + timedelta(minutes=9)))) == 2


def test_the_time_alone_never_folds_flights():
    assert len(numbers(row("XX12", gate="", route=""), row("YY9001", gate="", route=""))) == 2


def test_of_two_rows_for_one_number_the_later_is_believed():
    (movement,) = merge_codeshares([row("XX12"), row("XX12", gate="C1")])
    assert movement.values["gate_text"] == "C1"
