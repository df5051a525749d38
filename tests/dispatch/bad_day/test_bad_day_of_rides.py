"""The same bad days, with a buggy, a lift vehicle, a lounge, a remote stand and breakdowns."""

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import rule

from airports import clock
from airports.vehicles.services import save_vehicle
from dispatch.services import passengers, vehicles
from tests import factories, rides
from tests.dispatch.bad_day.phone import Phone
from tests.dispatch.bad_day.test_bad_day import (
    HAPPENINGS,
    BadDay,
    codes,
    gates,
    happens,
    pick,
    picks,
    play,
    works,
)

ON_RIDES = []


class BadDayOfRides(BadDay):
    def __init__(self):
        super().__init__()
        self.group("departure", "G4", 240, size=2)

    def staff(self):
        airport = rides.add_rides(self.airport, staffed=True)
        airport.passengers_on_foot = 2
        airport.save()
        airport.service_codes.filter(code="WCHC").update(transfer_only=True)
        rides.vehicle(airport)
        escorts = [
            *(factories.on_duty(airport, skills=["transfer"]) for _ in range(2)),
            rides.driver(airport),
            rides.driver(airport, "lift", at="G4"),
        ]
        return list(map(Phone, escorts)), factories.on_duty(airport, at="G4", account=False)

    @happens(
        ON_RIDES,
        kind=st.sampled_from(["departure", "arrival"]),
        gate=gates,
        in_minutes=st.sampled_from([60, 240]),
        size=st.integers(2, 4),
    )
    def group(self, kind, gate, in_minutes, size):
        if kind == "arrival":
            details = {"inbound": self.flight(kind, gate, 1)}
        else:
            details = {"outbound": self.flight(kind, gate, in_minutes), "present_at": clock.now()}
        for mobility in ["rides", "walks", "rides", "walks"][:size]:
            factories.make_passenger(self.airport, mobility=mobility, **details)

    @happens(ON_RIDES, code=codes, is_arriving=st.booleans())
    def request_at_the_stand(self, code, is_arriving):
        flight = self.flight(*(("arrival", "G4", 1) if is_arriving else ("departure", "G4", 60)))
        flight.stand = factories.place(self.airport, "R1")
        flight.save()
        ends = (
            {"inbound": flight} if is_arriving else {"outbound": flight, "present_at": clock.now()}
        )
        factories.make_passenger(self.airport, codes=[code], **ends)

    @happens(ON_RIDES, who=picks, broken_down=st.booleans())
    def leave_vehicle(self, who, broken_down):
        driver = pick(self.airport.presences.exclude(vehicle=None).order_by("pk"), who)
        vehicles.leave_vehicle(self.airport, driver.escort, driver.vehicle, broken_down=broken_down)

    @happens(ON_RIDES, who=picks, which=picks)
    def take_vehicle(self, who, which):
        vehicle = save_vehicle(pick(self.airport.vehicles.all(), which), in_service=True)
        vehicles.take_vehicle(self.airport, pick(self.escorts[2:], who), vehicle)

    @happens(ON_RIDES, who=picks, companions=st.integers(0, 2), is_in_chair=st.booleans())
    def correct_mobility(self, who, companions, is_in_chair):
        passenger, mobility = self.passenger(who), "chair" if is_in_chair else "rides"
        passengers.change_passenger(
            self.airport, passenger, companions=companions, mobility=mobility
        )

    @rule(happening=st.one_of(HAPPENINGS) | st.one_of(ON_RIDES), work=works)
    def go_on(self, happening, work):
        self.happen(happening, work)


@pytest.mark.django_db
def test_no_passenger_is_lost_on_a_bad_day_of_rides():
    play(BadDayOfRides, days=5)
